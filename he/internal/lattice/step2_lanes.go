package lattice

import "github.com/winnow/winnow/he"

// sumLanes serves stripes that are not shifted. A lane is one of the classes that
// a trace sums, so a block costs one product for each word, and no rotation.
func (j *job) sumLanes(part *he.Part, p *partLayout) error {
	members := make([]span, p.groups) // of each group, among the job's blocks
	for i, b := range j.blocks {
		group := &members[b.position/part.Stripes.Group]
		if group.len() == 0 {
			group.first = i
		}
		group.end = i + 1
	}
	limbs, extractors := len(j.working), j.newWideExtractors(p.width)
	var scratch []polys
	for range j.workers {
		scratch = append(scratch, j.arena.polys(3*limbs, j.n))
	}
	return j.eachReported(p.accumulators(), 1, func(w *worker, task int) {
		group, word := task%p.groups, task/p.groups
		start, sum, multiplier := p.start(group, word), scratch[w.index], scratch[w.index].from(2*limbs)
		if members[group].len() == 0 || word >= j.usedLines(part, members[group]) {
			j.tree.addZero(w, span{start, start + p.width})
			return
		}
		clear(sum.data[:2*limbs*sum.pitch])
		for member := members[group].first; member < members[group].end; member++ {
			b, bySlot := j.blocks[member], w.slots.at(1)
			fillLine(bySlot[:b.entries], part.Stripes.Weights, word, b.position*j.Slots)
			clear(bySlot[b.entries:])
			j.toNTTOrder(w.slots.at(0), bySlot)
			j.dither.fill(w.slots.at(1), b.position, forWeights)
			j.encode(w, multiplier, w.slots.at(0), b.factor, w.slots.at(1), nil)
			for i := range 2 * limbs {
				l, product := j.working[i%limbs], w.big.at(0)
				l.ntt.Forward(product, j.input(member, 0).at(i))
				l.MulVec(product, product, multiplier.at(i%limbs))
				l.Add(sum.at(i), sum.at(i), product)
			}
		}
		clear(w.accumulator.data)
		for i, l := range j.working {
			l.ntt.Inverse(sum.at(i), sum.at(i), j.toDigest.pre[i])
			j.addC0(w, i, sum.at(i), 0, start, p.width)
			l.ntt.Inverse(sum.at(limbs+i), sum.at(limbs+i), j.toDigest.pre[i])
			j.toDigest.add(w.accumulator, 0, i, sum.at(limbs+i))
		}
		extractors[w.index].extractWide(w, start, p.width)
	})
}

// fillLine sets dst to a line of weights from an entry on, or to ones if there
// are none.
func fillLine(dst []uint64, weights he.Table, line, firstEntry int) {
	if weights != nil && len(dst) > 0 {
		weights.Fill([][]uint64{dst}, line, firstEntry)
		return
	}
	for i := range dst {
		dst[i] = 1
	}
}
