#!/bin/sh
# Starts the kit's program of this script's name with the kit's libraries. The C library is the
# system's, which its GPU driver is tested with, unless that is too old for the program.
kit=$(dirname "$0")/..
lib=$kit/lib
if [ ! -d "$lib" ]; then # they travel compressed
  unpacked=$(mktemp -d "$kit/unpacking.XXXXXX") && tar -xzf "$kit/lib.tar.gz" -C "$unpacked" --no-same-owner &&
    mv "$unpacked/lib" "$lib" && rmdir "$unpacked" || exit
fi
program=$lib/aqwake-$(basename "$0")
export LD_LIBRARY_PATH="$lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
if "$program" --version >/dev/null 2>&1; then
  exec "$program" "$@"
fi
exec "$lib"/libc/ld-linux* --library-path "$lib/libc:$LD_LIBRARY_PATH" "$program" "$@"
