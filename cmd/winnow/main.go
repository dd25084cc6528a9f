// Winnow compresses sparse vectors of ciphertexts from the command line.
//
//	winnow keygen --scheme bfv --out keys
//	winnow encrypt --key keys/public.key --length 65536 --out vector.enc vector.csv
//	winnow compress --key keys/public.key --max-nonzero 50 --out digest vector.enc
//	winnow decompress --key keys/secret.key digest
//
// Run "winnow help" for every command, or see docs/command-line.md.
package main

import "os"

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
