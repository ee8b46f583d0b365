#!/usr/bin/env bash
# Usage: packages.sh GROUP...
# Installs the groups' missing Debian or Ubuntu packages, as root or through sudo. Where it cannot,
# it says what is needed and succeeds, since site modules may provide all of it.
set -euo pipefail
# shellcheck source=cmake/setup/common.sh
source "$(dirname "$0")/common.sh"

# PACKAGE:COMMAND is not needed when the command is already there.
wanted=()
for group in "$@"; do
  case $group in
    build) wanted+=(g++:g++ make:make cmake:cmake ninja-build:ninja ccache:ccache
      pkg-config:pkg-config libhdf5-dev libcli11-dev libtomlplusplus-dev libmuparser-dev libfmt-dev
      nlohmann-json3-dev libcairo2-dev libfreetype-dev fonts-dejavu-core libzip-dev liblzf-dev
      catch2) ;;
    mpi) wanted+=(openmpi-bin:mpiexec libopenmpi-dev:mpicxx) ;;
    python) wanted+=(python3:python3 python3-dev pybind11-dev)
      python3 -c 'import ensurepip' 2>/dev/null || wanted+=(python3-venv) ;;
    lint) wanted+=(clang-format:clang-format clang-tidy:clang-tidy git:git) ;;
    fuzz) wanted+=(clang:clang++ libclang-rt-dev llvm:llvm-symbolizer) ;;
    docs) [[ -n ${KATEX:-} ]] || wanted+=(libjs-katex) ;;
    browser) wanted+=(chromium:chromium chromium-driver:chromedriver) ;;
    package) wanted+=(dpkg-dev file:file) ;;
    hip) wanted+=(hipcc:hipcc) ;;
    cuda) command -v nvcc >/dev/null ||
      fail "nvcc is not on PATH; install the CUDA toolkit or load its module" ;;
    *) fail "no package group '$group'; there are build, mpi, python, lint, fuzz, docs, browser," \
      "package, hip, cuda" ;;
  esac
done

missing=()
for entry in ${wanted[@]+"${wanted[@]}"}; do
  package=${entry%%:*}
  if [[ $entry == *:* ]] && command -v "${entry#*:}" >/dev/null; then continue; fi
  if has_apt && [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]]
  then continue; fi
  missing+=("$package")
done
((${#missing[@]})) || exit 0

if ! has_apt; then
  echo "Not Debian or Ubuntu, so nothing is installed. If CMake misses a library, provide this"
  echo "system's equivalents of: ${missing[*]} (see docs/clusters.md)"
  exit 0
fi

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
echo "Installing ${missing[*]}"
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null || ! sudo true; then
    echo "No root rights, so nothing is installed. If CMake misses a library, ask for:"
    echo "  apt-get install ${missing[*]}"
    exit 0
  fi
  apt=(sudo "${apt[@]}")
fi
# One unreachable third-party repository fails the update but not the installation.
"${apt[@]}" update || true
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
  fail "apt-get could not install ${missing[*]}; install them another way and run 'make SETUP=no'"
