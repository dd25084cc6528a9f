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
	// whose ring switches share their transforms.
	cellsPerTask, shared := 12, 1
	if len(members) == 1 && j.gap <= j.n/j.digest.n {
		cellsPerTask, shared = 32, 32
	}
	combiners := j.newCombiners(cellsPerTask, j.newExtractors(shared, j.gap))
	tasks := span{0, part.Dense}.chunks(cellsPerTask)
	return j.eachReported(len(tasks), 1, func(w *worker, task int) {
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
		together := shared > 1
		for i := range cells.len() {
			exponent := part.Powers.Exponent(cells.first+i) % (2 * j.Slots)
			offsets, starts = append(offsets, exponent*j.gap), append(starts, p.start(cells.first+i, 0))
			together = together && offsets[i] == offsets[0]+i*j.gap && slices.Equal(c.scalars[i], c.scalars[0])
		}
		c.deliverC0(offsets, starts, p.width)
		if together {
			c.scalars = c.scalars[:1]
		}
		c.combine(1, j.n)
		for sum, starts := range slices.Collect(slices.Chunk(starts, len(starts)/len(c.scalars))) {
			c.selectC1(sum)
			c.extract(w, offsets[sum], j.gap, p.width, starts)
		}
	})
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
