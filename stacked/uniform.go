package stacked

import (
	"slices"
	"sort"

	"github.com/winnow/winnow/stacked/internal/stopset"
)

// UniformLayout returns the classic IBLT, whose rows are all equal, with the
// fewest cells for which FailureLog2(capacity) is at most -failureBits. The
// arguments are as for [NewLayout]. To choose k rows of width ℓ yourself, write
// them out, as in Layout{200, 200, 200}.
func UniformLayout(capacity int, failureBits float64) (Layout, error) {
	if err := checkTarget(capacity, failureBits); err != nil {
		return nil, err
	}
	if capacity == 1 {
		return Layout{1}, nil
	}
	bound := stopset.New(capacity)
	var best Layout
	// Two entries do best in rows of width 3, so under 90 rows always suffice.
	for rows := 1; rows < 90; rows++ {
		fits := func(width int) bool {
			return width > 1 && bound.Log2(slices.Repeat(Layout{width}, rows)) <= -failureBits
		}
		widest := MaxCells / rows
		if best != nil {
			widest = (best.Cells() - 1) / rows
		}
		if fits(widest) {
			best = slices.Repeat(Layout{sort.Search(widest, fits)}, rows)
		}
	}
	return best, nil
}
