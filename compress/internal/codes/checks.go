package codes

import (
	"math"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

// checkSums is a table of seeded random coefficients. A decoder's answer does
// not depend on them, so a wrong one satisfies each only by chance.
type checkSums struct {
	field *field.Field
	draw  *prf.Func
	count int
}

// checkRange is how many field elements a coefficient is drawn from.
func checkRange(f *field.Field) uint64 { return min(f.Max(), 1<<62-1) + 1 }

// checkLog2 returns log2 of the probability that a wrong answer passes one check
// sum, which is that of the likeliest coefficient.
func checkLog2(f *field.Field) float64 { return math.Log2(1/float64(checkRange(f)) + 0x1p-64) }

// chooseChecks returns how many check sums keep a wrong answer to its share of
// the failure probability.
func chooseChecks(g Goal) int {
	return int(math.Ceil(float64(g.FailureBits+MinorShareBits) / -checkLog2(g.Scheme.Field)))
}

func newCheckSums(f *field.Field, count int, seed *prf.PRF) (checkSums, error) {
	draw, err := prf.New(seed.Derive("checks")).Codomain(checkRange(f))
	return checkSums{f, draw, count}, err
}

func (c checkSums) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		c.draw.Fill(line, uint64(firstLine+l), uint64(firstEntry))
	}
}

// part has the check sums of some weights.
func (c checkSums) part(words int, weights he.Table) he.Part {
	return he.Part{Dense: c.count, Code: c, Words: words, Weights: weights}
}

// line returns the coefficients of entries in one line.
func (c checkSums) line(line int, entries []Entry) []uint64 {
	coefficients := make([]uint64, len(entries))
	for i, e := range entries {
		coefficients[i] = c.draw.At(uint64(line), uint64(e.Index))
	}
	return coefficients
}

// hold reports whether sums, a line for each check, are those of entries that
// contribute the given words.
func (c checkSums) hold(sums [][]uint64, entries []Entry, words [][]uint64) bool {
	for line, want := range sums {
		got := make([]uint64, len(want))
		for i, coefficient := range c.line(line, entries) {
			c.field.MulAdd(got, words[i], coefficient)
		}
		if !slices.Equal(got, want) {
			return false
		}
	}
	return true
}

// byCell splits a part's sums into one slice for each cell.
func byCell(sums []uint64, words int) [][]uint64 { return slices.Collect(slices.Chunk(sums, words)) }
