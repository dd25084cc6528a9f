#!/usr/bin/env bash
# Builds both forms of the C library, and runs its example and its test under the address
# and undefined-behaviour sanitizers. Needs a C compiler.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
library=cmd/libwinnow files=he/seal/testdata/secure
compile() { "${CC:-cc}" -std=c11 -Wall -Wextra -Wpedantic -Werror -g -fsanitize=address,undefined -fno-sanitize-recover=all -pthread -I "$library" "$@"; }

go build -buildmode=c-shared -o "$scratch/libwinnow.so" "./$library"
compile -o "$scratch/example" "$library/c/example.c" "$scratch/libwinnow.so"
"$scratch/example" "$files"/{parameters,secret,vector} 4096 >"$scratch/entries"
awk -F, '{ print $0 "," ($1 % 2 ? "odd" : "even") }' "$files/entries.csv" | diff - "$scratch/entries"

go build -buildmode=c-archive -o "$scratch/libwinnow.a" "./$library"
compile -o "$scratch/test" "$library/c/test.c" "$scratch/libwinnow.a"
"$scratch/test"
