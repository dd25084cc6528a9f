// Package stopset evaluates the union bound on stopping sets of Yugawa and
// Wadayama, for rows of unequal widths γ:
//
//	P(peeling t entries fails) ≤ Σ_{i=2..t} C(t, i) · Π_γ z(γ, i) / γ^i
//
// Here z(γ, i) counts the ways to put i entries in γ cells with none alone.
// The sum is held as a vector of natural logarithms, one for each term, so
// adding a row to a layout is adding that row's vector.
package stopset

import (
	"math"
	"slices"
)

// exactSizes is the largest set size that gets an exact term of its own. That
// takes quadratic time, so larger sizes are bounded in blocks.
const exactSizes = 1024

// A block is a range of set sizes. Its log terms lie under one line, so by
// convexity their sum is at most their number times the mean of the line's two
// ends. Those ends are the block's two terms.
type block struct{ first, last float64 }

// A Bound is the sum for one number of entries.
type Bound struct {
	entries int
	blocks  []block
	sets    []float64
}

// New returns the Bound for entries ≥ 2.
func New(entries int) *Bound {
	b := &Bound{entries: entries}
	t := float64(entries)
	for size := 2; size <= min(entries, exactSizes); size++ {
		b.sets = append(b.sets, logChoose(t, float64(size)))
	}
	for first := exactSizes + 1.0; first <= t; {
		// At this length a line strays from a row's term by about 1/8.
		last := min(t, first+math.Floor(math.Sqrt(first)))
		b.blocks = append(b.blocks, block{first, last})
		// log C(t, ·) is concave, so it lies under the line through two neighbours.
		middle := min(t-1, math.Floor((first+last)/2))
		level := logChoose(t, middle) + math.Log((last-first+1)/2)
		slope := math.Log((t - middle) / (middle + 1))
		b.sets = append(b.sets, level+slope*(first-middle), level+slope*(last-middle))
		first = last + 1
	}
	return b
}

// Sets returns the terms for a layout with no rows, in a new slice.
func (b *Bound) Sets() []float64 { return slices.Clone(b.sets) }

// Row returns what one row of the given width adds to each term.
func (b *Bound) Row(width int) []float64 {
	row := appendExact(make([]float64, 0, len(b.sets)), width, min(b.entries, exactSizes))
	for _, sizes := range b.blocks {
		first, last := saddleLine(float64(width), sizes)
		row = append(row, first, last)
	}
	return row
}

// Terms returns the terms for rows of the given widths.
func (b *Bound) Terms(widths []int) []float64 {
	terms := b.Sets()
	sorted := slices.Sorted(slices.Values(widths))
	for len(sorted) > 0 {
		equal := 1
		for equal < len(sorted) && sorted[equal] == sorted[0] {
			equal++
		}
		for i, v := range b.Row(sorted[0]) {
			terms[i] += float64(equal) * v
		}
		sorted = sorted[equal:]
	}
	return terms
}

// Log2 returns the base-2 logarithm of the sum for rows of the given widths,
// rounded upward.
func (b *Bound) Log2(widths []int) float64 { return b.log2(b.Terms(widths), len(widths)) }

// Log2WithoutPairs is Log2 without the term for sets of two, for entries ≥ 3.
func (b *Bound) Log2WithoutPairs(widths []int) float64 {
	return b.log2(b.Terms(widths)[1:], len(widths))
}

func (b *Bound) log2(terms []float64, rows int) float64 {
	// A row's term comes from numbers below 64·entries in a few operations, or
	// from a few operations for each entry on positive numbers. Either way it
	// errs by under 2^-44·entries, and this margin is sixteen times that.
	margin := 0x1p-40 * float64(b.entries) * float64(rows+1)
	return (LogSum(terms) + margin) / math.Ln2
}

// LogSum returns log Σ exp(term). Terms far below the largest are rounded up.
func LogSum(terms []float64) float64 {
	const cutoff, expCutoff = -30, 1e-13
	largest, sum := slices.Max(terms), 0.0
	for _, term := range terms {
		if term -= largest; term > cutoff {
			sum += math.Exp(term)
		} else {
			sum += expCutoff
		}
	}
	return largest + math.Log(sum)
}

func logFactorial(n float64) float64 {
	v, _ := math.Lgamma(n + 1)
	return v
}

func logChoose(n, k float64) float64 {
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}
