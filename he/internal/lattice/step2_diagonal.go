package lattice

import "github.com/winnow/winnow/he"

// A diagonalRun applies any code by diagonals. The slots fall into fold
// classes, one for each cell of a group, and fold rotations σ bring every entry
// through every class. An accumulator sums
//
//	σ(x) · σ(diagonal(group, σ)) · σ(weights(word))
//
// over the blocks and rotations. The sum of the slots in each class is a trace
// onto fold evenly spaced coefficients, so the server only picks those out.
// Only x is really rotated: in orbit order, the others are read at an offset.
type diagonalRun struct {
	*job
	*partLayout
	part   *he.Part
	tiling tiling
	cells  cellIndex
	orbit  orbit
	tracer tracer

	code, clearWeights clearTable
	// allLines is set if the code's table is small enough to load whole.
	allLines bool
	rotators []*rotator

	rotated   polys // by block, rotation, half and limb
	dithers   polys // of the diagonals, by block and rotation
	diagonals polys // by group, block, rotation and limb, with halos
	sums      polys // by word, group, half and limb
	// What rotated and diagonals hold, so that a later pass can keep it.
	rotatedFor   span
	diagonalsFor diagonalChunk

	// Shares of the progress: of one block in one accumulator, and of delivering one.
	productShare, deliveryShare float64

	factors *factors // nil unless the method is factored

	// Where groups are many, each worker takes whole ones, on a copy of the run
	// with diagonals of its own, which then never leave its cache.
	solos []diagonalRun
	solo  *worker // set in such a copy
}

type diagonalChunk struct {
	blocks, groups span
	word           int // whose weights are multiplied in, or noWord
}

const noWord = -1

// A pass is the rectangle of accumulators in diagonalRun.sums.
type pass struct{ groups, words span }

func (j *job) newDiagonalRun(part *he.Part, p *partLayout, cost partCost) *diagonalRun {
	r := &diagonalRun{job: j, partLayout: p, part: part, cells: newCellIndex(part), orbit: newOrbit(j.n, p.fold)}
	r.tiling = j.newTiling(p, part.Dense > 0 || len(part.Rows) > p.groups*p.fold/2)
	t, limbs := r.tiling, len(j.working)
	var products int64
	for _, blocks := range (span{0, len(j.blocks)}).chunks(t.blocks) {
		products += int64(blocks.len()) * int64(j.usedLines(part, blocks))
	}
	r.productShare = (1 - cost.packingShare()) / float64(max(1, products)) / float64(p.groups)
	r.deliveryShare = cost.packingShare() / float64(max(1, j.usedLines(part, span{0, len(j.blocks)}))*p.groups)

	lines := len(part.Rows) + part.Dense
	if r.allLines = lines <= j.memory.resident/2/(8*t.blocks*j.Slots); !r.allLines {
		lines = 0
		for _, groups := range (span{0, p.groups}).chunks(t.passGroups) {
			lines = max(lines, r.linesOf(groups).len())
		}
	}
	r.code = clearTable{source: part.Code, inNTTOrder: true, values: j.arena.polys(t.blocks*lines, j.Slots)}
	if part.Weights != nil {
		r.clearWeights = clearTable{source: part.Weights, inNTTOrder: p.method == diagonal, values: j.arena.polys(t.blocks*t.chunkWords, j.Slots)}
	}
	r.tracer = j.newTracer(p.width, r.orbit)
	r.rotators = j.newRotators()
	r.rotated = j.arena.polys(t.blocks*p.fold*2*limbs, j.n)
	r.dithers = j.arena.polys(t.blocks*p.fold, j.Slots)
	r.sums = j.arena.polys(t.passWords*t.passGroups*2*limbs, j.n)
	if p.method == factored {
		r.factors = r.newFactors()
	}
	perGroup := t.blocks * p.fold * limbs
	if t.chunkGroups == t.passGroups || t.passGroups < groupsPerSolo*len(j.workers) {
		r.diagonals = j.arena.polys(t.chunkGroups*perGroup, r.orbit.sizeWithHalo())
		return r
	}
	for _, w := range j.workers {
		solo := *r
		solo.solo, solo.diagonals = w, j.arena.polys(perGroup, r.orbit.sizeWithHalo())
		r.solos = append(r.solos, solo)
	}
	return r
}

// each is job.each, or a plain loop in a worker's own copy of the run.
func (r *diagonalRun) each(tasks int, do func(w *worker, task int)) error {
	if r.solo == nil {
		return r.job.each(tasks, do)
	}
	for task := range tasks {
		do(r.solo, task)
	}
	return nil
}

func (r *diagonalRun) linesOf(groups span) span {
	if r.allLines {
		return span{0, len(r.part.Rows) + r.part.Dense}
	}
	return r.cells.linesOf(span{groups.first * r.fold, groups.end * r.fold})
}

// sum returns an accumulator of a pass.
func (r *diagonalRun) sum(p pass, group, word int) polys {
	return r.sums.from(((word-p.words.first)*p.groups.len() + group - p.groups.first) * 2 * len(r.working))
}

func (r *diagonalRun) run() error {
	for _, groups := range (span{0, r.groups}).chunks(r.tiling.passGroups) {
		for _, words := range (span{0, r.words}).chunks(r.tiling.passWords) {
			if err := r.runPass(groups, words); err != nil {
				return err
			}
		}
	}
	return nil
}

// runPass takes each batch only through the words in which it has weights.
func (r *diagonalRun) runPass(groups, words span) error {
	begun := words.first
	for _, blocks := range (span{0, len(r.blocks)}).chunks(r.tiling.blocks) {
		p := pass{groups, span{words.first, min(words.end, r.usedLines(r.part, blocks))}}
		if p.words.len() <= 0 {
			continue
		}
		if blocks.first > 0 && p.words.end > begun { // only the first batch overwrites
			clear(r.sum(p, groups.first, begun).data[:(p.words.end-begun)*groups.len()*2*len(r.working)*r.sums.pitch])
		}
		begun = max(begun, p.words.end)
		if err := r.addBatch(p, blocks); err != nil {
			return err
		}
	}
	if groups.first == 0 {
		r.tree.addZero(r.workers[0], span{r.start(0, begun), r.start(0, words.end)})
	}
	return r.deliver(pass{groups, span{words.first, begun}})
}

func (r *diagonalRun) addBatch(p pass, blocks span) error {
	if err := r.rotate(blocks); err != nil {
		return err
	}
	if err := r.load(&r.code, blocks, r.linesOf(p.groups), len(r.part.Rows)); err != nil {
		return err
	}
	for _, words := range p.words.chunks(r.tiling.chunkWords) {
		if err := r.loadWeights(blocks, words); err != nil {
			return err
		}
		if r.solos != nil {
			err := r.each(p.groups.len(), func(w *worker, task int) {
				group := span{p.groups.first + task, p.groups.first + task + 1}
				solo := &r.solos[w.index]
				solo.code, solo.clearWeights = r.code, r.clearWeights
				_ = solo.addChunk(p, blocks, group, words) // its each never fails
			})
			if err != nil {
				return err
			}
			continue
		}
		for _, groups := range p.groups.chunks(r.tiling.chunkGroups) {
			if err := r.addChunk(p, blocks, groups, words); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *diagonalRun) loadWeights(blocks, words span) error {
	switch {
	case r.factors != nil:
		return r.encodeWeights(blocks, words)
	case r.part.Weights != nil:
		return r.load(&r.clearWeights, blocks, words, 0)
	}
	return nil
}

func (r *diagonalRun) addChunk(p pass, blocks, groups, words span) error {
	defer r.progress.advance(r.productShare * float64(blocks.len()*groups.len()*words.len()))
	if r.factors != nil {
		return r.addFactored(p, blocks, groups, words)
	}
	return r.addMerged(p, blocks, groups, words)
}

// deliver hands the finished accumulators of a pass to the tree.
func (r *diagonalRun) deliver(p pass) error {
	defer r.arena.mark()()
	limbs, shifts := len(r.working), 1
	if r.factors != nil {
		shifts = 2
	}
	scales := make([]uint64, limbs)
	for i, l := range r.working {
		scales[i] = l.Mul(r.toDigest.pre[i], l.undoShift(shifts))
	}
	tasks := p.groups.len() * p.words.len()
	return r.eachExtraction(r.newExtractors(1, 1), tasks, r.deliveryShare*float64(tasks), func(w *worker, x *extractor, task int) {
		group, word := p.groups.first+task%p.groups.len(), p.words.first+task/p.groups.len()
		sum, start := r.sum(p, group, word), r.start(group, word)
		clear(w.accumulator.data)
		for i, l := range r.working {
			points, out := sum.at(limbs+i), w.big.at(0)
			r.addC0(w, i, r.tracer.trace(i, out, sum.at(i), scales[i]), 0, start, r.width)
			if r.orbit.back != nil {
				copy(w.big.at(1), points) // in sequence, which memory serves faster
				r.orbit.back.Apply(out, w.big.at(1))
				points = out
			}
			l.ntt.Inverse(out, points, scales[i])
			r.toDigest.add(w.accumulator, 0, i, out)
		}
		x.extract(w, 0, 1, r.width, []int{start})
	})
}
