package elgamal

import (
	"bytes"

	"filippo.io/edwards25519/field"

	"github.com/winnow/winnow/he/elgamal/internal/pointlanes"
)

// ristretto is the group ristretto255 of RFC 9496. An element is a class of
// edwards25519's points that differ by torsion of order 4, and any point of the
// class stands for it. So only equality and the encoding differ from the curve's.
type ristretto struct{ edwards }

var (
	fieldOne = new(field.Element).One()
	// ristrettoTwist is 1/√(−1 − d).
	ristrettoTwist, _ = new(field.Element).SqrtRatio(fieldOne, new(field.Element).Negate(new(field.Element).Add(fieldOne, pointlanes.D)))
)

func product(a, b *field.Element) *field.Element { return new(field.Element).Multiply(a, b) }

func (ristretto) equal(a, b *edwardsPoint) bool {
	ax, ay, _, _ := a.ExtendedCoordinates()
	bx, by, _, _ := b.ExtendedCoordinates()
	return product(ax, by).Equal(product(ay, bx))|product(ay, by).Equal(product(ax, bx)) == 1
}

func (ristretto) dropTorsion(dst, a *edwardsPoint) { *dst = *a }

// encode follows section 4.3.2. It must not branch, since which point of a class
// it is given may depend on secrets.
func (ristretto) encode(dst []byte, a *edwardsPoint) {
	x, y, z, t := a.ExtendedCoordinates()
	var u1, root, denominator, scratch field.Element
	u1.Multiply(u1.Add(z, y), scratch.Subtract(z, y))
	u2 := product(x, y)
	root.SqrtRatio(fieldOne, product(&u1, scratch.Square(u2)))
	overU2, overU1 := product(&root, &u1), product(&root, u2)
	overZ := product(product(overU1, overU2), t)

	rotate := product(t, overZ).IsNegative()
	rotatedX, rotatedY := product(y, pointlanes.RootOfMinusOne), product(x, pointlanes.RootOfMinusOne)
	x.Select(rotatedX, x, rotate)
	y.Select(rotatedY, y, rotate)
	denominator.Select(product(overU2, ristrettoTwist), overU1, rotate)
	y.Select(scratch.Negate(y), y, product(x, overZ).IsNegative())
	copy(dst, scratch.Absolute(product(&denominator, scratch.Subtract(z, y))).Bytes())
}

func (ristretto) decode(dst *edwardsPoint, encoded []byte) error {
	var d ristrettoDecoding
	var root field.Element
	d.start(&root, encoded)
	if root.SqrtRatio(fieldOne, &d.radicand); !d.finish(dst, &root) {
		return errNoElement
	}
	return nil
}

// A ristrettoDecoding is section 4.3.1, cut in two at its square root.
type ristrettoDecoding struct {
	s, u1, u2, v, radicand field.Element
	canonical              bool
}

// start sets radicand to the element whose inverse root finish needs.
func (d *ristrettoDecoding) start(radicand *field.Element, encoded []byte) {
	_, _ = d.s.SetBytes(encoded) // fails only on another length
	d.canonical = encoded[0]&1 == 0 && bytes.Equal(d.s.Bytes(), encoded)
	var square field.Element
	square.Square(&d.s)
	d.u1.Subtract(fieldOne, &square)
	d.u2.Add(fieldOne, &square)
	square.Square(&d.u2)
	d.v.Multiply(d.v.Square(&d.u1), pointlanes.D)
	d.v.Negate(d.v.Add(&d.v, &square))
	*radicand = *d.radicand.Multiply(&d.v, &square)
}

// finish reports whether the bytes are an element. The root may have either sign.
func (d *ristrettoDecoding) finish(dst *edwardsPoint, root *field.Element) bool {
	var x, y, t, zero field.Element
	if !d.canonical || t.Multiply(t.Square(root), &d.radicand).Equal(fieldOne) == 0 {
		return false
	}
	x.Multiply(root, &d.u2)
	y.Multiply(y.Multiply(y.Multiply(root, &x), &d.v), &d.u1)
	x.Absolute(x.Multiply(&x, t.Add(&d.s, &d.s)))
	if t.Multiply(&x, &y).IsNegative() == 1 || y.Equal(&zero) == 1 {
		return false
	}
	_, err := dst.SetExtendedCoordinates(&x, &y, fieldOne, &t)
	return err == nil
}
