package lattice

import (
	"slices"

	"github.com/winnow/winnow/he/internal/kernel"
)

// A ringSwitch is the key switch of one job. Equal ciphertexts in many shards
// would give each the same error, which would add up in step. So it switches
// c1 + u for a seeded, uniform u, and takes off what u alone switches to.
type ringSwitch struct {
	decomposer       // which adds u
	ofDither   polys // by half and limb
}

func (j *job) newRingSwitch() (*ringSwitch, error) {
	d := j.keys.switching
	s := &ringSwitch{decomposer: *d, ofDither: j.arena.polys(2*d.limbs, d.n)}
	s.halves = nil
	defer j.arena.mark()()
	digits := j.arena.polys(d.terms()*d.limbs, d.n)
	for i, l := range d.primes {
		draw, err := j.dither.digest.Codomain(l.Q)
		if err != nil {
			return nil, err
		}
		u := make([]uint64, d.n)
		draw.Fill(u, uint64(j.blocks[0].position), 0) // no other piece has that block
		d.split(digits, i, u)
		s.halves = append(s.halves, u) // to which split has added them
	}
	terms := slices.Repeat(digits.offsets(d.terms(), d.limbs), j.n/d.n)
	for i, l := range d.primes {
		j.keys.ring.multiply(l, i, kernel.Dot{Out: s.ofDither.from(i).data, OutPair: d.limbs * s.ofDither.pitch, Y: digits.from(i).data, YAt: terms, Cols: 1})
	}
	return s, nil
}

// An extractor switches accumulators to the digest ring. With k = N/N′, the
// coefficients of c1·s at offset, offset + k, … are Σ_r s_r · U(offset − r),
// where s_r is the r-th residue class of the secret and U(m) is the coefficients
// of c1 at m, m + k, …. The key replaces each s_r by the digest's secret.
type extractor struct {
	job        *job
	decomposer *decomposer
	digits     polys // by m, term and limb
	terms      []int
	leaves     polys // by leaf, half and limb
	shared     bool  // by all workers
}

// newExtractors returns one for each worker, for up to count offsets that lie
// step apart.
func (j *job) newExtractors(count, step int) (all []*extractor) {
	r, classes := j.ringSwitch.digestRing, j.n/j.digest.n
	count = min(count, max(1, classes/step))
	for range j.workers {
		x := &extractor{
			job: j, decomposer: &j.ringSwitch.decomposer,
			digits: j.arena.polys((classes+(count-1)*step)*r.terms()*r.limbs, r.n), leaves: j.arena.polys(count*2*r.limbs, r.n),
		}
		for class := range classes {
			for term := range r.terms() {
				x.terms = append(x.terms, ((classes-1-class)*r.terms()+term)*r.limbs*x.digits.pitch)
			}
		}
		all = append(all, x)
	}
	return all
}

// eachExtraction is eachReported, for tasks that end in an extraction. The last few
// would leave workers idle, so they run in turn, and the workers share each.
func (j *job) eachExtraction(extractors []*extractor, tasks int, share float64, do func(w *worker, x *extractor, task int)) error {
	alone, each := tasks-tasks%len(j.workers), share/float64(max(1, tasks))
	err := j.eachReported(alone, each*float64(alone), func(w *worker, task int) { do(w, extractors[w.index], task) })
	extractors[0].shared = true
	for task := alone; task < tasks && err == nil; task++ {
		do(j.workers[0], extractors[0], task)
		j.progress.advance(each)
		err = j.ctx.Err()
	}
	extractors[0].shared = false
	return err
}

// each runs tasks on w, or on all workers if they share the extraction.
func (x *extractor) each(w *worker, tasks int, do func(w *worker, task int)) {
	if x.shared {
		_ = x.job.each(tasks, do) // eachExtraction reports the context's end
		return
	}
	for task := range tasks {
		do(w, task)
	}
}

// switchRings switches w.accumulator to x.leaves, at count offsets.
func (x *extractor) switchRings(w *worker, offset, step, count int) {
	d, accumulator := x.decomposer, w.accumulator
	classes, each := x.job.n/d.n, d.terms()*d.limbs
	x.each(w, classes+(count-1)*step, func(w *worker, m int) {
		for i, l := range d.primes {
			gatherNegacyclic(l, w.small.at(0), accumulator.at(i), offset-(classes-1)+m, classes)
			d.split(x.digits.from(m*each), i, w.small.at(0))
		}
	})
	x.each(w, d.limbs*d.n/pointsPerTask, func(_ *worker, task int) {
		i, first := task%d.limbs, task/d.limbs*pointsPerTask
		x.job.keys.ring.multiplyPoints(d.primes[i], i, span{first, first + pointsPerTask}, kernel.Dot{
			Out: x.leaves.from(i).data, OutPair: d.limbs * x.leaves.pitch, OutCol: 2 * d.limbs * x.leaves.pitch,
			Y: x.digits.from(i).data, YAt: x.terms, YCol: step * each * x.digits.pitch, Cols: count,
		})
	})
}

// extract switches w.accumulator at one offset for each of starts, and gives
// the tree the results, as leaves of width coefficients at those starts.
func (x *extractor) extract(w *worker, offset, step, width int, starts []int) {
	// Offsets that lie a whole round of classes apart read one ciphertext, which a
	// monomial moves.
	d, round := x.decomposer, max(1, x.job.n/x.decomposer.n/step)
	x.switchRings(w, offset, step, min(round, len(starts)))
	x.each(w, min(round, len(starts)), func(w *worker, class int) {
		node := x.leaves.from(class * 2 * d.limbs)
		for i := range 2 * d.limbs {
			d.primes[i%d.limbs].Sub(node.at(i), node.at(i), x.job.ringSwitch.ofDither.at(i))
		}
		for leaf := class; leaf < len(starts); leaf += round {
			own := node
			if leaf+round < len(starts) { // the tree overwrites its leaf
				own = w.leaf
				for i := range 2 * d.limbs {
					copy(own.at(i), node.at(i))
					d.primes[i%d.limbs].MulVec(node.at(i), node.at(i), x.job.keys.overX.at(i%d.limbs))
				}
			}
			x.job.tree.add(w, own, span{starts[leaf], starts[leaf] + width})
		}
	})
}

// newWideExtractors are for extractWide.
func (j *job) newWideExtractors(width int) []*extractor {
	return j.newExtractors(max(1, width/j.digest.n), j.n/width)
}

// extractWide extracts an accumulator of any width. One that is wider than the
// digest ring goes as its residue classes.
func (x *extractor) extractWide(w *worker, start, width int) {
	starts := make([]int, max(1, width/x.decomposer.n))
	for class := range starts {
		starts[class] = start + reverse(class, len(starts))*x.decomposer.n
	}
	x.extract(w, 0, x.job.n/width, width/len(starts), starts)
}

// addC0 adds working limb i of an accumulator's c0, scaled for j.toDigest, to
// the digest: width evenly spaced coefficients, the first at offset. They need
// no key, so they bypass the tree.
func (j *job) addC0(w *worker, i int, c0 []uint64, offset, start, width int) {
	wanted := w.big.at(1)[:width]
	gatherNegacyclic(j.working[i], wanted, c0, offset, len(c0)/width)
	for k := range wanted {
		if other := reverse(k, width); other > k {
			wanted[k], wanted[other] = wanted[other], wanted[k]
		}
	}
	j.toDigest.add(j.tree.sums.c0, start, i, wanted)
}
