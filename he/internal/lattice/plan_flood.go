package lattice

import (
	"fmt"
	"math"

	"github.com/winnow/winnow/he"
)

// A flood is noise so wide that all other noise vanishes in it. The server adds one
// to a private digest, and each party of a shared key one to its decryption share.
// That takes a roomy ring. docs/noise.md derives this file.

const (
	// floodInformation bounds the Fisher information of a sum of three uniform
	// variables, times its variance.
	floodInformation = 1.15
	// partyPrivacyBits hide the noise from a receiver, where a sketch asks for no more.
	partyPrivacyBits = 40
	// keyErrorShareBits gives the rotation keys' errors 2^−4 of the distance.
	keyErrorShareBits = 4
)

func newRoomyRing(plainBits, logN, parties int) digestRing {
	r := digestRing{logN: min(12, logN), limbs: 2, digits: 5, width: 10, roomy: true, others: parties - 1}
	if parties == 1 && plainBits <= 21 {
		r.digits, r.width = 4, 13
	}
	r.n = 1 << r.logN
	return r
}

func (e *Engine) privacyBits(s *he.Sketch) int {
	if e.Parties > 1 {
		return max(s.PrivacyBits, partyPrivacyBits)
	}
	return s.PrivacyBits
}

// floodTail is the bound in a roomy ring. The floods share what the tail allows,
// and all other noise must hide in each.
func (e *Engine) floodTail(l *layout, s *he.Sketch) tail {
	privacyBits := e.privacyBits(s)
	t := tail{
		room:     1 - float64(e.plain.Q)/float64(l.compact.c0.modulus),
		exponent: tailExponent(l.total, s.FailureBits+1), failureBits: max(s.FailureBits, privacyBits+keyErrorShareBits),
	}
	floods, rounding := float64(min(s.PrivacyBits, 1)), e.c1Variance(l.compact.c1Bits)
	if e.Parties > 1 {
		// The rounding of c1 is multiplied by the secret before a party's flood, and
		// after the server's.
		floods, t.c1, rounding = floods+float64(e.Parties), rounding, 0
		t.room -= math.Exp2(-shareGuardBits)
	}
	distance := math.Exp2(-float64(privacyBits)) * (1 - math.Exp2(-keyErrorShareBits))
	hiddenShare := 4 * distance * distance / floodInformation / float64(l.total)
	t.flood = max(0, t.variance()-rounding) * (1 - 0x1p-10) / floods
	// However little privacy is asked, the rest is too small to matter to the tail.
	t.hidden = max(t.flood*min(hiddenShare, 0x1p-32), math.SmallestNonzeroFloat64)

	piece := e.sharedPiece()
	piece.independent += e.unit() * 2 * float64(e.digest.n) * e.digest.errorVariance() * digestSecretVariance // the fresh zero
	t.pieces = max(1, min(e.blockCount(s), piece.limit(t.hidden/2)))
	t.packing = piece.of(float64(t.pieces))
	return t
}

// floodForm returns the precision of the sums in a roomy ring.
func (e *Engine) floodForm(l layout, s *he.Sketch) *compactForm {
	l.compact = &compactForm{newRadix(min(maxEighths, e.leastEighths()+8)), maxC1Bits}
	t := e.floodTail(&l, s)
	if e.Parties > 1 {
		t.flood = t.hidden
	}
	l.compact.c1Bits = min(maxC1Bits, e.c1Bits(sharedC1Share*t.flood))
	return l.compact
}

// canHide reports why no ciphertext is quiet enough for a flood to hide its sums' noise.
func (m *noiseModel) canHide(s *he.Sketch) error {
	if m.digest.roomy && m.tail.oneProduct() <= 0 {
		return fmt.Errorf("%w: the digest's ring has no room for %d bits of privacy at a plaintext modulus of %d: lower either", he.ErrNoise, m.privacyBits(s), m.plain.Q)
	}
	return nil
}
