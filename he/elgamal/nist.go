package elgamal

import (
	"bytes"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/binary"
	"math/big"
	"slices"
)

// A nistPoint is a pointer to one of nistec's points. It is never modified once
// it is set, so copies may share it.
type nistPoint[P any] interface {
	SetGenerator() P
	SetBytes([]byte) (P, error)
	Bytes() []byte
	BytesCompressed() []byte
	Equal(P) int
	Add(P, P) P
	Double(P) P
	Negate(P) P
	ScalarMult(P, []byte) (P, error)
	ScalarBaseMult([]byte) (P, error)
}

// nist is one of the NIST curves, all of which have prime order.
type nist[P nistPoint[P]] struct {
	newPoint func() P
	// prime is the order, and modulus is the field's.
	prime, modulus *big.Int
	// limit is the order as a scalar would hold it.
	limit []byte
}

// newNIST takes only those two from params.
func newNIST[P nistPoint[P]](newPoint func() P, params *elliptic.CurveParams) *nist[P] {
	return &nist[P]{newPoint, params.N, params.P, params.N.Bytes()}
}

func (c *nist[P]) order() *big.Int       { return c.prime }
func (c *nist[P]) identity() P           { return c.newPoint() }
func (c *nist[P]) generator() P          { return c.newPoint().SetGenerator() }
func (*nist[P]) equal(a, b *P) bool      { return (*a).Equal(*b) == 1 }
func (c *nist[P]) add(dst, a, b *P)      { *dst = c.newPoint().Add(*a, *b) }
func (c *nist[P]) double(dst, a *P)      { *dst = c.newPoint().Double(*a) }
func (*nist[P]) clearCofactor(dst, a *P) { *dst = *a }
func (*nist[P]) dropTorsion(dst, a *P)   { *dst = *a }

func (c *nist[P]) sub(dst, a, b *P) {
	negative := c.newPoint().Negate(*b)
	*dst = negative.Add(*a, negative)
}

func (c *nist[P]) mul(dst *P, k scalar, a *P) {
	*dst, _ = c.newPoint().ScalarMult(*a, k) // fails only on another length
}

func (c *nist[P]) mulGenerator(dst *P, k scalar) {
	*dst, _ = c.newPoint().ScalarBaseMult(k) // fails only on another length
}

func (c *nist[P]) divVarTime(dst *P, k uint64, a *P) { c.mul(dst, inverse(k, c.prime), a) }

func (c *nist[P]) randomScalar() scalar {
	k := make(scalar, len(c.limit))
	for !c.isScalar(k) || isZero(k) {
		rand.Read(k)
		k[0] &= c.limit[0] // 0x01 on P-521, and 0xff on the others
	}
	return k
}

func (c *nist[P]) smallScalar(high byte, low uint64) scalar {
	k := littleEndian(len(c.limit), high, low)
	slices.Reverse(k)
	return k
}

// isScalar subtracts the order, without a branch, and looks for a borrow.
func (c *nist[P]) isScalar(encoded []byte) bool {
	if len(encoded) != len(c.limit) {
		return false
	}
	borrow := 0
	for i, digit := range slices.Backward(encoded) {
		borrow = (int(digit) - int(c.limit[i]) + borrow) >> 8
	}
	return borrow != 0
}

func (c *nist[P]) pointSize() int        { return 1 + len(c.limit) }
func (c *nist[P]) uncompressedSize() int { return 1 + 2*len(c.limit) }

// encode pads the one zero byte that stands for the identity.
func (c *nist[P]) encode(dst []byte, a *P) {
	if len(dst) == c.pointSize() {
		clear(dst[copy(dst, (*a).BytesCompressed()):])
	} else {
		clear(dst[copy(dst, (*a).Bytes()):])
	}
}

func (c *nist[P]) decode(dst *P, encoded []byte) error {
	if *dst = c.newPoint(); bytes.Equal(encoded, make([]byte, c.pointSize())) {
		return nil
	}
	if _, err := (*dst).SetBytes(encoded); err != nil {
		return errNoElement
	}
	return nil
}

// fingerprints takes bits of x. nistec hides Z, so a point's x costs an inversion in
// constant time. On the larger curves it is far cheaper to draw a chord from the
// point before, with math/big.
func (c *nist[P]) fingerprints(dst []uint64, points []P) {
	var at, step affine
	if len(points) > 2 && c.fingerprintsAtOnce() > 1 {
		var difference P
		c.sub(&difference, &points[1], &points[0])
		step = c.affine(difference)
	}
	x := make([]byte, len(c.limit))
	for i, p := range points {
		if !at.add(step, c.modulus) {
			at = c.affine(p)
		}
		if dst[i] = 0; at.x != nil {
			dst[i] = binary.BigEndian.Uint64(at.x.FillBytes(x)[len(x)-8:])
		}
	}
}

func (c *nist[P]) fingerprintsAtOnce() int {
	if len(c.limit) == 32 { // P-256 has assembly
		return 1
	}
	return 8
}

// An affine is a point's coordinates, which are nil for the identity.
type affine struct{ x, y *big.Int }

func (c *nist[P]) affine(p P) affine {
	encoded := p.Bytes()[1:]
	if len(encoded) == 0 {
		return affine{}
	}
	return affine{new(big.Int).SetBytes(encoded[:len(c.limit)]), new(big.Int).SetBytes(encoded[len(c.limit):])}
}

// add adds b to a in variable time, and reports whether they have a chord.
func (a *affine) add(b affine, modulus *big.Int) bool {
	var slope, rise big.Int
	if a.x == nil || b.x == nil || slope.ModInverse(slope.Sub(b.x, a.x), modulus) == nil {
		return false
	}
	slope.Mod(rise.Mul(rise.Sub(b.y, a.y), &slope), modulus)
	rise.Mul(&slope, &slope)
	a.x.Mod(rise.Sub(rise.Sub(&rise, a.x), b.x), modulus)
	a.y.Mod(rise.Sub(rise.Mul(rise.Sub(b.x, a.x), &slope), b.y), modulus)
	return true
}
