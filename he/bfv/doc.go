// Package bfv lets package compress work on the BFV and BGV ciphertexts of
// lattigo v5, under your own parameters and secret key.
//
// Wrap the parameters in a [Scheme]. The key's owner makes a [Client], and from
// it the [EvaluationKeys] that a [Server] needs. They are Winnow's own, and no
// lattigo evaluation key is needed or used. Ciphertexts may have any level and
// scale; [Scheme.Needs] says which level to leave.
//
// Never give untrusted bytes to lattigo's decoders, which can crash the program
// on them. Scheme has checked encodings of its ciphertexts and keys.
package bfv
