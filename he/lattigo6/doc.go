// Package lattigo6 lets package compress work on the BFV and BGV ciphertexts of
// lattigo v6, under your own parameters and secret key.
//
// It has the names of package he/bfv, which is for v5 and describes their use. A
// program moves by importing this one as bfv. The two share every format, so keys,
// ciphertexts, plans and digests pass between them, and neither links the other's
// lattigo. Like v6 itself, it needs a 64-bit machine.
package lattigo6

//go:generate go run ../../tools/lattigo6 ../bfv .
