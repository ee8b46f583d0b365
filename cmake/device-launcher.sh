#!/usr/bin/env bash
# Usage: device-launcher.sh DEVICE_COMPILER HOST_COMPILER COMMAND...
# CMake's compiler and linker launcher in GPU builds. Commands that see Kokkos go to the device
# compiler. The others stay with the host compiler, which is faster and shares ccache's objects
# with the CPU builds.
set -euo pipefail
device=$1 host=$2
shift 2
[[ " $* " == *" -DKOKKOS_DEPENDENCE "* ]] || exec "$@"

while [[ $1 != "$host" ]]; do shift; done
shift

arguments=() output='' previous=''
for argument in "$@"; do
  [[ $previous != -o ]] || output=$argument
  previous=$argument
  case $argument in
    # The CPU builds enforce the warnings; here they also fire in generated code.
    -Werror | -Wpedantic | -Wshadow) ;;
    # It makes clang 15 call the OpenMP runtime from kernels, which then fail to link.
    -fopenmp-simd) [[ $device != */nvcc_wrapper ]] || arguments+=("$argument") ;;
    *) arguments+=("$argument") ;;
  esac
done
[[ $device == */nvcc_wrapper ]] || exec "$device" "${arguments[@]}"

[[ $host == */nvcc_wrapper ]] || export NVCC_WRAPPER_DEFAULT_COMPILER=$host
[[ " $* " == *" -c "* ]] || exec "$device" "${arguments[@]}"

if [[ " $* " == *" -arch=sm_80 "* ]]; then
  # shellcheck source=cmake/setup/common.sh
  source "$(dirname "$0")/setup/common.sh"
  NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} $(h100_options)"
fi
# nvcc only warns when a kernel calls host code, and the program then fails on the GPU.
export NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} --expt-relaxed-constexpr \
--Werror cross-execution-space-call --diag-error 20011,20014 -Xptxas -v"
# Each kernel's registers and spills stay beside the object file, for .ci/kernel_report.py.
status=0
"$device" "${arguments[@]}" >"$output.ptxas" 2>&1 || status=$?
grep -vE '^ptxas info|bytes stack frame' "$output.ptxas" >&2 || true
exit $status
