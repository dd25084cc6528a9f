package kwise

import "github.com/winnow/winnow/field"

const (
	prime         = 1<<61 - 1
	primitiveRoot = 37
	// digitSize is how many bytes of a key make one digit in F_p.
	digitSize = 7
	// smallDegree holds a key of 128 bytes. Scratch up to it stays on the stack.
	smallDegree = 21
)

// An extension is F_p[y]/(y^degree − root). It can be far larger than package
// field's, whose elements fit a word.
type extension struct {
	base   *field.Field
	root   uint64
	degree int
}

// newExtension returns the least such field of at least the given degree, for a
// primitive root of a prime p ≡ 3 mod 4.
func newExtension(p, root uint64, degree int) (extension, error) {
	for !irreducible(p, degree) {
		degree++
	}
	base, err := field.New(p, 1)
	return extension{base, root, degree}, err
}

// irreducible reports whether y^degree − root is: 4 must not divide the degree,
// and every prime that does must divide p − 1.
func irreducible(p uint64, degree int) bool {
	if degree%4 == 0 {
		return false
	}
	for factor := 2; degree > 1; factor++ {
		for ; degree%factor == 0; degree /= factor {
			if (p-1)%uint64(factor) != 0 {
				return false
			}
		}
	}
	return true
}

// prepare lays out x in 2·degree words, so that every row of the matrix that
// multiplies by x is a window of them.
func (e extension) prepare(multiplier, x []uint64) {
	for i, digit := range x {
		multiplier[e.degree-1-i] = digit
		multiplier[2*e.degree-1-i] = e.base.Mul(e.root, digit)
	}
}

// multiply sets product to a times the element that multiplier was prepared from.
func (e extension) multiply(product, a, multiplier []uint64) {
	for i := range product {
		product[i] = e.base.Dot(a, multiplier[e.degree-1-i:])
	}
}
