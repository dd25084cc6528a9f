package stacked

import (
	"fmt"
	"math"

	"github.com/winnow/winnow/stacked/internal/stopset"
)

// Limits on layouts.
const (
	// MaxCapacity is the most entries that a layout is planned or judged for.
	MaxCapacity = 1 << 24
	// MaxRows is the most rows in a layout.
	MaxRows = 1 << 14
	// MaxCells is the most cells in a layout.
	MaxCells = 1<<31 - 1

	// maxLayoutBits leaves room above 128 for a caller's other sources of failure.
	maxLayoutBits = 136
)

// A Layout lists the widths of a table's rows. Every entry goes to one cell in
// each row. A valid layout has 1 to [MaxRows] rows of positive width, and at
// most [MaxCells] cells.
type Layout []int

// Cells returns the sum of the rows' widths.
func (l Layout) Cells() int {
	cells := 0
	for _, width := range l {
		cells += width
	}
	return cells
}

// FailureLog2 returns an upper bound on the base-2 logarithm of the probability
// that peeling fails on at most the given number of entries, when their cells
// are uniform and independent. It is rounded upward, is never above 0, and is
// -Inf for fewer than two entries.
//
// It is the union bound over stopping sets of Yugawa and Wadayama, for rows of
// unequal widths. Sets of up to 1024 entries are counted exactly, and larger
// ones are bounded from above. Each distinct width costs up to a millisecond
// at 100,000 entries.
func (l Layout) FailureLog2(entries int) (float64, error) {
	if err := l.checkWith(entries); err != nil {
		return 0, err
	}
	if entries < 2 {
		return math.Inf(-1), nil
	}
	return min(0, stopset.New(entries).Log2(l)), nil
}

// PairFailureLog2 returns the base-2 logarithm of the term of
// [Layout.FailureLog2] for two entries that share all their cells: the
// asymptote P₂ = C(entries, 2) / Π width, which a classic table's error floor
// approaches. It is an estimate, not a bound.
func (l Layout) PairFailureLog2(entries int) (float64, error) {
	if err := l.checkWith(entries); err != nil {
		return 0, err
	}
	log2 := math.Log2(float64(entries) * float64(max(0, entries-1)) / 2)
	for _, width := range l {
		log2 -= math.Log2(float64(width))
	}
	return log2, nil
}

func (l Layout) checkWith(entries int) error {
	if entries < 0 || entries > MaxCapacity {
		return fmt.Errorf("%w: %d entries, outside 0 to %d", ErrParams, entries, MaxCapacity)
	}
	return l.check()
}

func (l Layout) check() error {
	if len(l) == 0 || len(l) > MaxRows {
		return fmt.Errorf("%w: the layout has %d rows, outside 1 to %d", ErrParams, len(l), MaxRows)
	}
	room := MaxCells
	for row, width := range l {
		if width < 1 {
			return fmt.Errorf("%w: row %d of the layout has width %d", ErrParams, row, width)
		}
		if room -= width; room < 0 {
			return fmt.Errorf("%w: the layout has over %d cells", ErrParams, MaxCells)
		}
	}
	return nil
}

func checkTarget(capacity int, failureBits float64) error {
	if capacity < 1 || capacity > MaxCapacity {
		return fmt.Errorf("%w: capacity %d is outside 1 to %d", ErrParams, capacity, MaxCapacity)
	}
	if !(failureBits > 0 && failureBits <= maxLayoutBits) {
		return fmt.Errorf("%w: %v failure bits, where above 0 and at most %d are allowed", ErrParams, failureBits, maxLayoutBits)
	}
	return nil
}
