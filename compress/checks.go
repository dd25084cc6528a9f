package compress

import (
	"math"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/prf"
)

// checkSums is a table of seeded random coefficients. A decoder's answer does
// not depend on them, so a wrong one satisfies each only by chance.
type checkSums struct {
	field *field.Field
	draw  *prf.Func
}

// checkRange is how many field elements a coefficient is drawn from.
func checkRange(f *field.Field) uint64 { return min(f.Max(), 1<<62-1) + 1 }

// chooseChecks returns how many check sums let a wrong answer pass with
// probability at most 2^−bits, and log2 of that probability.
func chooseChecks(f *field.Field, bits int) (checks int, failureLog2 float64) {
	each := math.Log2(1/float64(checkRange(f)) + 0x1p-64) // the likeliest coefficient
	checks = int(math.Ceil(float64(bits) / -each))
	return checks, float64(checks) * each
}

func newCheckSums(f *field.Field, seed *prf.PRF) (checkSums, error) {
	draw, err := prf.New(seed.Derive("checks")).Codomain(checkRange(f))
	return checkSums{f, draw}, err
}

func (c checkSums) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		c.draw.Fill(line, uint64(firstLine+l), uint64(firstEntry))
	}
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
