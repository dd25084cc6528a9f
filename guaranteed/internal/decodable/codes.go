package decodable

import "math/bits"

// This file has parity-check matrices of linear codes (Section 4.2).

// The extended Hamming code of length 2^r has 2r-1 checks with stopping
// distance 4: each of the top r-2 bits of x and its complement, then the
// repetition code's checks on the two low bits.
func measureHamming(n uint64, d int, _ args) shape {
	if d > 3 {
		return shape{}
	}
	return shape{rows: 2*max(2, CeilLog2(n)) - 1}
}

func buildHamming(_ *builder, r *Recipe) (columns, error) {
	highBits := int(max(2, CeilLog2(r.N))) - 2
	return func(dst []int, x uint64, first int) []int {
		return appendRepetition(appendSplit(dst, x>>2, highBits, first), x&3, first+2*highBits, 3)
	}, nil
}

// appendSplit gives each of word's low bits two rows, and picks one by its value.
func appendSplit(dst []int, word uint64, width, first int) []int {
	for i := range width {
		dst = append(dst, first+2*i+int(word>>i&1))
	}
	return dst
}

// The simplex code's columns are the v from 1 to 2^l-1. Each v that is no power
// of two has a check on v, its top bit, and the rest of it.
func measureSimplex(n uint64, d int, _ args) shape {
	l := simplexBits(n, d)
	if l > 32 {
		return shape{}
	}
	return shape{rows: 1<<l - uint64(l) - 1}
}

func simplexBits(n uint64, d int) int { return max(bits.Len64(n), bits.Len(uint(d))+1) }

func buildSimplex(_ *builder, r *Recipe) (columns, error) {
	l := simplexBits(r.N, r.D)
	row := func(v uint64) int { return int(v) - bits.Len64(v) - 1 }
	return func(dst []int, x uint64, first int) []int {
		v := x + 1
		if v&(v-1) == 0 {
			dst = appendRun(dst, first+row(v+1), int(v-1))
		} else {
			dst = append(dst, first+row(v))
		}
		for top := bits.Len64(v); top < l; top++ {
			dst = append(dst, first+row(v|1<<top))
		}
		return dst
	}, nil
}

// Up to four columns (x, x³) that are not all zero never sum to zero, so four
// have a row of weight 1 or 3, and then it or its complement has weight 1
// (Corollary 4). That holds with x = 0 too, which the paper leaves out.
func measureBCH(n uint64, d int, _ args) shape {
	if d > 4 {
		return shape{}
	}
	r := max(1, CeilLog2(n))
	return shape{4 * r, 2 * r}
}

func buildBCH(b *builder, r *Recipe) (columns, error) {
	width := int(max(1, CeilLog2(r.N)))
	f, err := b.field(2, width)
	if err != nil {
		return nil, err
	}
	return func(dst []int, x uint64, first int) []int {
		return appendSplit(appendSplit(dst, x, width, first), f.Mul(x, f.Mul(x, x)), width, first+2*width)
	}, nil
}

// An array code's column (a, b) has row a + j·b mod q in group j. With an odd
// prime q and k ≤ min(4, q) groups, the stopping distance is at least 2k.
func arrayGroups(d int) uint64 { return uint64(d/2 + 1) }

func proposeArray(s Spec, _ uint64, try func(args)) {
	if s.D <= 7 {
		try(args{next(max(ceilRoot(s.N, 2), arrayGroups(s.D)), isOddPrime)})
	}
}

func measureArray(n uint64, d int, a args) shape {
	q, k := a[0], arrayGroups(d)
	if d > 7 || k > q || satMul(q, q) < n || !isOddPrime(q) {
		return shape{}
	}
	return shape{k * q, k}
}

func buildArray(_ *builder, r *Recipe) (columns, error) {
	q, k := r.args[0], arrayGroups(r.D)
	return func(dst []int, x uint64, first int) []int {
		for j := range k {
			dst = append(dst, first+int(j*q+(x%q+j*(x/q))%q))
		}
		return dst
	}, nil
}
