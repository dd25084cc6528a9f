package kernel

import (
	"math"

	"github.com/winnow/winnow/internal/isa"
)

// An engine is one way to multiply modulo q, with its own set of kernels.
type engine int

const (
	engineGo     engine = iota // 64-bit words, one at a time
	engineAVX2                 // four doubles, for q < 2^50
	engineAVX512               // eight doubles, for q < 2^50
	engineIFMA                 // eight 52-bit words, for q < 2^50
	engineWide                 // eight 64-bit words
	engineSmall                // IFMA with fewer steps, for transforms modulo a small q
)

// narrowBound is above every modulus that the 52-bit engines serve.
const narrowBound = 1 << 50

// engineFor chooses how to multiply values below bound by residues modulo q.
func engineFor(p isa.Level, q, bound uint64) engine {
	switch {
	case q >= narrowBound || bound > 2*narrowBound:
		return [...]engine{engineGo, engineGo, engineWide, engineWide}[p]
	default:
		return [...]engine{engineGo, engineAVX2, engineAVX512, engineIFMA}[p]
	}
}

// factor prepares the reduced residue w in the form that the engine reads.
func (e engine) factor(m *Modulus, w uint64) factor {
	switch e {
	case engineAVX2, engineAVX512:
		centred := float64(int64(w - m.Q&above(w, m.Q/2)))
		return factor{math.Float64bits(centred), math.Float64bits(centred / float64(int64(m.Q)))}
	case engineIFMA: // it adds x·(w−1) to x, to spare a register
		return factor{w - 1, m.factor(w).quotient >> 12}
	case engineSmall: // w·2^52/q, rounded, is all that it needs
		return factor{value: (m.factor(w).quotient>>11 + 1) >> 1}
	default:
		return m.factor(w)
	}
}

// sumConstants returns what the engine needs to reduce a sum of products. The
// finisher methods of the generator say how it does.
func (e engine) sumConstants(m *Modulus) [8]uint64 {
	if e == engineIFMA {
		return [8]uint64{m.inverse, uint64(m.shift), m.barrett >> 12}
	}
	low, middle, high := e.factor(m, m.unshift), e.factor(m, m.Q/2+1), e.factor(m, m.Reduce(1<<31))
	return [8]uint64{
		low.value, low.quotient, middle.value, middle.quotient, high.value, high.quotient,
		math.Float64bits(float64(m.Q)), math.Float64bits(1 / float64(m.Q)),
	}
}
