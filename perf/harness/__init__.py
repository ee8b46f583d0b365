"""Runs and times programs, and reports the figures."""
