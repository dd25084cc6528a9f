package bfv

import "github.com/winnow/winnow/he/rns"

// Packing says what a plaintext holds.
type Packing int

// The packings.
const (
	// EntryPerSlot packs the vector into the slots of its ciphertexts, in order.
	EntryPerSlot Packing = iota
	// RecordInSlots has a ciphertext for each entry, a record of all its slots.
	RecordInSlots
	// RecordInCoefficients is the same for plaintexts that are not batched.
	RecordInCoefficients
)

// Options adjusts a scheme. The zero value is the default.
type Options struct {
	// Packing says what a plaintext holds.
	Packing Packing
	// AllowInsecure accepts parameters below 128 bits of security, and ring
	// degrees down to 2^10. It is for tests.
	AllowInsecure bool
	// AllowSparseSecret accepts a secret with fewer than half of its coefficients
	// non-zero, and keeps every other check. The security tables do not cover it,
	// so you need an estimate of your own. That must cover the evaluation keys
	// too, whose modulus may be above yours: see SECURITY.md.
	AllowSparseSecret bool
	// Parties, if above 1, says that the secret key is the sum of that many parties'
	// keys, up to 1,024, and that no one holds it. Each is a [Party], and a
	// [Receiver] opens digests from their shares.
	Parties int
}

func (o Options) core() rns.Options {
	return rns.Options{Packing: rns.Packing(o.Packing), AllowInsecure: o.AllowInsecure, AllowSparseSecret: o.AllowSparseSecret, Parties: o.Parties}
}

// ErrInsecure reports parameters that are not known to have 128 bits of
// security. See Options.AllowInsecure.
var ErrInsecure = rns.ErrInsecure
