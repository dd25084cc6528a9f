package stacked

import (
	"math/bits"
	"slices"

	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// pairedCells is how far into a stream pairs are worth their quadratic time.
const pairedCells = 64

// A pairSolver finds a key that is the difference of two cells, where no cell
// holds one alone. Among the first cells of a compact stream that is common.
type pairSolver struct {
	untried    uint64 // the cells that changed since they were last paired
	difference []uint64
}

func (p *pairSolver) changed(cells ...uint32) {
	for _, cell := range cells {
		p.untried |= 1 << cell // nothing, from pairedCells on
	}
}

// solve lists one key, if any two of the known cells differ by just that.
func (p *pairSolver) solve(l *listing, d *peel.Decoder) bool {
	c := l.coder
	for p.untried &= 1<<l.known - 1; p.untried != 0; p.untried &= p.untried - 1 {
		i := bits.TrailingZeros64(p.untried)
		first := c.cell(l.cells, i)
		if c.isEmpty(first) {
			continue
		}
		for j := range l.known {
			second := c.cell(l.cells, j)
			p.difference[0] = first[0] - second[0]
			if count := c.count(p.difference); count*count != 1 || p.untried>>j&1 == 1 || c.isEmpty(second) {
				continue
			}
			copy(p.difference, first)
			cellsum.AddTimes(p.difference, second, -1)
			sign := c.decode(p.difference)
			if sign == 0 {
				continue
			}
			inSecond := slices.Contains(c.at, uint32(j))
			if inSecond == slices.Contains(c.at, uint32(i)) {
				l.misled = true
				return false
			}
			if inSecond {
				sign = -sign
				cellsum.Negate(c.entry)
			}
			return l.take(sign, d)
		}
	}
	return false
}
