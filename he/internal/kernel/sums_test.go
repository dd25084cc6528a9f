package kernel

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// edgeShapes reach each limit, tile and kind of blocking.
var edgeShapes = []shape{
	{1, 1, 8}, {1, 1, 2104}, {19, 1, 1080}, {19, 2, 1080}, {3, 3, 24}, {9, 4, 40}, {33, 5, 136}, {8, 6, 16},
	{35, 7, 280}, {1, 8, 4120}, {65, 13, 72}, {300, 26, 40}, {MaxTerms, 1, 40}, {MaxTerms, 6, 16}, {MaxTerms, 25, 16},
}

func drawShape(t *rapid.T) shape {
	return shape{rapid.IntRange(1, 40).Draw(t, "terms"), rapid.IntRange(0, 15).Draw(t, "cols"), 8 * rapid.IntRange(0, 9).Draw(t, "vectors")}
}

// forShapes calls check on drawn shapes and values, and then on the edge shapes
// with random and with the largest values.
func forShapes(t *testing.T, check func(t rapid.TB, q uint64, s shape, accumulate bool, fill func(n int, q uint64) []uint64)) {
	rapid.Check(t, func(t *rapid.T) {
		check(t, drawPrime(t, 50), drawShape(t), rapid.Bool().Draw(t, "accumulate"), func(n int, q uint64) []uint64 { return drawResidues(t, n, q) })
	})
	q := primeBelow(1<<50, 2)
	for _, s := range edgeShapes {
		check(t, q, s, false, randomResidues)
		check(t, q, s, true, func(n int, q uint64) []uint64 { return slices.Repeat([]uint64{q - 1}, n) })
	}
}

// offsets returns count offsets in [least, least+100), some of them equal.
func offsets(count, least int, seed uint64) []int {
	at := make([]int, count)
	for k, x := range filler(uniform).residues(seed, count, 100) {
		at[k] = least + int(x)
	}
	return at
}

// defineSum puts in out what Dot and Combine should.
func defineSum(out *uint64, q uint64, terms int, accumulate bool, term func(k int) (x, y uint64)) {
	var sum, a, b, c big.Int
	for k := range terms {
		x, y := term(k)
		sum.Add(&sum, c.Mul(a.SetUint64(x), b.SetUint64(y)))
	}
	for range DotShift {
		if sum.Bit(0) == 1 {
			sum.Add(&sum, a.SetUint64(q))
		}
		sum.Rsh(&sum, 1)
	}
	if accumulate {
		sum.Add(&sum, number(*out))
	}
	*out = residue(&sum, q)
}

func TestDotMatchesBigIntegers(t *testing.T) {
	forShapes(t, func(t rapid.TB, q uint64, s shape, accumulate bool, fill func(int, uint64) []uint64) {
		// Gaps between the outputs must stay as they are.
		d := Dot{
			XAt: offsets(s.terms, 0, 1), YAt: offsets(s.terms, 0, 2), XPair: 5, YCol: 11,
			OutPair: s.length + 1, OutCol: 2*s.length + 3, Cols: s.cols, Len: s.length, Accumulate: accumulate,
		}
		if s.terms%3 == 0 {
			d.XAt, d.XPair, d.YAt, d.YCol = offsets(s.terms, 5, 1), -5, offsets(s.terms, 11*s.cols, 2), -11
		}
		d.X, d.Y = fill(105+s.length, q), fill(100+11*s.cols+s.length, q)
		old := fill(s.cols*d.OutCol, q)
		checkDot(t, q, d, old)
		if terms := min(s.terms&^1, MaxTerms/2); terms > 0 {
			d.XAt, d.YAt, d.Crossed = d.XAt[:terms], d.YAt[:terms], true
			checkDot(t, q, d, old)
		}
	})
}

func checkDot(t rapid.TB, q uint64, d Dot, old []uint64) {
	want, products := slices.Clone(old), len(d.XAt)
	if d.Crossed {
		products /= 2
	}
	for i := range 2 * d.Cols * d.Len {
		r, c, j := i%2, i/2%d.Cols, i/2/d.Cols
		x := func(k int) uint64 { return d.X[d.XAt[k]+r*d.XPair+j] }
		y := func(k int) uint64 { return d.Y[d.YAt[k]+c*d.YCol+j] }
		defineSum(&want[r*d.OutPair+c*d.OutCol+j], q, products, d.Accumulate, func(k int) (_, _ uint64) {
			if d.Crossed {
				return x(2*k) + y(2*k+1), x(2*k+1) + y(2*k)
			}
			return x(k), y(k)
		})
	}
	for _, p := range paths() {
		d.Out = slices.Clone(old)
		newModulus(q, p).Dot(&d)
		expectEqual(t, "Dot", p, q, d.Out, want)
	}
}

func TestCombineMatchesBigIntegers(t *testing.T) {
	forShapes(t, func(t rapid.TB, q uint64, s shape, accumulate bool, fill func(int, uint64) []uint64) {
		c := Combine{
			X: fill(100+s.length, q), Scalars: fill(s.cols*s.terms, q), XAt: offsets(s.terms, 0, 1),
			OutCol: s.length + 3, Cols: s.cols, Len: s.length, Accumulate: accumulate,
		}
		old := fill(s.cols*c.OutCol, q)
		want := slices.Clone(old)
		for i := range s.cols * s.length {
			col, j := i%s.cols, i/s.cols
			defineSum(&want[col*c.OutCol+j], q, s.terms, accumulate, func(k int) (x, y uint64) {
				return c.X[c.XAt[k]+j], c.Scalars[col*s.terms+k]
			})
		}
		for _, p := range paths() {
			c.Out = slices.Clone(old)
			newModulus(q, p).Combine(&c)
			expectEqual(t, "Combine", p, q, c.Out, want)
		}
	})
}
