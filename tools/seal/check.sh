#!/usr/bin/env bash
# Has real SEAL make fresh keys and products, and checks that the library and the command
# return exactly the slots that SEAL decrypts. Needs Node and npm.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

npm ci --prefix tools/seal --ignore-scripts --no-audit --no-fund
node tools/seal/make.js full "$scratch/files"
go test ./he/seal -run TestWinnowReturnsWhatSEALDecrypts -files "$scratch/files"

go build -o "$scratch/winnow" ./cmd/winnow
for folder in "$scratch"/files/*; do
	cd "$folder"
	"$scratch/winnow" keygen --scheme seal --parameters parameters --secret-key secret --out keys
	"$scratch/winnow" compress --key keys/public.key --max-nonzero 20 --out digest vector
	"$scratch/winnow" decompress --key keys/secret.key digest | diff entries.csv -
done
