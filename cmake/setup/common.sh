# shellcheck shell=bash
# Shared by the set-up scripts.

# Outside the build folder, so that `make clean` and a second checkout cost no rebuild.
cache=${AQWAKE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/aqwake}

fail() {
  printf 'aqwake set-up: %s\n' "$*" >&2
  exit 1
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

# Holds a lock until the script ends, so that two builds never fill one cache entry at once.
lock_cache() {
  mkdir -p "$cache" || fail "cannot create $cache; set AQWAKE_CACHE to a folder you can write"
  if command -v flock >/dev/null; then
    exec 9>"$cache/$1.lock"
    flock 9
  fi
}

# Runs a command with its output in a log, of which the end is shown on failure.
logged() {
  local log=$1
  shift
  "$@" >>"$log" 2>&1 || {
    tail -n 30 "$log" >&2
    fail "'$1' failed; the whole log is $log"
  }
}

# nvcc's options that add the H100's machine code to a build for the A100. Without it an H100 must
# compile the kernels as the program starts, which takes a driver as new as the toolkit.
h100_options() {
  if nvcc --list-gpu-code 2>/dev/null | grep -x sm_90 >/dev/null; then
    echo '-gencode arch=compute_80,code=sm_90'
  fi
}
