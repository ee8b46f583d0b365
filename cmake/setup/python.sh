#!/usr/bin/env bash
# Usage: python.sh REQUIREMENTS [ARGUMENT...]
# Runs Python in a cached virtual environment that holds the requirements, made on first use.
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
  logged "$venv.log" "$venv/bin/python" -m pip install -r "$requirements"
  touch "$venv/complete"
)
PATH=$venv/bin:$PATH exec "$venv/bin/python" "$@"
