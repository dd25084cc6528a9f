// Package kwise implements k-wise independent hashing by random polynomials.
// Its guarantees are unconditional: they rest on the random coefficients alone.
//
// A key is read as an element x of GF(p^m), for p = 2^61 − 1 and an m large
// enough that distinct keys are distinct elements. Its hash is a fixed linear
// map to F_p of a random polynomial in x of degree below k, reduced into the
// range. Keys are not compressed first, so long keys lose no independence.
//
// # Independence and bias
//
// The hashes of any k distinct keys are exactly independent. Each takes every
// value of the range with a probability within a factor 1 ± ε of uniform:
//
//	Range ≤ 2^32   ε = Range/p  < 2^-28
//	larger         ε = Range/p² < 2^-57
//
// Nothing is promised of more than k keys, or of keys that depend on earlier
// hashes. This is not a pseudorandom function, and does not run in constant time.
package kwise

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"

	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/secret"
)

// ErrParams reports an argument that is out of range, or a key of the wrong size.
var ErrParams = errs.ErrParams

const (
	// MaxKeySize is the longest key, in bytes. Time grows with its square.
	MaxKeySize = 1 << 16

	maxCoefficients = 1 << 26
	integerSize     = 8
	maxNarrowRange  = 1 << 32
)

// Params names a family of hash functions. A Hash holds about
// Independence·Functions·KeySize/7 coefficients, twice that for a Range above
// 2^32, and at most 2^26.
type Params struct {
	// Independence is k, at least 1.
	Independence int
	// Range is the number of outputs, at least 1: hashes lie in [0, Range).
	Range uint64
	// KeySize is the length of every key in bytes. Zero means 8, for integers.
	KeySize int
	// Functions is how many independent functions to draw. [Hash.Fill] evaluates
	// them together, which is faster than one by one. Zero means 1.
	Functions int
}

// A Hash is one or more functions drawn from a family. It is immutable and safe
// for concurrent use.
type Hash struct {
	params Params
	field  extension
	// parts is how many elements of F_p make one hash.
	parts int
	// coefficients has a constant for each part of each function. Then, for each
	// power of the key in turn, it has a vector for each of those.
	coefficients secret.Box[[]uint64]
}

// New draws functions from a family, reading 8 bytes of random for each
// coefficient. A nil random means crypto/rand. Parties who read the same bytes
// get the same functions.
func New(params Params, random io.Reader) (*Hash, error) {
	if params.KeySize == 0 {
		params.KeySize = integerSize
	}
	if params.Functions == 0 {
		params.Functions = 1
	}
	switch {
	case params.Independence < 1:
		return nil, fmt.Errorf("%w: independence %d is not positive", ErrParams, params.Independence)
	case params.Range == 0:
		return nil, fmt.Errorf("%w: the range is empty", ErrParams)
	case params.KeySize < 0 || params.KeySize > MaxKeySize:
		return nil, fmt.Errorf("%w: key size %d is outside 1 to %d", ErrParams, params.KeySize, MaxKeySize)
	case params.Functions < 0:
		return nil, fmt.Errorf("%w: %d functions", ErrParams, params.Functions)
	}
	f, err := newExtension(prime, primitiveRoot, (params.KeySize+digitSize-1)/digitSize)
	if err != nil {
		return nil, err
	}
	h := &Hash{params: params, field: f, parts: 1}
	if params.Range > maxNarrowRange {
		h.parts = 2
	}
	count := float64(params.Functions) * float64(h.parts) * (1 + float64(params.Independence-1)*float64(f.degree))
	if count > maxCoefficients {
		return nil, fmt.Errorf("%w: %.0f coefficients, above the limit of %d", ErrParams, count, maxCoefficients)
	}
	if random == nil {
		random = rand.Reader
	}
	coefficients, err := sample(int(count), random)
	if err != nil {
		return nil, fmt.Errorf("kwise: drawing %.0f coefficients of 8 bytes: %w", count, err)
	}
	h.coefficients = secret.Hide(coefficients)
	return h, nil
}

// sample draws uniform elements of F_p. The one 61-bit word that is not an
// element is skipped.
func sample(count int, random io.Reader) ([]uint64, error) {
	const maxSkipped = 8
	elements := make([]uint64, 0, count)
	buffer := make([]byte, 8*min(count, 512))
	for skipped := 0; len(elements) < count; {
		words := buffer[:min(len(buffer), 8*(count-len(elements)))]
		if _, err := io.ReadFull(random, words); err != nil {
			return nil, err
		}
		for ; len(words) > 0; words = words[8:] {
			if word := binary.LittleEndian.Uint64(words) & prime; word != prime {
				elements = append(elements, word)
			} else if skipped++; skipped > maxSkipped {
				return nil, fmt.Errorf("%w: the source is not random: it keeps giving all ones", ErrParams)
			}
		}
	}
	return elements, nil
}

// Uint64 is [Hash.Bytes] on the 8 little-endian bytes of key.
func (h *Hash) Uint64(key uint64) (uint64, error) {
	var encoded [integerSize]byte
	binary.LittleEndian.PutUint64(encoded[:], key)
	return h.Bytes(encoded[:])
}

// Bytes returns the first function's hash of key.
func (h *Hash) Bytes(key []byte) (uint64, error) {
	var hash [1]uint64
	err := h.Fill(hash[:], key)
	return hash[0], err
}

// Fill sets dst to the hashes of key under the first len(dst) functions. It
// does not allocate for keys of up to 128 bytes and a Range of up to 2^32.
func (h *Hash) Fill(dst []uint64, key []byte) error {
	switch {
	case h == nil || h.parts == 0:
		return fmt.Errorf("%w: the hash was not made by New", ErrParams)
	case len(key) != h.params.KeySize:
		return fmt.Errorf("%w: the key has %d bytes, not %d", ErrParams, len(key), h.params.KeySize)
	case len(dst) > h.params.Functions:
		return fmt.Errorf("%w: %d hashes asked of %d functions", ErrParams, len(dst), h.params.Functions)
	}
	var small [smallDegree]uint64
	x := append(small[:0], make([]uint64, h.field.degree)...)
	for i, b := range key {
		x[i/digitSize] |= uint64(b) << (8 * (i % digitSize))
	}
	h.fill(dst, x)
	return nil
}

// fill hashes an element of the field.
func (h *Hash) fill(dst, x []uint64) {
	if h.parts == 1 {
		h.evaluate(dst, x)
		for i := range dst {
			dst[i] %= h.params.Range
		}
		return
	}
	parts := make([]uint64, 2*len(dst))
	h.evaluate(parts, x)
	for i := range dst {
		high, low := bits.Mul64(parts[2*i], h.field.base.Characteristic())
		low, carry := bits.Add64(low, parts[2*i+1], 0)
		dst[i] = bits.Rem64(high+carry, low, h.params.Range)
	}
}

// evaluate sets each sum to c₀ + Σ_j ⟨c_j, x^j⟩. Every linear map from GF(p^m)
// to F_p is y ↦ Tr(a·y) for just one a, so that is the trace of a uniform
// polynomial. This way all the functions share the powers of x.
func (h *Hash) evaluate(sums, x []uint64) {
	f, m := h.field.base, h.field.degree
	all, coefficients := h.params.Functions*h.parts, h.coefficients.Get()
	copy(sums, coefficients[:all])

	var small [4 * smallDegree]uint64
	scratch := append(small[:0], make([]uint64, 4*m)...)
	power, next, multiplier := scratch[:m], scratch[m:2*m], scratch[2*m:]
	h.field.prepare(multiplier, x)
	copy(power, x)
	for vectors := coefficients[all:]; len(vectors) > 0; {
		for i := range sums {
			sums[i] = f.Add(sums[i], f.Dot(power, vectors[i*m:]))
		}
		if vectors = vectors[all*m:]; len(vectors) > 0 {
			h.field.multiply(next, power, multiplier)
			power, next = next, power
		}
	}
}
