package pointlanes

import "filippo.io/edwards25519/field"

var (
	one = new(field.Element).One()
	// D is the curve's constant, −121665/121666. It must not be modified.
	D = new(field.Element).Negate(ratio(121665, 121666))
	// RootOfMinusOne is the root that is not negative. It must not be modified.
	RootOfMinusOne, _ = new(field.Element).SqrtRatio(new(field.Element).Negate(one), one)
)

func ratio(numerator, denominator uint32) *field.Element {
	x := new(field.Element).Mult32(one, denominator)
	return x.Mult32(x.Invert(x), numerator)
}
