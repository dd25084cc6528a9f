package elgamal

import (
	"crypto/subtle"
	"errors"
	"math/big"
	"math/bits"
)

// Why bytes are no point. Each follows the point's name in a message.
var (
	errOffCurve     = errors.New("is not on the curve")
	errNotCanonical = errors.New("is not encoded canonically")
	errNoElement    = errors.New("is not on the curve, or not encoded canonically")
)

// A scalar is canonical, in its group's own encoding.
type scalar []byte

func isZero(k scalar) bool { return subtle.ConstantTimeCompare(k, make(scalar, len(k))) == 1 }

// inverse returns 1/k modulo order, big-endian, in variable time.
func inverse(k uint64, order *big.Int) []byte {
	x := new(big.Int).SetUint64(k)
	return x.ModInverse(x, order).FillBytes(make([]byte, (order.BitLen()+7)/8))
}

// A curve is a library's group, with points of type P. Assignment copies a
// point. Arguments may alias, and only dst is modified.
type curve[P any] interface {
	// order is that of the generator. It must not be modified.
	order() *big.Int
	identity() P
	generator() P
	equal(a, b *P) bool
	add(dst, a, b *P)
	sub(dst, a, b *P)
	double(dst, a *P)
	// clearCofactor multiplies by the curve's cofactor.
	clearCofactor(dst, a *P)
	// dropTorsion keeps only a's component in the subgroup of prime order.
	dropTorsion(dst, a *P)

	// mul and mulGenerator take secret scalars.
	mul(dst *P, k scalar, a *P)
	mulGenerator(dst *P, k scalar)
	// divVarTime sets dst to a/k, for k ≠ 0.
	divVarTime(dst *P, k uint64, a *P)

	// randomScalar is uniform among those that are not zero.
	randomScalar() scalar
	// smallScalar returns high·2^64 + low.
	smallScalar(high byte, low uint64) scalar
	isScalar(encoded []byte) bool

	pointSize() int
	// uncompressedSize is that of SEC 1's other form, or 0 where there is none.
	uncompressedSize() int
	// encode fills dst, which has one of those sizes.
	encode(dst []byte, a *P)
	// decode takes only what encode would write, and no uncompressed identity.
	decode(dst *P, encoded []byte) error

	// fingerprints hashes points whose cofactor is cleared, so that those agree
	// which are equal or opposite. The points are equal steps apart.
	fingerprints(dst []uint64, points []P)
	// fingerprintsAtOnce cost about twice as much as one.
	fingerprintsAtOnce() int
}

// A divider is a curve whose library multiplies secret scalars, and two points in
// one chain of doublings. So it unmasks and divides in little more than one's time.
type divider[P any] interface {
	// unmaskOver sets dst to (halves[1] − key·halves[0])/k, for k ≠ 0. Its time
	// depends on k.
	unmaskOver(dst *P, key scalar, halves *[2]P, k uint64)
}

// mulVarTime returns k·a. It skips the leading zeros, which the libraries would
// double through.
func mulVarTime[P any](c curve[P], k uint64, a *P) P {
	product := c.identity()
	for bit := bits.Len64(k) - 1; bit >= 0; bit-- {
		if c.double(&product, &product); k>>bit&1 == 1 {
			c.add(&product, &product, a)
		}
	}
	return product
}
