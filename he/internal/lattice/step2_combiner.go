package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// A combiner takes sums of imported blocks times scalars modulo p, a few sums
// at a time. It works on coefficients, so it needs no transform.
type combiner struct {
	*job
	*extractor
	worker *worker
	// inputs are the job's, unless the method has made its own.
	inputs polys
	// members are the blocks to sum, and scalars has a line of their factors
	// for each sum.
	members []int
	scalars [][]uint64

	// dithers has one for each block, and zero for the masked copy, whose scalars
	// are 0 or 1.
	dithers []uint64

	sums               polys // one half of each sum, by limb
	shifted, u, lifted []uint64
	at                 []int
}

// fewCoefficients of c0 are quicker to sum one by one than all of c0 is.
const fewCoefficients = 16

func (j *job) newCombiners(sums int, extractors []*extractor) (all []*combiner) {
	dithers := make([]uint64, len(j.blocks)+1)
	for i, b := range j.blocks {
		j.dither.fill(dithers[i:i+1], b.position, forScalar)
	}
	for i, w := range j.workers {
		all = append(all, &combiner{job: j, extractor: extractors[i], worker: w, inputs: j.inputs, dithers: dithers, sums: j.arena.polys(sums*len(j.working), j.n)})
	}
	return all
}

// lift returns the scalars of some members modulo working prime i, times scale.
func (c *combiner) lift(i int, members span, scale uint64) []uint64 {
	c.shifted, c.u = c.shifted[:0], c.u[:0]
	for _, line := range c.scalars {
		c.shifted = append(c.shifted, line[members.first:members.end]...)
		for _, block := range c.members[members.first:members.end] {
			c.u = append(c.u, c.dithers[block])
		}
	}
	c.plain.Add(c.shifted, c.shifted, c.u)
	l := c.working[i]
	c.lifted = append(c.lifted[:0], c.shifted...)
	c.liftDithered(l, c.lifted, c.shifted, c.u)
	l.MulScalar(c.lifted, c.lifted, l.Mul(scale, c.toDigest.pre[i]))
	return c.lifted
}

// combine fills c.sums with some coefficients of one half of the sums, ready for
// c.toDigest.
func (c *combiner) combine(half, length int) {
	const membersPerCall = 128
	limbs := len(c.working)
	if len(c.members) == 0 {
		clear(c.sums.data)
	}
	tiles := span{0, length}.chunks(length)
	if c.shared {
		tiles = span{0, length}.chunks(2 * pointsPerTask)
	}
	for _, members := range (span{0, len(c.members)}).chunks(membersPerCall) {
		c.at = c.at[:0]
		for _, block := range c.members[members.first:members.end] {
			c.at = append(c.at, (2*block+half)*limbs*c.inputs.pitch)
		}
		for i, l := range c.working {
			scalars := c.lift(i, members, l.undoShift(1))
			c.extractor.each(c.worker, len(tiles), func(_ *worker, tile int) {
				first := tiles[tile].first
				l.Combine(&kernel.Combine{
					Out: c.sums.from(i).data[first:], OutCol: limbs * c.sums.pitch, X: c.inputs.from(i).data[first:], XAt: c.at,
					Scalars: scalars, Cols: len(c.scalars), Len: tiles[tile].len(), Accumulate: members.first > 0,
				})
			})
		}
	}
}

// deliverC0 gives the digest width coefficients of c0 of each sum, the first at
// its offset.
func (c *combiner) deliverC0(offsets, starts []int, width int) {
	limbs := len(c.working)
	if width > fewCoefficients {
		c.combine(0, c.n)
		for sum, start := range starts {
			for i := range limbs {
				c.addC0(c.worker, i, c.sums.at(sum*limbs+i), offsets[sum], start, width)
			}
		}
		return
	}
	var buffers [2][fewCoefficients]uint64
	total, term := buffers[0][:width], buffers[1][:width]
	for i, l := range c.working {
		scalars := c.lift(i, span{0, len(c.members)}, 1)
		for sum, start := range starts {
			clear(total)
			for m, block := range c.members {
				gatherNegacyclic(l, term, c.input(block, 0).at(i), offsets[sum], c.n/width)
				for k, v := range term {
					total[k] = l.plus(total[k], l.Mul(v, scalars[sum*len(c.members)+m]))
				}
			}
			c.addC0(c.worker, i, total, 0, start, width)
		}
	}
}

// selectC1 readies one of the combined sums for extraction.
func (c *combiner) selectC1(sum int) {
	clear(c.worker.accumulator.data)
	for i := range c.working {
		c.toDigest.add(c.worker.accumulator, 0, i, c.sums.at(sum*len(c.working)+i))
	}
}
