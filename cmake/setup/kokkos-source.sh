#!/usr/bin/env bash
# Puts Kokkos and Kokkos Kernels from the distribution's trilinos source package into the cache and
# prints the folder. It needs no root: apt works on private lists, and checks the signed checksums.
set -euo pipefail
# shellcheck source=cmake/setup/common.sh
source "$(dirname "$0")/common.sh"

sources=$cache/kokkos-source
lock_cache kokkos-source
if [[ ! -d $sources ]]; then
  remedy="install Kokkos and Kokkos Kernels, or name their sources with AQWAKE_KOKKOS_SOURCE"
  has_apt || fail "only Debian and Ubuntu have a source package to build Kokkos from; $remedy"
  echo "Downloading the source of Kokkos and Kokkos Kernels (package trilinos)" >&2
  work=$(mktemp -d "$cache/download.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work"/{lists/partial,archives,parts,unpacked}
  cd "$work"

  list='' parts=''
  eval "$(apt-config shell list Dir::Etc::sourcelist/f parts Dir::Etc::sourceparts/d)"
  for file in "$list" "$parts"/*.list "$parts"/*.sources; do
    [[ -r $file ]] || continue
    sed -E 's/^Types:.*/Types: deb-src/; /^deb-src\s/d; s/^deb\s/deb-src /' "$file" \
      >"parts/$(basename "$file")"
  done
  apt=(apt-get -o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$work/parts"
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/archives")

  log=$cache/kokkos-source.log
  # A third-party repository without sources fails the update but not the download.
  "${apt[@]}" update >"$log" 2>&1 || true
  "${apt[@]}" source --print-uris trilinos >>"$log" 2>&1 ||
    fail "apt finds no source package trilinos to take Kokkos from (see $log); $remedy"
  logged "$log" "${apt[@]}" source --download-only trilinos
  logged "$log" tar xf trilinos_*.orig.tar.?z -C unpacked --strip-components=2 --no-same-owner \
    --wildcards --no-wildcards-match-slash '*/packages/kokkos' '*/packages/kokkos-kernels'
  mv unpacked "$sources"
fi
echo "$sources"
