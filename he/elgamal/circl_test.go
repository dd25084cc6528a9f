package elgamal

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"math/big"
	"slices"

	circlgroup "github.com/cloudflare/circl/group"
)

// A circlPoint is never modified once it is set, so copies may share it.
type circlPoint = circlgroup.Element

// circl is one of circl's groups, on which the first release ran all but Ed25519.
// It is the tests' reference, and the benchmarks' baseline.
type circl struct{ group circlgroup.Group }

func (circl) order() *big.Int                  { return nil } // the first release has no use for it
func (c circl) identity() circlPoint           { return c.group.Identity() }
func (c circl) generator() circlPoint          { return c.group.Generator() }
func (circl) equal(a, b *circlPoint) bool      { return (*a).IsEqual(*b) }
func (c circl) add(dst, a, b *circlPoint)      { *dst = c.group.NewElement().Add(*a, *b) }
func (c circl) double(dst, a *circlPoint)      { *dst = c.group.NewElement().Dbl(*a) }
func (circl) clearCofactor(dst, a *circlPoint) { *dst = *a }
func (circl) dropTorsion(dst, a *circlPoint)   { *dst = *a }

func (c circl) sub(dst, a, b *circlPoint) {
	negative := c.group.NewElement().Neg(*b)
	*dst = negative.Add(*a, negative)
}

func (c circl) scalar(k scalar) circlgroup.Scalar {
	s := c.group.NewScalar()
	_ = s.UnmarshalBinary(k) // a scalar is canonical
	return s
}

func (c circl) mul(dst *circlPoint, k scalar, a *circlPoint) {
	*dst = c.group.NewElement().Mul(*a, c.scalar(k))
}

func (c circl) mulGenerator(dst *circlPoint, k scalar) {
	*dst = c.group.NewElement().MulGen(c.scalar(k))
}

func (c circl) divVarTime(dst *circlPoint, k uint64, a *circlPoint) {
	*dst = c.group.NewElement().Mul(*a, c.group.NewScalar().Inv(c.scalar(c.smallScalar(0, k))))
}

func (c circl) randomScalar() scalar {
	k, _ := c.group.RandomNonZeroScalar(rand.Reader).MarshalBinary() // never fails
	return k
}

func (c circl) isRistretto() bool {
	params := c.group.Params()
	return params.ElementLength == params.CompressedElementLength
}

func (c circl) smallScalar(high byte, low uint64) scalar {
	k := littleEndian(int(c.group.Params().ScalarLength), high, low)
	if !c.isRistretto() {
		slices.Reverse(k)
	}
	return k
}

func (c circl) isScalar(encoded []byte) bool {
	return len(encoded) == int(c.group.Params().ScalarLength) && c.group.NewScalar().UnmarshalBinary(encoded) == nil
}

func (c circl) pointSize() int { return int(c.group.Params().CompressedElementLength) }

func (circl) uncompressedSize() int   { return 0 }
func (circl) fingerprintsAtOnce() int { return 1 }

// encode pads the one zero byte that stands for a NIST curve's identity.
func (circl) encode(dst []byte, a *circlPoint) {
	// Marshalling writes to its receiver, and never fails.
	encoded, _ := (*a).Copy().MarshalBinaryCompress()
	clear(dst[copy(dst, encoded):])
}

func (c circl) decode(dst *circlPoint, encoded []byte) error {
	*dst = c.group.Identity()
	canonical := make([]byte, len(encoded))
	if bytes.Equal(encoded, canonical) {
		return nil
	}
	if (*dst).UnmarshalBinary(encoded) != nil {
		return errNoElement
	}
	if c.encode(canonical, dst); !bytes.Equal(canonical, encoded) {
		return errNotCanonical
	}
	return nil
}

func (c circl) fingerprints(dst []uint64, points []circlPoint) {
	encoded := make([]byte, c.pointSize())
	for i := range points {
		c.encode(encoded, &points[i])
		dst[i] = binary.LittleEndian.Uint64(encoded[8:]) // past the flags and fixed bits
	}
}
