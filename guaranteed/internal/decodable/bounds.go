package decodable

import (
	"math/big"
	"math/bits"
)

// LowerBound returns a number of rows below which no matrix serves s (Theorems
// 1, 2 and 11 to 13, and Corollary 6).
func LowerBound(s Spec) uint64 {
	n, d, k := s.N, uint64(s.D), uint64(s.Weight)
	if d == 1 {
		return max(1, k)
	}
	// The matrix checks a code of distance d+1. For odd d, puncturing leaves a
	// code of distance d with one check fewer.
	rows := max(d, uint64(bits.Len64(n)), SetBits(n-d%2, s.D/2)+d%2)
	if n < MaxRows && 2*n < 3*(d+1) {
		rows = max(rows, n-1)
	}
	if k > 0 {
		rows = max(rows, SubsetRows(n, k))
	}
	if k == 2 && d >= 3 {
		rows = max(rows, measureBipartite(n, 3, args{}).rows)
	}
	if k > 2 && d > k {
		// The k+1 columns within any k+1 rows are a stopping set, so one
		// column in k+1 must be missing.
		rows = max(rows, SubsetRows(satAdd(n, CeilDiv(n, k)), k))
	}
	return rows
}

// OneCellBits returns the bits below which no table lists d ≥ 2 of n elements, if
// each touches one cell and cells have equal widths of at most ⌈log₂ n⌉ bits.
//
// It is Theorem 5 of "Coding for IBLTs with Listing Guarantees", at the best
// width. A cell must tell apart the sets of its own elements, and that bounds the
// theorem's Ψ − 1, the most elements that can share a cell.
func OneCellBits(n uint64, d int) uint64 {
	least := n // one bit for each element
	for width := uint64(d) + 1; width <= CeilLog2(n); width++ {
		served := uint64(d)
		for step := uint64(1) << 33; step > 0; step /= 2 { // 2^34 elements have over 2^64 pairs
			if SetBits(served+step, d) <= width {
				served += step
			}
		}
		least = min(least, satMul(CeilDiv(n, served), width))
	}
	return least
}

// SetBits returns the bits that tell apart the sets of at most d ≤ n out of n
// elements. It rounds its sum toward zero, so it never overstates them.
func SetBits(n uint64, d int) uint64 {
	number := func(v uint64) *big.Float { return new(big.Float).SetPrec(256).SetMode(big.ToZero).SetUint64(v) }
	sum, term := number(1), number(1)
	for i := range uint64(d) {
		term.Quo(term.Mul(term, number(n-i)), number(i+1))
		// Adding aligns the two, which is slow for a term too small to count.
		if term.MantExp(nil) < sum.MantExp(nil)-256 {
			break
		}
		sum.Add(sum, term)
	}
	exponent := uint64(sum.MantExp(nil))
	if sum.MinPrec() == 1 {
		return exponent - 1 // a power of two
	}
	return exponent
}
