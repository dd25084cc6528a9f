package lattice

import "math"

// A pieceNoise is the variance that steps 3 and 4 add to one evaluation's sums:
// a part that is independent among evaluations, and one that may be the same.
type pieceNoise struct{ independent, coherent float64 }

func (p pieceNoise) of(pieces float64) float64 { return pieces * (p.independent + pieces*p.coherent) }

// limit is the inverse of of, rounded down but for rounding errors.
func (p pieceNoise) limit(variance float64) int {
	pieces := 2 * variance / (p.independent + math.Sqrt(p.independent*p.independent+4*p.coherent*variance))
	return int(min(pieces+1e-6, maxPieces))
}

// unit is the variance, in half-steps, of an error of 1 in the digest's ring.
func (e *Engine) unit() float64 {
	return math.Exp2(2 * (e.stepLog2() - float64(e.digest.limbs)*primeLog2))
}

// keySwitch returns the variance of a switch from a secret of some degree and
// variance, whose keys' errors come some times over.
func (r digestRing) keySwitch(degree, times int, secretVariance float64) float64 {
	keyed := float64(times*r.terms()) * r.errorVariance() * math.Exp2(float64(2*r.width))
	return float64(degree) * (keyed + secretVariance*math.Exp2(float64(2*r.drop))) / 12
}

// meanDigits is the variance that some switches have in common with those of other
// pieces, because digits average −1/2.
func (r digestRing) meanDigits(switches int) float64 {
	return float64(switches*r.terms()*r.n) * r.errorVariance() / 4
}

// toDigestVariance is that of rounding to the digest's primes, from up to three
// working ones for each.
func (e *Engine) toDigestVariance(s spread) float64 {
	return float64(3*e.digest.limbs*e.n) * s.variance() / 12
}

// pieceNoise is for a secret of some spread, and a ring switch with some digits.
func (e *Engine) pieceNoise(s spread, switching digestRing) pieceNoise {
	r := e.digest
	// Dithering doubles the ring switch's variance, and makes it independent.
	independent := 2*switching.keySwitch(e.n, 1, s.variance()) + r.keySwitch(r.logN*r.n, 1, r.secretVariance())
	return pieceNoise{independent * e.unit(), (e.toDigestVariance(s) + r.meanDigits(r.logN)) * e.unit()}
}

// turnsVariance is what a part with shifted stripes adds to its pieces' noise. A
// piece switches rings for each turn, and for each further lot of terms, and turns
// each result at most once for each level. No two switch the same terms.
func (m *noiseModel) turnsVariance(p partLayout, pieces int) float64 {
	r, stripes, turns := m.digest, m.stripes(p), float64(p.fold/p.rotations)
	switches := min(stripes, float64(pieces)*turns+stripes/float64(m.termsHeld(maxWorkingLimbs)))
	// Keys of version 1 have no extra digit for the spread that they declare.
	ring := max(r.keySwitch(m.n, 1, spreadOf(m.SecretVariance).variance()), r.forSpread(maxSpread).keySwitch(m.n, 1, spread(maxSpread).variance()))
	turned := min(switches*math.Log2(turns), float64(pieces)*turns)
	return m.unit() * (switches*(ring+m.toDigestVariance(maxSpread)) + turned*r.keySwitch(r.n, 1, r.secretVariance()) + turned*turned*r.meanDigits(1))
}

// worstPiece bounds pieceNoise under the keys of every secret that is accepted,
// since Merge has no key.
func (e *Engine) worstPiece() pieceNoise {
	narrow, wide := e.pieceNoise(0, e.digest), e.pieceNoise(maxSpread, e.digest.forSpread(maxSpread))
	return pieceNoise{max(narrow.independent, wide.independent), wide.coherent}
}

// sharedPiece is worstPiece, where outputs share their masks.
func (e *Engine) sharedPiece() pieceNoise {
	r, outputs := e.digest.sharing()
	piece := e.worstPiece()
	piece.independent += e.unit() * r.keySwitch(r.n, outputs, r.secretVariance())
	piece.coherent += e.unit() * r.meanDigits(outputs)
	return piece
}

// pieceWeight returns how many pieces an evaluation under keys counts as. It is
// above 1 only for keys of version 1, whose digits do not follow the secret.
func (e *Engine) pieceWeight(t tail, keys *Keys) int {
	return ceilDiv(t.pieces, max(1, e.pieceNoise(keys.spread, keys.switching.digestRing).limit(t.packing)))
}
