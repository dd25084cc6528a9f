// Package rns lets package compress work on any library's BFV and BGV
// ciphertexts, given as plain residues. It imports no encryption library.
//
// Describe the library's parameters in [Parameters], with its [Conventions], and
// wrap them in a [Scheme]. The key's owner makes a [Client], and from it the
// [EvaluationKeys] that a [Server] needs. They are Winnow's own, and none of the
// library's is needed. Entries are numbered in the library's order of slots.
//
// A wrong description can permute, scale or erase the answer, and no server can
// tell. Try each new one on a ciphertext whose slots you know: [Client.Compare].
package rns
