package decodable

import (
	"math/bits"
	"slices"
)

// This file has the trivial matrices, and the optimal ones for d = 1, for
// d = 2, and for d = 3 at weight 2.

func measureOnes(_ uint64, d int, _ args) shape {
	if d > 1 {
		return shape{}
	}
	return shape{1, 1}
}

func buildOnes(*builder, *Recipe) (columns, error) {
	return func(dst []int, _ uint64, first int) []int { return append(dst, first) }, nil
}

func measureIdentity(n uint64, _ int, _ args) shape { return shape{n, 1} }

func buildIdentity(*builder, *Recipe) (columns, error) {
	return func(dst []int, x uint64, first int) []int { return append(dst, first+int(x)) }, nil
}

// The repetition code's checks are an identity matrix beside a column of ones.
// Their only stopping set is the whole universe.
func measureRepetition(n uint64, d int, _ args) shape {
	if uint64(d) >= n {
		return shape{}
	}
	return shape{rows: n - 1}
}

func buildRepetition(_ *builder, r *Recipe) (columns, error) {
	return func(dst []int, x uint64, first int) []int { return appendRepetition(dst, x, first, int(r.N-1)) }, nil
}

func appendRepetition(dst []int, x uint64, first, rows int) []int {
	if x < uint64(rows) {
		return append(dst, first+int(x))
	}
	return appendRun(dst, first, rows)
}

// appendRun appends count consecutive rows.
func appendRun(dst []int, first, count int) []int {
	for row := range count {
		dst = append(dst, first+row)
	}
	return dst
}

// AppendBits appends first+i for each set bit i of word, in ascending order.
func AppendBits(dst []int, word uint64, first int) []int {
	for ; word != 0; word &= word - 1 {
		dst = append(dst, first+bits.TrailingZeros64(word))
	}
	return dst
}

// Two distinct non-zero columns differ in some row, so they are no stopping set.
func measureBinary(n uint64, d int, _ args) shape {
	if d > 2 {
		return shape{}
	}
	return shape{rows: uint64(bits.Len64(n))}
}

func buildBinary(*builder, *Recipe) (columns, error) {
	return func(dst []int, x uint64, first int) []int { return AppendBits(dst, x+1, first) }, nil
}

// SubsetRows returns the least m with C(m, k) ≥ n, for 1 ≤ k ≤ MaxRows.
func SubsetRows(n, k uint64) uint64 {
	enough := func(m uint64) bool { return satBinomial(m, k) >= n }
	if k == 1 {
		return n
	}
	extra := uint64(1)
	for !enough(k + extra) {
		extra *= 2
	}
	return Bisect(k, k+extra, enough)
}

func proposeSubsets(s Spec, _ uint64, try func(args)) {
	if s.Weight > 0 {
		try(args{uint64(s.Weight)})
	} else if s.D <= 2 {
		// The middle binomial is the largest.
		m := least(float64(CeilLog2(s.N)), func(m uint64) bool { return satBinomial(m, m/2) >= s.N })
		try(args{max(1, m/2)})
	}
}

func measureSubsets(n uint64, d int, a args) shape {
	if k := a[0]; d <= 2 && k >= 1 && k <= MaxRows {
		return shape{SubsetRows(n, k), k}
	}
	return shape{}
}

// Column x is the rows c_1 < … < c_k with x = Σ C(c_j, j).
func buildSubsets(_ *builder, r *Recipe) (columns, error) {
	k, rows := int(r.args[0]), uint64(r.Rows-r.pad)
	return func(dst []int, x uint64, first int) []int {
		start, row := len(dst), rows
		for j := uint64(k); j > 0; j-- {
			row = Bisect(j, row, func(c uint64) bool { return satBinomial(c, j) > x }) - 1
			x -= satBinomial(row, j)
			dst = append(dst, first+int(row))
		}
		slices.Reverse(dst[start:])
		return dst
	}, nil
}

// SubsetRank returns the column of a Subsets matrix that has these ascending
// rows, or the largest uint64 if the rank is larger.
func SubsetRank(rows []int) (x uint64) {
	for j, row := range rows {
		x = satAdd(x, satBinomial(uint64(row), uint64(j+1)))
	}
	return x
}

// Columns of weight 2 are a graph's edges, and three are a stopping set if they
// are a triangle. No graph without one has more edges than the complete
// bipartite graph (Theorem 12).
func measureBipartite(n uint64, d int, _ args) shape {
	if d > 3 {
		return shape{}
	}
	left := ceilRoot(n, 2)
	return shape{left + CeilDiv(n, left), 2}
}

func buildBipartite(_ *builder, r *Recipe) (columns, error) {
	left := ceilRoot(r.N, 2)
	return func(dst []int, x uint64, first int) []int {
		return append(dst, first+int(x%left), first+int(left+x/left))
	}, nil
}
