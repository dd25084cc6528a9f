// Package prvector implements the wunderbar pseudorandom vectors of
// Fleischhacker, Larsen, Obremski and Simkin, "Invertible Bloom Lookup Tables
// with Less Memory and Randomness", Appendix A.3: a long vector of distinct,
// random-looking entries in F_q^η, described by a seed, in which the index of an
// entry is as quick to find as the entry at an index.
//
// Entry i is a pseudorandom permutation of i, written as η digits in base q,
// the lowest first (the paper's binToField). A word string that is chosen
// without regard to the seed is an entry with probability at most length/2^bits.
// docs/format.md has the exact derivation, which will not change.
//
// # Security
//
// The permutation is a Feistel network with AES-128 as its round function, of 10
// rounds, or 24 below 40 bits. The classical proof for such networks holds up to
// about 2^(bits/4) entries. Beyond that, and for probabilities as small as
// 2^-bits, treating it as a random permutation is an assumption, the one that
// format-preserving ciphers of the same shape make. Like every such network on
// four bits or more, it yields only even permutations. It is meant for data that
// is fixed before the seed is drawn, not as a cipher, and its conversion to
// digits does not run in constant time.
package prvector

import (
	"crypto/rand"
	"fmt"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/secret"
)

// ErrParams means that an argument is out of range.
var ErrParams = errs.ErrParams

// Vector is a pseudorandom vector. It is immutable and safe for concurrent use.
// A nil or zero Vector has no entries.
type Vector struct {
	seed        secret.Box[[32]byte]
	length      int
	bits        int
	words       int
	largest     uint64 // q − 1
	permutation permutation
}

// Sample is [New] with a seed from crypto/rand.
func Sample(f *field.Field, length, bits int) (*Vector, error) {
	var seed [32]byte
	if _, err := rand.Read(seed[:]); err != nil {
		return nil, fmt.Errorf("prvector: drawing a seed: %w", err)
	}
	return New(seed, f, length, bits)
}

// New returns the vector that a seed describes. Its entries come from a
// permutation of 1 to 240 bits, and its length is from 1 to 2^bits. The length
// does not affect the entries.
func New(seed [32]byte, f *field.Field, length, bits int) (*Vector, error) {
	switch {
	case f.Degree() == 0:
		return nil, fmt.Errorf("%w: no field", ErrParams)
	case bits < 1 || bits > maxBits:
		return nil, fmt.Errorf("%w: a width of %d bits is not from 1 to %d", ErrParams, bits, maxBits)
	case length < 1 || uint64(length-1)>>bits != 0:
		return nil, fmt.Errorf("%w: length %d is not from 1 to 2^%d", ErrParams, length, bits)
	}
	p, err := newPermutation(seed, bits)
	if err != nil {
		return nil, err
	}
	return &Vector{seed: secret.Hide(seed), length: length, bits: bits, words: Words(f, bits), largest: f.Max(), permutation: p}, nil
}

// Words returns η, the least number of field elements with q^η ≥ 2^bits. It
// returns 0 for a field or width that [New] refuses.
func Words(f *field.Field, bits int) int {
	if f.Degree() == 0 || bits < 1 || bits > maxBits {
		return 0
	}
	words := 1
	for power := (number{1}); power.pushDigit(0, f.Max()) && power.bitLen() <= bits; {
		words++
	}
	return words
}

// Seed returns the seed from which [New] makes this vector again.
func (v *Vector) Seed() [32]byte {
	if v == nil {
		return [32]byte{}
	}
	return v.seed.Get()
}

// Words returns η, the number of field elements in an entry.
func (v *Vector) Words() int {
	if v == nil {
		return 0
	}
	return v.words
}

// Entry returns the entry at an index, counted from 0.
func (v *Vector) Entry(index int) ([]uint64, error) {
	if err := v.checkRange(index, 1); err != nil {
		return nil, err
	}
	b := batches.Get().(*batch)
	defer batches.Put(b)
	v.permute(b, index, 1)
	var n number
	v.permutation.load(&n, b, 0)
	entry := make([]uint64, v.words)
	for word := range entry {
		entry[word] = n.popDigit(v.largest)
	}
	return entry, nil
}

// Index returns the index of an entry. It reports false for anything else,
// including slices of the wrong length and words outside the field.
func (v *Vector) Index(entry []uint64) (int, bool) {
	if len(entry) == 0 || len(entry) != v.Words() {
		return 0, false
	}
	var n number
	for word := len(entry) - 1; word >= 0; word-- {
		if entry[word] > v.largest || !n.pushDigit(entry[word], v.largest) {
			return 0, false
		}
	}
	if n.bitLen() > v.bits {
		return 0, false
	}
	b := batches.Get().(*batch)
	defer batches.Put(b)
	v.permutation.store(b, 0, &n)
	v.permutation.backward(b, 1)
	v.permutation.load(&n, b, 0)
	if n.bitLen() > 64 || n[0] >= uint64(v.length) {
		return 0, false
	}
	return int(n[0]), true
}

// Fill sets dst[word][i] to that word of the entry at start+i, faster than
// [Vector.Entry] would. dst holds η slices of one length, which must not reach
// past the vector's end. After an error, dst is unchanged.
func (v *Vector) Fill(dst [][]uint64, start int) error {
	if len(dst) == 0 || len(dst) != v.Words() {
		return fmt.Errorf("%w: %d slices for entries of %d words", ErrParams, len(dst), v.Words())
	}
	total := len(dst[0])
	for _, row := range dst {
		if len(row) != total {
			return fmt.Errorf("%w: slices of unequal lengths %d and %d", ErrParams, total, len(row))
		}
	}
	if err := v.checkRange(start, total); err != nil {
		return err
	}
	b := batches.Get().(*batch)
	defer batches.Put(b)
	var numbers [batchSize]number
	for done := 0; done < total; done += batchSize {
		count := min(batchSize, total-done)
		v.permute(b, start+done, count)
		for i := range count {
			v.permutation.load(&numbers[i], b, i)
		}
		for _, row := range dst {
			for i := range count {
				row[done+i] = numbers[i].popDigit(v.largest)
			}
		}
	}
	return nil
}

func (v *Vector) checkRange(start, count int) error {
	if v.Words() == 0 {
		return fmt.Errorf("%w: the vector is nil or zero", ErrParams)
	}
	if start < 0 || count > v.length-start {
		return fmt.Errorf("%w: %d entries from index %d are not within a length of %d", ErrParams, count, start, v.length)
	}
	return nil
}

// permute leaves the images of count indices from start in b.
func (v *Vector) permute(b *batch, start, count int) {
	for i := range count {
		v.permutation.store(b, i, &number{uint64(start + i)})
	}
	v.permutation.forward(b, count)
}
