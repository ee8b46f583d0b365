#!/usr/bin/env bash
# Usage: python.sh REQUIREMENTS [ARGUMENT...]
# Runs Python in a cached virtual environment that holds the requirements, made on first use.
# A line "# pip: OPTION..." in that file gives pip options that the file's format has no place for.
set -euo pipefail
# shellcheck source=cmake/setup/common.sh
source "$(dirname "$0")/common.sh"

requirements=${1:?usage: python.sh REQUIREMENTS [ARGUMENT...]}
shift
name=venv-$({ cat "$requirements" && python3 --version; } | cksum | cut -d' ' -f1)
venv=$cache/$name
(
  lock_cache "$name"
  [[ ! -f $venv/complete ]] || exit 0
  echo "Installing the Python packages of $requirements once, into $venv" >&2
  logged "$venv.log" python3 -m venv --clear "$venv"
  read -ra options <<<"$(sed -n 's/^# pip: //p' "$requirements")"
  logged "$venv.log" "$venv/bin/python" -m pip install ${options[@]+"${options[@]}"} -r "$requirements"
  touch "$venv/complete"
)
PATH=$venv/bin:$PATH exec "$venv/bin/python" "$@"
