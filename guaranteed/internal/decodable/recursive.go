package decodable

import (
	"math"
	"slices"
)

// A levelB is Construction B's matrix of some number of rows.
type levelB struct {
	columns uint64
	blocks  int // copies of the matrix with that many fewer rows
}

// levelsB is indexed by rows, from 3, until a level holds every universe.
var levelsB = func() []levelB {
	levels := []levelB{3: {columns: 4}, 4: {7, 1}}
	for m := 5; levels[m-1].columns < math.MaxUint64; m++ {
		var best levelB
		for i := 2; i <= m-3; i++ {
			if c := satAdd(3, satMul(uint64(i), levels[m-i].columns)); c > best.columns {
				best = levelB{c, i}
			}
		}
		levels = append(levels, best)
	}
	return levels
}()

func measureB(n uint64, d int, _ args) shape {
	if d > 3 {
		return shape{}
	}
	return shape{rows: uint64(slices.IndexFunc(levelsB, func(l levelB) bool { return l.columns >= n }))}
}

func buildB(_ *builder, r *Recipe) (columns, error) {
	rows := r.Rows - r.pad
	return func(dst []int, x uint64, first int) []int {
		m := rows
		for m > 3 && x >= 3 {
			blocks := levelsB[m].blocks
			width := levelsB[m-blocks].columns
			dst = append(dst, first+rows-m+int((x-3)/width))
			x, m = (x-3)%width, m-blocks
		}
		return appendRepetition(dst, x, first+rows-3, 3)
	}, nil
}

// buildRecursion builds a step of Construction A or C. A set within one block
// has a row of weight one in the bottom part. Any other set has at most d/2
// columns in some block, and so has one in that block's top part.
func buildRecursion(b *builder, r *Recipe) (columns, error) {
	top, err := b.build(r.top)
	if err != nil {
		return nil, err
	}
	bottom, err := b.build(r.bottom)
	if err != nil {
		return nil, err
	}
	width, topRows := r.top.N, r.top.Rows
	bottomStart := int(r.args[0]) * topRows
	return func(dst []int, x uint64, first int) []int {
		block, y := int(x/width), x%width
		return bottom(top(dst, y, first+block*topRows), y, first+bottomStart)
	}, nil
}
