package elgamal

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"math/big"
	"slices"

	"filippo.io/edwards25519"
	"filippo.io/edwards25519/field"
)

type edwardsPoint = edwards25519.Point

// edwards is the curve edwards25519.
type edwards struct{ prime *big.Int }

func newEdwards() edwards {
	one, _ := new(edwards25519.Scalar).SetCanonicalBytes(edwards{}.smallScalar(0, 1))
	minusOne := one.Negate(one).Bytes()
	slices.Reverse(minusOne)
	order := new(big.Int).SetBytes(minusOne)
	return edwards{order.Add(order, big.NewInt(1))}
}

func (e edwards) order() *big.Int                  { return e.prime }
func (edwards) identity() edwardsPoint             { return *edwards25519.NewIdentityPoint() }
func (edwards) generator() edwardsPoint            { return *edwards25519.NewGeneratorPoint() }
func (edwards) equal(a, b *edwardsPoint) bool      { return a.Equal(b) == 1 }
func (edwards) add(dst, a, b *edwardsPoint)        { dst.Add(a, b) }
func (edwards) sub(dst, a, b *edwardsPoint)        { dst.Subtract(a, b) }
func (edwards) double(dst, a *edwardsPoint)        { dst.Double(a) }
func (edwards) clearCofactor(dst, a *edwardsPoint) { dst.MultByCofactor(a) }

func (e edwards) dropTorsion(dst, a *edwardsPoint) { e.divVarTime(dst, 8, dst.MultByCofactor(a)) }

func (edwards) scalar(k scalar) *edwards25519.Scalar {
	s, _ := new(edwards25519.Scalar).SetCanonicalBytes(k) // a scalar is canonical
	return s
}

func (e edwards) mul(dst *edwardsPoint, k scalar, a *edwardsPoint) { dst.ScalarMult(e.scalar(k), a) }

func (e edwards) mulGenerator(dst *edwardsPoint, k scalar) { dst.ScalarBaseMult(e.scalar(k)) }

func (e edwards) inverse(k uint64) *edwards25519.Scalar {
	encoded := inverse(k, e.prime)
	slices.Reverse(encoded)
	return e.scalar(encoded)
}

func (e edwards) divVarTime(dst *edwardsPoint, k uint64, a *edwardsPoint) {
	dst.VarTimeDoubleScalarBaseMult(e.inverse(k), a, edwards25519.NewScalar())
}

func (e edwards) unmaskOver(dst *edwardsPoint, key scalar, halves *[2]edwardsPoint, k uint64) {
	over, factor := e.inverse(k), e.scalar(key)
	factor.Negate(factor.Multiply(factor, over))
	dst.MultiScalarMult([]*edwards25519.Scalar{factor, over}, []*edwardsPoint{&halves[0], &halves[1]})
}

func (edwards) randomScalar() scalar {
	var wide [64]byte
	s := edwards25519.NewScalar()
	for s.Equal(edwards25519.NewScalar()) == 1 {
		rand.Read(wide[:])
		s, _ = s.SetUniformBytes(wide[:]) // fails only on another length
	}
	return s.Bytes()
}

func (edwards) smallScalar(high byte, low uint64) scalar { return littleEndian(32, high, low) }

func littleEndian(size int, high byte, low uint64) scalar {
	k := make(scalar, size)
	binary.LittleEndian.PutUint64(k, low)
	k[8] = high
	return k
}

func (edwards) isScalar(encoded []byte) bool {
	_, err := new(edwards25519.Scalar).SetCanonicalBytes(encoded)
	return err == nil
}

func (edwards) pointSize() int        { return 32 }
func (edwards) uncompressedSize() int { return 0 }

func (edwards) encode(dst []byte, a *edwardsPoint) { copy(dst, a.Bytes()) }

func (edwards) decode(dst *edwardsPoint, encoded []byte) error {
	if _, err := dst.SetBytes(encoded); err != nil {
		return errOffCurve
	}
	// The library also takes y ≥ p, and x = −0. It leaves Z = 1, so encoding
	// again needs no inversion.
	x, y, _, _ := dst.ExtendedCoordinates()
	canonical := y.Bytes()
	canonical[31] |= byte(x.IsNegative() << 7)
	if !bytes.Equal(canonical, encoded) {
		return errNotCanonical
	}
	return nil
}

// fingerprints takes bits of y = Y/Z, with one inversion for all of the points.
func (edwards) fingerprints(dst []uint64, points []edwardsPoint) {
	numerators := make([]field.Element, len(points)) // Y times the earlier Zs
	var product, y field.Element
	product.One()
	for i := range points {
		_, Y, Z, _ := points[i].ExtendedCoordinates()
		numerators[i].Multiply(Y, &product)
		product.Multiply(&product, Z)
	}
	reciprocal := product.Invert(&product)
	for i := len(points) - 1; i >= 0; i-- {
		dst[i] = binary.LittleEndian.Uint64(y.Multiply(&numerators[i], reciprocal).Bytes())
		_, _, Z, _ := points[i].ExtendedCoordinates()
		reciprocal.Multiply(reciprocal, Z)
	}
}

func (edwards) fingerprintsAtOnce() int { return 16 }
