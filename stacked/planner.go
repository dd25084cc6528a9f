package stacked

import (
	"math"
	"slices"

	"github.com/winnow/winnow/stacked/internal/stopset"
)

// NewLayout searches for the layout of fewest cells whose
// FailureLog2(capacity) is at most -failureBits. It finds a few wide rows and
// many narrow ones, and returns the widest first.
//
// The capacity runs from 1 to [MaxCapacity], and failureBits from above 0 to
// 136. A later release may find a better layout for the same arguments, so
// store or send the layout itself.
func NewLayout(capacity int, failureBits float64) (Layout, error) {
	if err := checkTarget(capacity, failureBits); err != nil {
		return nil, err
	}
	if capacity == 1 {
		return Layout{1}, nil
	}
	p := newPlanner(capacity, failureBits)
	// Single moves rarely change the number of wide rows, so try several.
	var best Layout
	for wide := 3; ; wide += 1 + wide/4 {
		found := p.search(wide)
		if best != nil && found.Cells() >= best.Cells() {
			break
		}
		best = found
	}
	// The search sums in another order, and without the margin for rounding.
	for p.bound.Log2(best) > -failureBits {
		best = append(best, 2)
	}
	slices.Sort(best)
	slices.Reverse(best)
	return best, nil
}

// The search minimises cells plus a price for each nat by which the bound
// misses its target, less a reward for each nat to spare. Rows of width 3 buy a
// nat against pairs for 2.7 cells, so the reward is below that.
const (
	missPrice   = 6.0
	spareReward = 1.0
	// A move must gain this much, so that rounding does not steer the search.
	leastGain = 1e-3
)

// A move replaces rows of two widths by rows of two others. Width 0 is no row.
type move struct{ from, to [2]int }

// A planner is a local search over layouts.
type planner struct {
	capacity int
	bound    *stopset.Bound
	target   float64           // the natural logarithm that the bound must reach
	rows     map[int][]float64 // bound.Row by width
	scratch  []float64

	layout Layout    // ascending
	terms  []float64 // of layout
	miss   float64   // log of the bound, less target
	price  float64   // of a nat of miss
}

func newPlanner(capacity int, failureBits float64) *planner {
	bound := stopset.New(capacity)
	scratch := bound.Sets()
	return &planner{
		capacity: capacity,
		bound:    bound,
		target:   -failureBits*math.Ln2 - 1e-6,
		rows:     map[int][]float64{0: make([]float64, len(scratch))},
		scratch:  scratch,
	}
}

// search starts from the given number of wide rows, and moves cells in ever
// smaller steps. It raises the price of a miss until there is none.
func (p *planner) search(wide int) Layout {
	p.layout, p.terms, p.price = nil, p.bound.Sets(), missPrice
	step := 1
	for 32*step < p.capacity {
		step *= 2
	}
	// Near the width at which the large stopping sets vanish.
	width := max(2, int(float64(p.capacity)*(0.2+1/float64(wide)))/step*step+step)
	for range wide {
		p.apply(move{to: [2]int{width}})
	}
	for ; step > 1+p.capacity/2048; step /= 2 {
		p.descend(step)
	}
	for p.descend(step); p.miss > 0; p.descend(step) {
		p.price *= 4
	}
	return p.layout
}

// descend makes moves until none gains.
func (p *planner) descend(step int) {
	for gained := true; gained; {
		gained = false
		widths := append(slices.Compact(slices.Clone(p.layout)), 0)
		for _, m := range moves(widths, step) {
			for p.gains(m) {
				p.apply(m)
				gained = true
			}
		}
	}
}

// moves lists the ways to resize one row, to pass cells from one row to
// another, and to merge two. Narrow rows change by single cells at any step.
func moves(widths []int, step int) []move {
	const narrow = 64 // each new width costs a stopset row, so wider ones keep to multiples of step
	var list []move
	stride := func(width int) int {
		if width >= 4*step {
			return step
		}
		return max(1, width/4)
	}
	for _, a := range widths {
		if a == 0 {
			for _, width := range []int{3, 2, 4, 6, 8, 12, 16} {
				list = append(list, move{to: [2]int{width}})
			}
			continue
		}
		less := a - stride(a)
		if less == 1 {
			less = 0 // a row of one cell separates nothing
		}
		list = append(list,
			move{[2]int{a}, [2]int{a + stride(a)}},
			move{[2]int{a}, [2]int{less}},
			move{[2]int{a}, [2]int{0}})
		if a > 3 && a < narrow {
			list = append(list, move{[2]int{a}, [2]int{a - 2, 2}})
		}
		for _, b := range widths[:len(widths)-1] {
			list = append(list, move{[2]int{a, b}, [2]int{less, b + stride(b)}})
			if a <= b && a < 8 && b < narrow {
				list = append(list, move{[2]int{a, b}, [2]int{a + b}})
			}
		}
	}
	return list
}

func (p *planner) cost(miss float64) float64 { return max(p.price*miss, spareReward*miss) }

// gains reports whether the layout has the rows that m takes, and is better after m.
func (p *planner) gains(m move) bool {
	if !p.has(m.from) {
		return false
	}
	added := float64(m.to[0] + m.to[1] - m.from[0] - m.from[1])
	allowed := p.cost(p.miss) - added - leastGain
	ceiling := p.target + min(allowed/p.price, allowed/spareReward)
	return p.termsAfter(m, ceiling) && stopset.LogSum(p.scratch) < ceiling
}

func (p *planner) has(widths [2]int) bool {
	for i, width := range widths {
		at, found := slices.BinarySearch(p.layout, width)
		if i == 1 && width == widths[0] {
			found = at+1 < len(p.layout) && p.layout[at+1] == width
		}
		if width != 0 && !found {
			return false
		}
	}
	return true
}

// termsAfter writes the terms after m to scratch. Most moves are bad, so it
// gives up at the first term above ceiling.
func (p *planner) termsAfter(m move, ceiling float64) bool {
	out0, out1, in0, in1 := p.row(m.from[0]), p.row(m.from[1]), p.row(m.to[0]), p.row(m.to[1])
	for i, term := range p.terms {
		if term += in0[i] + in1[i] - out0[i] - out1[i]; term > ceiling {
			return false
		}
		p.scratch[i] = term
	}
	return true
}

func (p *planner) apply(m move) {
	p.termsAfter(m, math.Inf(1))
	p.terms, p.scratch = p.scratch, p.terms
	p.miss = stopset.LogSum(p.terms) - p.target
	for i := range 2 {
		if at, found := slices.BinarySearch(p.layout, m.from[i]); found {
			p.layout = slices.Delete(p.layout, at, at+1)
		}
		if at, _ := slices.BinarySearch(p.layout, m.to[i]); m.to[i] != 0 {
			p.layout = slices.Insert(p.layout, at, m.to[i])
		}
	}
}

func (p *planner) row(width int) []float64 {
	row, ok := p.rows[width]
	if !ok {
		row = p.bound.Row(width)
		p.rows[width] = row
	}
	return row
}
