#!/usr/bin/env bash
# Usage: kokkos.sh serial|openmp|cuda|hip [GPU_ARCHITECTURE]
# Builds Kokkos and Kokkos Kernels into the cache, unless they are there, and prints the prefix.
# CXX names the host compiler. AQWAKE_KOKKOS_SOURCE may name a folder that holds their sources, as
# kokkos and kokkos-kernels; otherwise the distribution's are downloaded.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=cmake/setup/common.sh
source "$here/common.sh"
# shellcheck source=cmake/setup/kokkos-gpu.sh
source "$here/kokkos-gpu.sh"

backend=${1:?usage: kokkos.sh serial|openmp|cuda|hip [GPU_ARCHITECTURE]}
arch=${2:-}
compiler=${CXX:-c++}
case $backend in
  serial) arch='' options=() ;;
  openmp) arch='' options=(-DKokkos_ENABLE_OPENMP=ON) ;;
  cuda) arch=${arch:-AMPERE80} options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON) ;;
  hip) arch=${arch:-AMD_GFX908} options=(-DKokkos_ENABLE_HIP=ON) compiler=hipcc ;;
  *) fail "no back end '$backend'; there are serial, openmp, cuda and hip" ;;
esac
command -v "$compiler" >/dev/null || fail "the compiler $compiler is not on PATH"
nvcc_version=''
if [[ $backend == cuda ]]; then
  nvcc_version=$(nvcc --version | sed -n 's/.*release \([0-9.]*\),.*/\1/p') ||
    fail "nvcc is not on PATH; install the CUDA toolkit or load its module"
  nvcc --list-gpu-code | grep -x "sm_${arch//[A-Z]/}" >/dev/null ||
    fail "nvcc $nvcc_version knows no GPU '$arch'; give a name like AMPERE80 or HOPPER90 as" \
      "AQWAKE_GPU_ARCH, or load another CUDA toolkit"
fi

sources=${AQWAKE_KOKKOS_SOURCE:-}
if [[ -n $sources ]]; then
  [[ -f $sources/kokkos/CMakeLists.txt && -f $sources/kokkos-kernels/CMakeLists.txt ]] ||
    fail "AQWAKE_KOKKOS_SOURCE is $sources, which lacks the source folders kokkos and kokkos-kernels"
  sources=$(cd "$sources" && pwd)
fi

# Kokkos ties its users to the compiler that built it. Other sources or edits make another build.
recipe=$({
  "$compiler" --version 2>/dev/null | sed -n '1s/^[^ ]* //p' && echo "$nvcc_version"
  [[ -z $arch ]] || cat "$here/kokkos-gpu.sh"
  [[ -z $sources ]] || cat "$sources"/{kokkos,kokkos-kernels}/CMakeLists.txt
} | cksum | cut -d' ' -f1)
name=kokkos-$backend${arch:+-$arch}-$recipe
prefix=$cache/$name
lock_cache "$name"
if [[ -f $prefix/complete ]]; then
  echo "$prefix"
  exit 0
fi

[[ -n $sources ]] || sources=$(bash "$here/kokkos-source.sh")
echo "Building Kokkos and Kokkos Kernels ($backend${arch:+, $arch}) once, into $prefix" >&2
work=$(mktemp -d "$cache/build.XXXXXX")
trap 'rm -rf "$work"' EXIT
cp -RH "$sources/kokkos" "$work"
cd "$work"

if [[ $backend == cuda ]]; then
  prepare_for_cuda "$arch" "$nvcc_version"
  [[ $arch != AMPERE80 ]] || NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} $(h100_options)"
  export NVCC_APPEND_FLAGS NVCC_WRAPPER_DEFAULT_COMPILER=$compiler
  compiler=$work/kokkos/bin/nvcc_wrapper
elif [[ $backend == hip ]]; then
  prepare_for_hip "$arch"
fi
if [[ -n $arch ]]; then
  knows_gpu "$arch" || fail "the Kokkos in $sources knows no GPU '$arch'; install a current" \
    "one, or name its source with AQWAKE_KOKKOS_SOURCE (docs/gpu.md)"
  options+=("-DKokkos_ARCH_$arch=ON")
fi

# Kokkos 5 needs C++20, and 3.4 refuses that with CUDA.
standard=17
! grep -q 'set(Kokkos_VERSION_MAJOR [5-9])' kokkos/CMakeLists.txt || standard=20

log=$cache/$name.log
: >"$log"
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
build() { # source folder, then its options
  local folder
  folder=build-$(basename "$1")
  # Kokkos 3.4 counts on <cstdint> coming with other headers, which ended with g++ 13.
  logged "$log" cmake -S "$1" -B "$folder" -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=$standard \
    -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="-include stdint.h" \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib "${@:2}"
  logged "$log" cmake --build "$folder" -j "$jobs" --target install
}
build kokkos -DKokkos_ENABLE_SERIAL=ON "${options[@]}"
# Only header templates of Kokkos Kernels are used, so nothing is instantiated in advance.
build "$sources/kokkos-kernels" -DKokkos_DIR="$prefix/lib/cmake/Kokkos" \
  -DKokkosKernels_ADD_DEFAULT_ETI=OFF -DKokkosKernels_ENABLE_TPL_{CUBLAS,CUSPARSE,CUSOLVER}=OFF
touch "$prefix/complete"
echo "$prefix"
