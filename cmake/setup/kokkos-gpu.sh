# shellcheck shell=bash
# For kokkos.sh: prepares a copy of Kokkos' source, in the folder kokkos, for a GPU. The edits are
# for Kokkos 3.4; in later releases their patterns match nothing.

architectures=kokkos/cmake/kokkos_arch.cmake

knows_gpu() { grep -qE "[ (]$1[ )]" $architectures; }

# Adds the GPU of name $3 and target $4 to Kokkos' lists, as a copy of that of $1 and $2.
teach_gpu() {
  sed -i -E "/^(KOKKOS_ARCH_OPTION|CHECK_(CUDA|AMDGPU)_ARCH)\($1/{p;s/$1/$3/;s/$2/$4/}" $architectures
}

# A team's sum ends without a barrier, so the next one may overwrite it (Kokkos #5540, fixed in 4.0).
end_sums_with_a_barrier() {
  grep -q 'set(Kokkos_VERSION_MAJOR 3)' kokkos/CMakeLists.txt || return 0
  sed -i -E '/for \(int i = 1; \(i \* step < max_active_thread\).*\)$/{n;s/$/\n  __syncthreads();/}' "$1"
}

# prepare_for_cuda ARCHITECTURE NVCC_VERSION
prepare_for_cuda() {
  local capability=${1//[A-Z]/} cuda=kokkos/core/src/Cuda
  if ! knows_gpu "$1"; then
    teach_gpu AMPERE86 sm_86 "$1" "sm_$capability"
    sed -i "s/IF (KOKKOS_ARCH_AMPERE80 OR KOKKOS_ARCH_AMPERE86/& OR KOKKOS_ARCH_$1/" $architectures
  fi
  # It refuses a GPU of a later generation than it was built for. This is the rule of Kokkos 4.
  local later='compiled_major * 10 + compiled_minor > cudaProp.major * 10 + cudaProp.minor'
  sed -i "s/compiled_major != cudaProp.major || compiled_minor > cudaProp.minor/$later/" \
    $cuda/Kokkos_Cuda_Instance.cpp
  end_sums_with_a_barrier $cuda/Kokkos_Cuda_ReduceScan.hpp

  # CUDA 12 dropped sm_35 and changed the conversions of __half, and CUDA 13 changed
  # cudaMemPrefetchAsync.
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' kokkos/bin/nvcc_wrapper
  if [[ -f $cuda/Kokkos_Cuda_Half.hpp ]]; then
    sed -i 's/^#if (CUDA_VERSION < 11100)/#if 1/' $cuda/Kokkos_Cuda_Half.hpp
  fi
  if ((${2%%.*} >= 13)); then
    local location='cudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}, 0,'
    sed -i "/cudaMemPrefetchAsync/s/space.cuda_device(),/$location/" $cuda/Kokkos_CudaSpace.cpp
  fi
}

# prepare_for_hip ARCHITECTURE
prepare_for_hip() {
  # It knows no GPU after the MI100, and none by its present name. The MI300 needs a ROCm that is
  # too new for it.
  if ! knows_gpu "$1" && [[ $1 =~ ^(AMD_GFX|VEGA)(90[68A])$ ]]; then
    teach_gpu VEGA908 gfx908 "$1" "gfx${BASH_REMATCH[2],,}"
  fi
  end_sums_with_a_barrier kokkos/core/src/HIP/Kokkos_HIP_Shuffle_Reduce.hpp
}
