package adapter

import (
	"fmt"
	"maps"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// A KeyKind is a key that is a few polynomials over all the primes.
type KeyKind struct {
	format wire.Format
	polys  int
}

// The kinds of key.
var (
	SecretKey = KeyKind{wire.Format{Name: "BFV secret key", Magic: "WNBX", Version: 1}, 1}
	PublicKey = KeyKind{wire.Format{Name: "BFV public key", Magic: "WNBU", Version: 1}, 2}
)

var keySetFormat = wire.Format{Name: "BFV key set", Magic: "WNBG", Version: 1}

// maxDigitBits bounds a key's BaseTwoDecomposition.
const maxDigitBits = 64

// A Gadget is an rlwe.GadgetCiphertext: rows of pairs of polynomials.
type Gadget struct {
	Rows      [][][]KeyPoly
	DigitBits int
}

// A GaloisKey is an rlwe.GaloisKey.
type GaloisKey struct {
	Gadget
	Element, Order uint64
}

// A KeySet is an rlwe.MemEvaluationKeySet.
type KeySet struct {
	Relinearization *Gadget
	Galois          map[uint64]GaloisKey
}

// A Decomposer is lattigo's parameters, which give a gadget its shape.
type Decomposer interface {
	BaseRNSDecompositionVectorSize(levelQ, levelP int) int
	BaseTwoDecompositionVectorSize(levelQ, levelP, digitBits int) []int
}

// MarshalKey encodes a key, and refuses nil.
func (s *Scheme) MarshalKey(kind KeyKind, key []KeyPoly) ([]byte, error) {
	return s.seal(kind.format, key != nil, func(out []byte) ([]byte, error) { return s.appendKeyPolys(out, key, kind.polys, s.q, s.p) })
}

// UnmarshalKey is the inverse of MarshalKey.
func (s *Scheme) UnmarshalKey(kind KeyKind, data []byte) ([]KeyPoly, error) {
	return open(s, kind.format, data, func(r *wire.Reader) []KeyPoly { return s.readKeyPolys(r, kind.polys, s.q, s.p) })
}

// MarshalKeySet encodes a key set, and refuses nil.
func (s *Scheme) MarshalKeySet(d Decomposer, keys *KeySet) ([]byte, error) {
	return s.seal(keySetFormat, keys != nil, func(out []byte) (_ []byte, err error) {
		out = wire.AppendBool(out, keys.Relinearization != nil)
		if keys.Relinearization != nil {
			if out, err = s.appendGadget(out, d, *keys.Relinearization); err != nil {
				return nil, fmt.Errorf("the relinearisation key: %w", err)
			}
		}
		out = wire.AppendInt(out, len(keys.Galois))
		for _, element := range slices.Sorted(maps.Keys(keys.Galois)) {
			key := keys.Galois[element]
			if key.Element != element || key.Order != uint64(2*s.n) || element >= key.Order || element%2 == 0 {
				return nil, fmt.Errorf("%w: Galois key %d is missing, or for another element or ring", he.ErrMismatch, element)
			}
			if out, err = s.appendGadget(wire.AppendInt(out, int(element)), d, key.Gadget); err != nil {
				return nil, fmt.Errorf("the Galois key %d: %w", element, err)
			}
		}
		return out, nil
	})
}

// UnmarshalKeySet is the inverse of MarshalKeySet.
func (s *Scheme) UnmarshalKeySet(d Decomposer, data []byte) (KeySet, error) {
	return open(s, keySetFormat, data, func(r *wire.Reader) KeySet {
		keys := KeySet{Galois: map[uint64]GaloisKey{}}
		if r.Bool("the relinearisation flag") {
			keys.Relinearization = new(s.readGadget(r, d))
		}
		for left, element := r.Int("the number of Galois keys", 0, s.n), 0; left > 0 && r.Err() == nil; left-- {
			if element = r.Int("a Galois element", element+1, 2*s.n-1); element%2 == 0 {
				r.Failf("the Galois element %d is even", element)
			}
			keys.Galois[uint64(element)] = GaloisKey{s.readGadget(r, d), uint64(element), uint64(2 * s.n)}
		}
		return keys
	})
}

// gadgetShape returns the length of each row of a key over so many primes.
func gadgetShape(d Decomposer, primesQ, primesP, digitBits int) []int {
	rows := d.BaseRNSDecompositionVectorSize(primesQ-1, primesP-1)
	return d.BaseTwoDecompositionVectorSize(primesQ-1, primesP-1, digitBits)[:rows]
}

func (s *Scheme) appendGadget(out []byte, d Decomposer, key Gadget) (_ []byte, err error) {
	if len(key.Rows) == 0 || len(key.Rows[0]) == 0 || len(key.Rows[0][0]) == 0 {
		return nil, fmt.Errorf("%w: it is empty", he.ErrParams)
	}
	first := key.Rows[0][0]
	if len(first) == 1 {
		return nil, fmt.Errorf("%w: it has one polynomial for each pair: if it is compressed, Expand it first", he.ErrMismatch)
	}
	primesQ, primesP := len(first[0].Q), len(first[0].P)
	if primesQ < 1 || primesQ > len(s.q) || primesP > len(s.p) || key.DigitBits < 0 || key.DigitBits > maxDigitBits {
		return nil, fmt.Errorf("%w: it has %d primes of Q, %d of P and digits of %d bits", he.ErrMismatch, primesQ, primesP, key.DigitBits)
	}
	if !slices.EqualFunc(key.Rows, gadgetShape(d, primesQ, primesP, key.DigitBits), func(row [][]KeyPoly, digits int) bool { return len(row) == digits }) {
		return nil, fmt.Errorf("%w: its decomposition does not fit its levels", he.ErrMismatch)
	}
	out = wire.AppendInt(out, primesQ, primesP, key.DigitBits)
	for _, pair := range slices.Concat(key.Rows...) {
		if out, err = s.appendKeyPolys(out, pair, 2, s.q[:primesQ], s.p[:primesP]); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (s *Scheme) readGadget(r *wire.Reader, d Decomposer) (key Gadget) {
	primesQ, primesP := r.Int("the number of primes of Q", 1, len(s.q)), r.Int("the number of primes of P", 0, len(s.p))
	key.DigitBits = r.Int("the size of a digit", 0, maxDigitBits)
	if r.Err() != nil {
		return key
	}
	for _, digits := range gadgetShape(d, primesQ, primesP, key.DigitBits) {
		row := make([][]KeyPoly, digits)
		for i := range row {
			row[i] = s.readKeyPolys(r, 2, s.q[:primesQ], s.p[:primesP])
		}
		key.Rows = append(key.Rows, row)
	}
	return key
}
