// Package prf implements the pseudorandom function with variable codomain of
// Fleischhacker, Larsen, Obremski and Simkin, "Invertible Bloom Lookup Tables
// with Less Memory and Randomness", Definition 7.
//
// One key gives an independent function into [0, size) for each size. SHAKE256
// derives the keys of each. Inputs of 16 bytes go through AES-128, laid out so
// that consecutive ones are a counter-mode stream; all others go through
// SHAKE256. docs/format.md has the exact derivation, which will not change.
//
// # Bias
//
// An output is a random word scaled into the codomain, without rejection. Each
// value's probability is within a factor 1 ± ε of uniform:
//
//	size ≤ 2^32           ε = size / 2^64
//	2^32 < size < 2^64    ε = size / 2^128
//	larger                ε = 2^-128
//
// AES is a permutation, so k outputs can be told from a random function's with
// advantage up to k²/2^129, beyond any attack on AES itself.
package prf

import (
	"crypto/sha3"
	"crypto/subtle"
	"fmt"
	"math/big"
	"unique"

	"github.com/winnow/winnow/internal/errs"
)

// ErrParams means that a codomain is empty, or that the PRF is nil.
var ErrParams = errs.ErrParams

// PRF is a keyed family of functions, one for each codomain. It is immutable
// and safe for concurrent use. The zero PRF has the all-zero key.
type PRF struct {
	// Package fmt prints a handle to a string as an address. Unlike a
	// secret.Box, it also leaves the PRFs of one key equal under ==.
	handle unique.Handle[string]
}

// New returns the PRF of a key, which should come from crypto/rand.
func New(key [32]byte) *PRF {
	if subtle.ConstantTimeCompare(key[:], zeros[:len(key)]) == 1 {
		return new(PRF)
	}
	return &PRF{unique.Make(string(key[:]))}
}

func (p *PRF) key() (key [32]byte) {
	if p != nil && *p != (PRF{}) {
		copy(key[:], p.handle.Value())
	}
	return key
}

// Derive returns a subkey that is independent of those for other labels, and of
// every codomain's function. A nil PRF derives as the zero PRF does.
func (p *PRF) Derive(label string) [32]byte {
	var subkey [32]byte
	expand(subkey[:], domainDerive, p.key(), []byte(label))
	return subkey
}

// codomainKeys returns the keys of the function into [0, size).
func (p *PRF) codomainKeys(size *big.Int) (hashKey [32]byte, blockKey [16]byte, err error) {
	switch {
	case p == nil:
		return hashKey, blockKey, fmt.Errorf("%w: the PRF is nil", ErrParams)
	case size == nil || size.Sign() <= 0:
		return hashKey, blockKey, fmt.Errorf("%w: a codomain's size must be positive", ErrParams)
	}
	var keys [48]byte
	expand(keys[:], domainCodomain, p.key(), size.Bytes())
	return [32]byte(keys[:32]), [16]byte(keys[32:]), nil
}

// A domain keeps one use of SHAKE256 apart from the others. None is a prefix of
// another.
type domain string

const (
	domainDerive   domain = "winnow/prf/v1/derive"
	domainCodomain domain = "winnow/prf/v1/codomain"
	domainEval     domain = "winnow/prf/v1/eval"
)

// expand fills out with SHAKE256(use ‖ key ‖ input).
func expand(out []byte, use domain, key [32]byte, input []byte) {
	// A SHAKE's Write and Read never fail.
	shake := sha3.NewSHAKE256()
	_, _ = shake.Write([]byte(use))
	_, _ = shake.Write(key[:])
	_, _ = shake.Write(input)
	_, _ = shake.Read(out)
}
