package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
)

// A bucketRun sums shifted stripes, at a cost that does not depend on how many
// buckets they fill. A stripe's term is its block, rotated and masked. Scalars
// combine the terms into one accumulator for each power, and a trace sums each
// bucket.
//
// A shift is a rotation of the block, which the stripes of a block share, and then
// a turn of the accumulator. Turns wait for the digest's ring, where the tree's
// keys make them cheaply: see step2_shifts.go.
type bucketRun struct {
	*job
	*partLayout
	shape   *he.Stripes
	rotated polys // by stripe.rotated, half and limb
	tracer  tracer

	// The pass: a line of weights, and the powers to take of it.
	line   int
	powers span

	terms        polys    // by member, half and limb
	scalarDither []uint64 // by member
	combiners    []*combiner
	termShare    float64 // of the progress, for one term in one pass
}

const powersPerTask = 12

// termsHeld returns how many terms are combined at once. More take a further ring
// switch.
func (e *Engine) termsHeld(limbs int) int { return max(1, e.memory.resident/(16*limbs*e.n)) }

func (j *job) sumBuckets(part *he.Part, p *partLayout, cost partCost) error {
	r := &bucketRun{job: j, partLayout: p, shape: part.Stripes, tracer: j.newTracer(p.fold, orbit{})}
	stripes := r.shiftedStripes()
	if err := r.rotateFor(stripes, cost.rotating/cost.total()); err != nil {
		return err
	}
	perPass := r.shape.Powers
	if p.method == maskedBuckets {
		perPass = 1
	}
	used, terms := make([]int, len(j.blocks)), 0.0
	for block := range used {
		used[block] = j.usedLines(part, span{block, block + 1})
	}
	for _, s := range stripes {
		terms += float64(used[s.block] * r.shape.Powers / perPass)
	}
	r.termShare = (1 - cost.rotating/cost.total()) / max(1, terms)
	held := min(j.termsHeld(len(j.working)), largestTurnGroup(stripes))
	r.terms, r.scalarDither = j.arena.polys(held*2*len(j.working), j.n), make([]uint64, held)
	r.combiners = j.newCombiners(min(powersPerTask, perPass), j.newExtractors(1, 1))
	for _, c := range r.combiners {
		// The masks are dithered, so the ring switch need not be.
		c.inputs, c.dithers, c.decomposer = r.terms, r.scalarDither, j.keys.switching
	}
	for word := 0; word < p.words; word += perPass {
		r.line, r.powers = word/r.shape.Powers, span{word % r.shape.Powers, word%r.shape.Powers + perPass}
		if stripes = slices.DeleteFunc(stripes, func(s stripe) bool { return used[s.block] <= r.line }); len(stripes) == 0 {
			j.tree.addZero(j.workers[0], span{p.start(0, word), p.start(0, p.words)})
			break
		}
		if err := r.pass(stripes); err != nil {
			return err
		}
	}
	return nil
}

func (r *bucketRun) startOf(power int) int { return r.start(0, r.line*r.shape.Powers+power) }

// leaf returns the one for a power, among those of the pass.
func (r *bucketRun) leaf(leaves polys, power int) polys {
	return leaves.from((power - r.powers.first) * 2 * r.digest.limbs)
}

func (r *bucketRun) newLeaves() polys {
	leaves := r.arena.polys(r.powers.len()*2*r.digest.limbs, r.digest.n)
	clear(leaves.data)
	return leaves
}

func (r *bucketRun) pass(stripes []stripe) error {
	defer r.arena.mark()()
	leaves := r.newLeaves()
	if err := r.addTurned(leaves, stripes, log2(r.fold)-1); err != nil {
		return err
	}
	return r.each(r.powers.len(), func(w *worker, task int) {
		start := r.startOf(r.powers.first + task)
		r.tree.add(w, r.leaf(leaves, r.powers.first+task), span{start, start + r.width})
	})
}

// addTurned adds to leaves the sums of stripes, whose turns agree above a level,
// turned by the levels up to it.
func (r *bucketRun) addTurned(leaves polys, stripes []stripe, level int) error {
	if level < log2(r.rotations) || len(stripes) == 0 {
		for members := range slices.Chunk(stripes, len(r.scalarDither)) {
			if err := r.addMembers(leaves, members); err != nil {
				return err
			}
		}
		return nil
	}
	split := slices.IndexFunc(stripes, func(s stripe) bool { return s.turns>>level&1 == 1 })
	if split < 0 {
		return r.addTurned(leaves, stripes, level-1)
	}
	if err := r.addTurned(leaves, stripes[:split], level-1); err != nil {
		return err
	}
	defer r.arena.mark()()
	others := r.newLeaves()
	if err := r.addTurned(others, stripes[split:], level-1); err != nil {
		return err
	}
	return r.each(r.powers.len(), func(w *worker, task int) {
		r.tree.addTurned(w, r.leaf(leaves, r.powers.first+task), r.leaf(others, r.powers.first+task), level)
	})
}

// addMembers adds to leaves the sums of stripes that have the same turns.
func (r *bucketRun) addMembers(leaves polys, members []stripe) error {
	if err := r.each(len(members), func(w *worker, i int) { r.makeTerm(w, i, members[i]) }); err != nil {
		return err
	}
	chunks := r.powers.chunks(powersPerTask)
	return r.eachReported(len(chunks), r.termShare*float64(len(members)), func(w *worker, task int) {
		c, powers := r.combiners[w.index], chunks[task]
		c.members, c.scalars = c.members[:0], make([][]uint64, powers.len())
		for i, s := range members {
			c.members = append(c.members, i)
			scalar := uint64(1)
			if r.method == buckets {
				scalar = r.plain.Pow(s.locator, uint64(powers.first+1))
			}
			for k := range c.scalars {
				c.scalars[k], scalar = append(c.scalars[k], scalar), r.plain.Mul(scalar, s.locator)
			}
		}
		c.combine(0, r.fold)
		for k := range c.scalars {
			for i := range r.working {
				r.addC0(w, i, c.sums.at(k*len(r.working) + i)[:r.fold], 0, r.startOf(powers.first+k), r.width)
			}
		}
		c.combine(1, r.n)
		for k := range c.scalars {
			c.selectC1(k)
			c.switchRings(w, 0, 1, 1)
			leaf := r.leaf(leaves, powers.first+k)
			for i := range 2 * r.digest.limbs {
				c.decomposer.primes[i%r.digest.limbs].Add(leaf.at(i), leaf.at(i), c.leaves.at(i))
			}
		}
	})
}

// makeTerm sets a member's term: all of c1, and of c0 the coefficients that the
// trace keeps, already turned.
func (r *bucketRun) makeTerm(w *worker, member int, s stripe) {
	b, limbs := r.blocks[s.block], len(r.working)
	term, slots, factor := r.terms.from(member*2*limbs), w.slots.at(0), b.factor
	clear(slots)
	for _, lane := range []int{0, r.fold / 2} {
		first := r.shape.Entry(s.index, lane, r.Slots)
		weights := w.slots.at(1)[:max(0, min(r.fold/2, b.entries-first))]
		fillLine(weights, r.shape.Weights, r.line, b.position*r.Slots+first)
		for i, weight := range weights {
			slots[positionOf(int(uint32(2*reverse(int(r.positions[first+i]), r.Slots)+1)*s.moves%uint32(2*r.Slots)), r.Slots)] = weight
		}
	}
	if r.method == buckets {
		r.dither.fillAt(r.scalarDither[member:][:1], b.position, forScalar, s.index)
	} else {
		factor = r.plain.Mul(factor, r.plain.Pow(s.locator, uint64(r.powers.first+1)))
	}
	r.dither.fillAt(w.slots.at(1), b.position, forMask, s.index)
	r.encode(w, term.from(limbs), slots, factor, w.slots.at(1), nil)
	for i, l := range r.working {
		c0, c1, rotated := w.big.at(0), term.at(limbs+i), r.rotated.from(s.rotated*2*limbs)
		l.MulVec(c0, c1, rotated.at(i))
		to := 0
		for _, v := range r.tracer.trace(i, w.big.at(1), c0, 1) {
			if to >= r.fold {
				v = l.neg(v)
			}
			term.at(i)[to&(r.fold-1)], to = v, (to+s.turn)&(2*r.fold-1)
		}
		l.MulVec(c1, c1, rotated.at(limbs+i))
		l.ntt.Inverse(c1, c1, 1)
	}
}
