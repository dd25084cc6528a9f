package elgamal

import "errors"

// Why bytes are no point. Each follows the point's name in a message.
var (
	errOffCurve     = errors.New("is not on the curve")
	errNotCanonical = errors.New("is not encoded canonically")
	errNoElement    = errors.New("is not on the curve, or not encoded canonically")
)

// A scalar is canonical, in its group's own encoding.
type scalar []byte

// A curve is a library's group, with points of type P. Assignment copies a
// point. Arguments may alias, and only dst is modified.
type curve[P any] interface {
	identity() P
	generator() P
	equal(a, b *P) bool
	add(dst, a, b *P)
	sub(dst, a, b *P)
	double(dst, a *P)
	// clearCofactor multiplies by the cofactor.
	clearCofactor(dst, a *P)
	// dropTorsion keeps only a's component in the subgroup of prime order.
	dropTorsion(dst, a *P)

	// mul and mulGenerator take secret scalars.
	mul(dst *P, k scalar, a *P)
	mulGenerator(dst *P, k scalar)
	// mulVarTime sets dst to k·a, and divVarTime to a/k for k ≠ 0.
	mulVarTime(dst *P, k uint64, a *P)
	divVarTime(dst *P, k uint64, a *P)

	// randomScalar is uniform among those that are not zero.
	randomScalar() scalar
	// smallScalar returns high·2^64 + low.
	smallScalar(high byte, low uint64) scalar
	isScalar(encoded []byte) bool

	pointSize() int
	// encode fills dst, which has pointSize bytes.
	encode(dst []byte, a *P)
	// decode takes pointSize bytes, and only those that encode would write.
	decode(dst *P, encoded []byte) error
	// fingerprints hashes each point, so that equal points agree.
	fingerprints(dst []uint64, points []P)
}
