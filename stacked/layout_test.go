package stacked

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestKnownBounds(t *testing.T) {
	classic := Layout{200, 200, 200}
	if got := math.Exp2(must(classic.FailureLog2(210))); math.Abs(got-2.777e-3) > 0.0005e-3 {
		t.Errorf("the bound is %v", got)
	}
	if got := math.Exp2(must(classic.PairFailureLog2(210))); math.Abs(got-21945/8e6) > 1e-12 {
		t.Errorf("the asymptote is %v", got)
	}
	for entries, want := range map[int]float64{0: math.Inf(-1), 1: math.Inf(-1), 1000: 0, MaxCapacity: 0} {
		if got := must(classic.FailureLog2(entries)); got != want {
			t.Errorf("%d entries: got %v, want %v", entries, got, want)
		}
	}
}

// The counts come from a separate search over the exact sum.
func TestPlannersReachKnownCounts(t *testing.T) {
	for _, c := range []struct{ capacity, bits, uniform, stacked int }{
		{16, 40, 119, 115}, {50, 40, 221, 186}, {128, 40, 400, 316}, {1024, 40, 2408, 1680},
		{16, 128, 343, 332}, {50, 128, 560, 449}, {128, 128, 980, 608}, {1024, 128, 4579, 2077},
	} {
		if testing.Short() && c.capacity > 128 {
			continue
		}
		stacked, uniform := must(NewLayout(c.capacity, float64(c.bits))), must(UniformLayout(c.capacity, float64(c.bits)))
		if 100*stacked.Cells() > 102*c.stacked || uniform.Cells() != c.uniform || slices.Min(uniform) != slices.Max(uniform) {
			t.Errorf("%+v: %d cells stacked, and %v uniform", c, stacked.Cells(), uniform)
		}
	}
}

func TestPlannedLayoutsMeetTheirTarget(t *testing.T) {
	capacities := []int{2, 3, 7, 33, 64, 200}
	if !testing.Short() {
		capacities = append(capacities, 1025, 100_000)
	}
	for _, capacity := range capacities {
		for _, bits := range []float64{1e-9, 1, 40.4, 136} {
			l := must(NewLayout(capacity, bits))
			descending := slices.IsSortedFunc(l, func(a, b int) int { return b - a })
			if got := must(l.FailureLog2(capacity)); got > -bits || !descending || float64(l.Cells()) > 1.55*float64(capacity)+5*bits+5 {
				t.Errorf("%d entries at %v bits: %v gives %v", capacity, bits, l, got)
			}
		}
	}
	if l := must(NewLayout(1, 40)); !slices.Equal(l, Layout{1}) {
		t.Errorf("one entry gets %v", l)
	}
}

func TestPaperLayoutFollowsFigure1(t *testing.T) {
	for _, capacity := range []int{2, 64, 1 << 14, MaxCapacity} {
		for _, bits := range []int{1, 40, 136} {
			l := must(PaperLayout(capacity, bits))
			check(l.check())
			if capacity <= 1<<14 && must(l.FailureLog2(capacity)) > -float64(bits) {
				t.Errorf("%d entries at %d bits: ideal hashing does worse than the proof", capacity, bits)
			}
			rest, rows := l, 0
			for entries := capacity; entries > 1; entries /= 2 {
				before, width := rows, int(math.Ceil(16*math.E*float64(entries)))
				for rows = 0; len(rest) > 0 && rest[0] == width; rest = rest[1:] {
					rows++
				}
				if rows == 0 || before > 0 && rows != 2*before && rows != 2*before-1 {
					t.Fatalf("%d entries at %d bits: %d rows of width %d after %d", capacity, bits, rows, width, before)
				}
			}
			if len(rest) > 0 {
				t.Errorf("%d entries at %d bits: %d rows too many", capacity, bits, len(rest))
			}
		}
	}
}

func TestLayoutsRefuseBadInput(t *testing.T) {
	for _, l := range []Layout{nil, {0}, {3, -1}, {MaxCells, 1}, {math.MaxInt, math.MaxInt}, slices.Repeat(Layout{2}, MaxRows+1)} {
		if _, err := l.FailureLog2(5); !errors.Is(err, ErrParams) {
			t.Errorf("%d rows: %v", len(l), err)
		}
	}
	for _, entries := range []int{-1, MaxCapacity + 1} {
		if _, err := (Layout{3}).PairFailureLog2(entries); !errors.Is(err, ErrParams) {
			t.Errorf("%d entries: %v", entries, err)
		}
	}
	for _, c := range [][2]int{{0, 40}, {MaxCapacity + 1, 40}, {5, 0}, {5, 137}} {
		_, planned := NewLayout(c[0], float64(c[1]))
		_, uniform := UniformLayout(c[0], float64(c[1]))
		if _, paper := PaperLayout(c[0], c[1]); !errors.Is(planned, ErrParams) || !errors.Is(uniform, ErrParams) || !errors.Is(paper, ErrParams) {
			t.Errorf("%v: %v, %v, %v", c, planned, uniform, paper)
		}
	}
	if _, err := NewLayout(5, math.NaN()); !errors.Is(err, ErrParams) {
		t.Errorf("NaN: %v", err)
	}
}
