package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
)

// sumPowers is the coefficients method. Coefficient j of a plaintext already is
// the j-th power sum of its slots' locators, over the number of slots, so scalars
// combine the blocks and nothing is encoded.
func (j *job) sumPowers(part *he.Part, p *partLayout) error {
	members, factors, err := j.maskLastBlock()
	if err != nil {
		return err
	}
	// The sums of a single block are one ciphertext read at successive offsets,
	// which share their ring switches.
	cellsPerTask, shared := 12, 1
	if len(members) == 1 && j.gap <= j.n/j.digest.n && j.scalesAreEqual(part) {
		cellsPerTask, shared = 256, 256
	}
	extractors := j.newExtractors(shared, j.gap)
	combiners, tasks := j.newCombiners(cellsPerTask/shared, extractors), span{0, part.Dense}.chunks(cellsPerTask)
	return j.eachExtraction(extractors, len(tasks), 1, func(w *worker, _ *extractor, task int) {
		c, cells := combiners[w.index], tasks[task]
		c.members, c.scalars = members, make([][]uint64, cells.len())
		scales := make([]uint64, cells.len())
		for m, b := range j.blocks {
			part.Powers.Scales(scales, cells.first, b.position)
			for i, scale := range scales {
				c.scalars[i] = append(c.scalars[i], j.plain.Mul(scale, factors[m]))
			}
		}
		var offsets, starts []int
		for cell := cells.first; cell < cells.end; cell++ {
			offsets, starts = append(offsets, part.Powers.Exponent(cell)%(2*j.Slots)*j.gap), append(starts, p.start(cell, 0))
		}
		c.deliverC0(offsets, starts, p.width)
		c.scalars = c.scalars[:ceilDiv(cells.len(), shared)]
		c.combine(1, j.n)
		for sum, starts := range slices.Collect(slices.Chunk(starts, shared)) {
			c.selectC1(sum)
			c.extract(w, offsets[sum], j.gap, p.width, starts)
		}
	})
}

// scalesAreEqual reports whether a part takes successive powers of the first block,
// all at one scale.
func (j *job) scalesAreEqual(part *he.Part) bool {
	scales := make([]uint64, part.Dense)
	part.Powers.Scales(scales, 0, j.blocks[0].position)
	for cell, scale := range scales {
		if scale != scales[0] || part.Powers.Exponent(cell) != part.Powers.Exponent(0)+cell {
			return false
		}
	}
	return true
}

// maskLastBlock returns the inputs to sum and their factors. A block with slots
// past the vector's end is replaced by a copy that is zero in them.
func (j *job) maskLastBlock() (members []int, factors []uint64, err error) {
	for i, b := range j.blocks {
		members, factors = append(members, i), append(factors, b.factor)
	}
	last, limbs := len(j.blocks)-1, len(j.working)
	if j.blocks[last].entries == j.Slots {
		return members, factors, nil
	}
	defer j.arena.mark()()
	w, mask := j.workers[0], j.arena.polys(limbs, j.n)
	slots := w.slots.at(0)
	for i, slot := range j.slotAt {
		if slots[i] = 0; int(slot) < j.blocks[last].entries {
			slots[i] = 1
		}
	}
	j.dither.fill(w.slots.at(1), j.blocks[last].position, forMask)
	j.encode(w, mask, slots, factors[last], w.slots.at(1), nil)
	members[last], factors[last] = last+1, 1
	return members, factors, j.each(2*limbs, func(_ *worker, i int) {
		l, masked := j.working[i%limbs], j.input(last+1, 0).at(i)
		l.ntt.Forward(masked, j.input(last, 0).at(i))
		l.MulVec(masked, masked, mask.at(i%limbs))
		l.ntt.Inverse(masked, masked, 1)
	})
}
