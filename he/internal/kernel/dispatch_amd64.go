//go:build !purego

package kernel

import "github.com/winnow/winnow/internal/isa"

// The methods below take slices of equal length, do as many groups of eight
// elements as they can, and return how many elements that was. They call the
// assembly directly, because slices given to a function value escape.

// whole returns the length of the whole groups of eight in dst.
func whole(dst []uint64) int { return len(dst) &^ 7 }

func (m *Modulus) addVector(dst, a, b []uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.path == isa.Go:
		return 0
	case m.path == isa.AVX2:
		addAVX2(dst[:n], a, b, m.Q)
	default:
		addAVX512(dst[:n], a, b, m.Q)
	}
	return whole(dst)
}

func (m *Modulus) subVector(dst, a, b []uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.path == isa.Go:
		return 0
	case m.path == isa.AVX2:
		subAVX2(dst[:n], a, b, m.Q)
	default:
		subAVX512(dst[:n], a, b, m.Q)
	}
	return whole(dst)
}

func (m *Modulus) halfDifferenceVector(dst, a, b []uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.path == isa.Go:
		return 0
	case m.path == isa.AVX2:
		halfDifferenceAVX2(dst[:n], a, b, m.Q)
	default:
		halfDifferenceAVX512(dst[:n], a, b, m.Q)
	}
	return whole(dst)
}

func (m *Modulus) liftNearVector(dst, src []uint64, half, wrap uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.path == isa.Go:
		return 0
	case m.path == isa.AVX2:
		liftNearAVX2(dst[:n], src, half, wrap)
	default:
		liftNearAVX512(dst[:n], src, half, wrap)
	}
	return whole(dst)
}

func (m *Modulus) digitVector(dst, src []uint64, offset uint64, shift int, mask, bias uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.path == isa.Go:
		return 0
	case m.path == isa.AVX2:
		digitAVX2(dst[:n], src, m.Q, offset, uint64(shift), mask, bias)
	default:
		digitAVX512(dst[:n], src, m.Q, offset, uint64(shift), mask, bias)
	}
	return whole(dst)
}

func (m *Modulus) mulVecVector(dst, a, b []uint64) int {
	switch n := whole(dst); {
	case n == 0 || m.engine == engineGo || m.engine == engineWide:
		return 0
	case m.engine == engineIFMA:
		mulVecIFMA(dst[:n], a, b, m.Q, uint64(m.shift), m.barrett>>12)
	case m.engine == engineAVX512:
		mulVecAVX512(dst[:n], a, b, m.Q)
	default:
		mulVecAVX2(dst[:n], a, b, m.Q)
	}
	return whole(dst)
}

func (m *Modulus) mulScalarVector(dst, src []uint64, scalar uint64) int {
	switch n, w := whole(dst), m.engine.factor(m, scalar); {
	case n == 0 || m.engine == engineGo:
		return 0
	case m.engine == engineIFMA:
		mulScalarIFMA(dst[:n], src, m.Q, w.value, w.quotient)
	case m.engine == engineWide:
		mulScalarWide(dst[:n], src, m.Q, w.value, w.quotient)
	case m.engine == engineAVX512:
		mulScalarAVX512(dst[:n], src, m.Q, w.value, w.quotient)
	default:
		mulScalarAVX2(dst[:n], src, m.Q, w.value, w.quotient)
	}
	return whole(dst)
}

func (m *Modulus) mulLiftedVector(dst, src []uint64, from, scalar, wrap uint64, accumulate bool) int {
	e := engineFor(m.path, m.Q, from)
	switch n, w := whole(dst), e.factor(m, scalar); {
	case n == 0 || e == engineGo:
		return 0
	case e == engineIFMA:
		mulLiftedIFMA(dst[:n], src, m.Q, w.value, w.quotient, from/2, wrap, accumulate)
	case e == engineWide:
		mulLiftedWide(dst[:n], src, m.Q, w.value, w.quotient, from/2, wrap, accumulate)
	case e == engineAVX512:
		mulLiftedAVX512(dst[:n], src, m.Q, w.value, w.quotient, from/2, wrap, accumulate)
	default:
		mulLiftedAVX2(dst[:n], src, m.Q, w.value, w.quotient, from/2, wrap, accumulate)
	}
	return whole(dst)
}

func (p *Permutation) applyVector(dst, src []uint64) bool {
	switch {
	case len(p.starts) == 0 || len(src) < p.blockReach:
		return false
	case p.path == isa.AVX2:
		permuteAVX2(dst, src, p.starts, p.orders)
	default:
		permuteAVX512(dst, src, p.starts, p.orders)
	}
	return true
}
