#!/usr/bin/env bash
# Usage: kokkos.sh serial|openmp|cuda|hip [GPU_ARCHITECTURE]
# Builds Kokkos and Kokkos Kernels into the cache, unless they are there, and prints the prefix.
# CXX names the host compiler.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=cmake/setup/common.sh
source "$here/common.sh"

backend=${1:?usage: kokkos.sh serial|openmp|cuda|hip [GPU_ARCHITECTURE]}
arch=${2:-}
compiler=${CXX:-c++}
case $backend in
  serial) arch='' options=() ;;
  openmp) arch='' options=(-DKokkos_ENABLE_OPENMP=ON) ;;
  cuda) arch=${arch:-AMPERE80} options=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON) ;;
  hip) arch=${arch:-VEGA908} options=(-DKokkos_ENABLE_HIP=ON) compiler=hipcc ;;
  *) fail "no back end '$backend'; there are serial, openmp, cuda and hip" ;;
esac
command -v "$compiler" >/dev/null || fail "the compiler $compiler is not on PATH"
nvcc_version=''
if [[ $backend == cuda ]]; then
  nvcc_version=$(nvcc --version | sed -n 's/.*release \([0-9.]*\),.*/\1/p') ||
    fail "nvcc is not on PATH; install the CUDA toolkit or load its module"
fi

# Kokkos ties its users to the compiler that built it.
toolchain=$({ "$compiler" --version 2>/dev/null | sed -n '1s/^[^ ]* //p' && echo "$nvcc_version"; } |
  cksum | cut -d' ' -f1)
name=kokkos-$backend${arch:+-$arch}-$toolchain
prefix=$cache/$name
lock_cache "$name"
if [[ -f $prefix/complete ]]; then
  echo "$prefix"
  exit 0
fi

sources=$(bash "$here/kokkos-source.sh")
echo "Building Kokkos and Kokkos Kernels ($backend${arch:+, $arch}) once, into $prefix" >&2
work=$(mktemp -d "$cache/build.XXXXXX")
trap 'rm -rf "$work"' EXIT
cp -R "$sources/kokkos" "$work"
cd "$work"

if [[ -n $arch ]]; then
  grep -qE "\($arch |[ (]${arch}[ )]" kokkos/cmake/kokkos_arch.cmake ||
    fail "the distribution's Kokkos knows no GPU '$arch'; install a newer one (docs/install.md)"
  options+=("-DKokkos_ARCH_$arch=ON")
fi

if [[ $backend == cuda ]]; then
  # Kokkos 3.4 predates CUDA 12, which dropped sm_35 and changed the conversions of __half, and
  # CUDA 13, which changed cudaMemPrefetchAsync. In later releases these patterns match nothing.
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' kokkos/bin/nvcc_wrapper
  cuda=kokkos/core/src/Cuda
  if [[ -f $cuda/Kokkos_Cuda_Half.hpp ]]; then
    sed -i 's/^#if (CUDA_VERSION < 11100)/#if 1/' $cuda/Kokkos_Cuda_Half.hpp
  fi
  if ((${nvcc_version%%.*} >= 13)); then
    location='cudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}, 0,'
    sed -i "/cudaMemPrefetchAsync/s/space.cuda_device(),/$location/" $cuda/Kokkos_CudaSpace.cpp
  fi
  export NVCC_WRAPPER_DEFAULT_COMPILER=$compiler
  compiler=$work/kokkos/bin/nvcc_wrapper
fi

log=$cache/$name.log
: >"$log"
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
build() { # source folder, then its options
  local folder
  folder=build-$(basename "$1")
  # Kokkos 3.4 counts on <cstdint> coming with other headers, which ended with g++ 13.
  logged "$log" cmake -S "$1" -B "$folder" -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 \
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
