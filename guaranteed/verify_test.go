package guaranteed_test

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/guaranteed"
)

// An ownMatrix is a caller's matrix, stored column by column.
type ownMatrix struct {
	rows    int
	columns [][]int
}

func (m ownMatrix) Universe() uint64                       { return uint64(len(m.columns)) }
func (m ownMatrix) Rows() int                              { return m.rows }
func (m ownMatrix) AppendColumn(dst []int, x uint64) []int { return append(dst, m.columns[x]...) }

func copyOf(m guaranteed.Matrix) ownMatrix {
	own := ownMatrix{rows: m.Rows()}
	for x := range m.Universe() {
		own.columns = append(own.columns, m.AppendColumn(nil, x))
	}
	return own
}

// stops reports whether no row has a single one in the columns of a bit mask.
func (m ownMatrix) stops(mask uint) bool {
	ones := make([]int, m.rows)
	for x, column := range m.columns {
		for _, row := range column {
			ones[row] += int(mask >> x & 1)
		}
	}
	return !slices.Contains(ones, 1)
}

func TestVerifierAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		m := ownMatrix{rows: rapid.IntRange(3, 10).Draw(rt, "rows")}
		column := rapid.SliceOfNDistinct(rapid.IntRange(0, m.rows-1), 1, 3, rapid.ID)
		for range rapid.IntRange(1, 10).Draw(rt, "columns") {
			m.columns = append(m.columns, slices.Sorted(slices.Values(column.Draw(rt, "column"))))
		}
		limit, smallest := rapid.IntRange(1, 11).Draw(rt, "limit"), 0
		for mask := uint(1); mask < 1<<len(m.columns); mask++ {
			if size := bits.OnesCount(mask); size <= limit && (smallest == 0 || size < smallest) && m.stops(mask) {
				smallest = size
			}
		}
		set, err := guaranteed.SmallestStoppingSet(t.Context(), m, limit)
		var mask uint
		for _, x := range set {
			mask |= 1 << x
		}
		if err != nil || bits.OnesCount(mask) != smallest || !m.stops(mask) {
			rt.Fatalf("found %v with error %v, want a stopping set of %d", set, err, smallest)
		}
	})
}

func TestVerifierFindsAPlantedStoppingSet(t *testing.T) {
	m := copyOf(newMatrix(t, 121, 7, 0, guaranteed.OLS))
	// A column that is the union of three others stops with them.
	planted := []uint64{5, 40, 77, 100}
	m.columns[100] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.columns[5], m.columns[40], m.columns[77]))))
	if set, err := guaranteed.SmallestStoppingSet(t.Context(), m, 7); err != nil || !slices.Equal(set, planted) {
		t.Errorf("found %v with error %v, want %v", set, err, planted)
	}
	table := newTable(t, guaranteed.TableParams{Matrix: m, List: 7, Scheme: guaranteed.SchemeStandard})
	apply(t, table.Insert, planted...)
	if _, err := table.List(); !errors.Is(err, guaranteed.ErrTooMany) {
		t.Errorf("listing the planted set: error %v", err)
	}
	m.columns[9] = nil
	if set, _ := guaranteed.SmallestStoppingSet(t.Context(), m, 7); !slices.Equal(set, []uint64{9}) {
		t.Errorf("found %v, want the empty column", set)
	}
}

func TestVerifierRefusesBadInput(t *testing.T) {
	for name, m := range map[string]guaranteed.Matrix{
		"nil": nil, "no rows": ownMatrix{0, [][]int{{0}}}, "row out of range": ownMatrix{1, [][]int{{1}}},
		"negative row": ownMatrix{1, [][]int{{-1}}}, "repeated row": ownMatrix{2, [][]int{{1, 1}}},
		"too wide": newMatrix(t, 1<<32, 3, 0, ""),
	} {
		if _, err := guaranteed.SmallestStoppingSet(t.Context(), m, 2); !errors.Is(err, guaranteed.ErrParams) {
			t.Errorf("%s: error %v", name, err)
		}
	}
	m := newMatrix(t, 1000, 20, 0, "")
	if _, err := guaranteed.SmallestStoppingSet(t.Context(), m, 0); !errors.Is(err, guaranteed.ErrParams) {
		t.Errorf("size 0: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := guaranteed.SmallestStoppingSet(ctx, m, 20); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: error %v", err)
	}
}

func TestLowerBoundMeetsKnownOptima(t *testing.T) {
	for _, c := range []struct {
		n          uint64
		d, k       int
		rows, bits uint64
	}{
		{1, 1, 0, 1, 1}, {7, 1, 4, 4, 3}, {255, 2, 0, 8, 15}, {256, 2, 0, 9, 16}, {120, 2, 3, 10, 13},
		{100, 3, 2, 20, 18}, {50, 3, 1, 50, 48}, {11, 7, 0, 10, 11}, {9, 9, 0, 9, 9},
		{23, 6, 0, 11, 18}, {24, 7, 0, 12, 20}, {23, 3, 0, 6, 11}, // the Golay codes are perfect
		{1 << 32, 3, 0, 33, 94}, {1200, 4, 3, 23, 37},
	} {
		got, err := guaranteed.LowerBound(guaranteed.Params{Universe: c.n, List: c.d, Weight: c.k})
		if err != nil || got != (guaranteed.Bound{Rows: c.rows, Bits: c.bits}) {
			t.Errorf("%v: got %+v, error %v", c, got, err)
		}
	}
	if _, err := guaranteed.LowerBound(guaranteed.Params{}); !errors.Is(err, guaranteed.ErrParams) {
		t.Errorf("zero Params: error %v", err)
	}
}
