#!/usr/bin/env bash
# Usage: gpu-arch.sh cuda|hip
# Prints Kokkos' name for this machine's GPU, or nothing if it has none. Of several NVIDIA GPUs it
# names the oldest, whose code the others can run.
set -uo pipefail

if [[ $1 == cuda ]]; then
  capability=$(nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null |
    sed -nE 's/^([0-9]+)\.([0-9]) *$/\1\2/p' | sort -n | head -n 1)
  case $capability in
    '') ;;
    6?) echo "PASCAL$capability" ;;
    75) echo TURING75 ;;
    7?) echo "VOLTA$capability" ;;
    89) echo ADA89 ;;
    8?) echo "AMPERE$capability" ;;
    9?) echo "HOPPER$capability" ;;
    *) echo "BLACKWELL$capability" ;;
  esac
else
  rocminfo 2>/dev/null | sed -nE 's/^ *Name: +gfx([0-9a-f]+) *$/AMD_GFX\U\1/p' | head -n 1
fi
exit 0
