package lattice

import (
	"math"
	"math/big"
)

// Inspect decrypts one of the user's own ciphertexts, in variable time. It returns
// the plaintext's slots, or coefficients under that packing, and the bits of noise
// budget left, which are negative if the plaintext may be lost.
func (s *Secret) Inspect(c Ciphertext) (values []uint64, budget int) {
	e := s.engine
	basis, modulus := e.userBasis(c.level()), big.NewInt(1)
	for _, l := range basis {
		modulus.Mul(modulus, new(big.Int).SetUint64(l.Q))
	}
	phases, sums := s.userPhases(c), make([]big.Int, e.n)
	var term big.Int
	for i, l := range basis {
		cofactor := new(big.Int).Quo(modulus, term.SetUint64(l.Q))
		l.MulScalar(phases.at(i), phases.at(i), l.Mul(cofactorInverse(basis, i), e.toHighBits(l)))
		for k, v := range phases.at(i) {
			sums[k].Add(&sums[k], term.Mul(term.SetUint64(v), cofactor))
		}
	}

	// p·phase is Q times the message, plus p times the error.
	p, half := new(big.Int).SetUint64(e.plain.Q), new(big.Int).Rsh(modulus, 1)
	var all, wanted, largest, remainder big.Int // squares of p times the errors
	values = make([]uint64, e.Slots)
	for k := range sums {
		message := &sums[k]
		message.QuoRem(term.Add(term.Mul(message, p), half), modulus, &remainder)
		term.Mul(remainder.Sub(&remainder, half), &remainder)
		if all.Add(&all, &term); k%e.gap != 0 {
			continue
		}
		if wanted.Add(&wanted, &term); term.Cmp(&largest) > 0 {
			largest.Set(&term)
		}
		values[k/e.gap] = message.Mod(message, p).Uint64()
	}
	size := max(bigLog2(&all)-float64(e.LogN), bigLog2(&wanted)-float64(log2(e.Slots)))/2 + math.Log2(budgetDeviations)
	if e.Packing != EntryPerSlot {
		size = max(size, bigLog2(&largest)/2)
	}
	size = max(size-bigLog2(p), math.Log2(budgetDeviations))

	e.plain.MulScalar(values, values, e.messageFactor(&c))
	if e.Packing != RecordInCoefficients {
		values = e.slotsOf(values)
	}
	return values, e.budgetAt(c.level(), size)
}

// userPhases returns the coefficients of c0 + c1·s, by limb.
func (s *Secret) userPhases(c Ciphertext) polys {
	basis := s.engine.userBasis(c.level())
	phases, transformed := transformSigned(basis, s.user), make([]uint64, s.engine.n)
	for i, l := range basis {
		points := func(half int) []uint64 {
			if c.NTT {
				return c.Halves[half][i]
			}
			l.ntt.Forward(transformed, c.Halves[half][i])
			return transformed
		}
		l.MulVec(phases.at(i), phases.at(i), points(1))
		l.Add(phases.at(i), phases.at(i), points(0))
		l.ntt.Inverse(phases.at(i), phases.at(i), 1)
	}
	return phases
}

// slotsOf evaluates a plaintext, and overwrites its coefficients.
func (e *Engine) slotsOf(coefficients []uint64) []uint64 {
	e.plain.ntt.Forward(coefficients, coefficients)
	slots := make([]uint64, e.Slots)
	for i, v := range coefficients {
		slots[e.slotAt[i]] = v
	}
	return slots
}

func bigLog2(x *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(x).MantExp(&mantissa)
	fraction, _ := mantissa.Float64()
	return math.Log2(fraction) + float64(exponent)
}
