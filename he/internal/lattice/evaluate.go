package lattice

import (
	"context"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// A job is one call of Evaluate.
type job struct {
	*Engine
	ctx    context.Context
	keys   *Keys
	sketch *he.Sketch
	arena  *arena
	dither dither

	working  []limb
	toDigest *modulusSwitch
	blocks   []block
	// inputs holds the blocks' coefficients, by block, half and limb.
	inputs polys

	team       *parallel.Team
	workers    []*worker
	ringSwitch *ringSwitch
	tree       *tree
	progress   *progress
}

// A worker is the scratch space of one goroutine.
type worker struct {
	index       int
	big         polys // two polynomials of the user's ring
	slots       polys // one plaintext, and its dither
	accumulator polys // c1 modulo the digest primes
	leaf        polys // a node of the tree
	small       polys // for a key switch in the digest ring
}

// Evaluate implements he.Server, for blocks that passed Check.
func (e *Engine) Evaluate(ctx context.Context, s *he.Sketch, keys *Keys, blocks []he.Block[Ciphertext], run he.Run) ([]byte, error) {
	e, keys = e.serving(s, keys)
	m, err := e.modelOf(s)
	if err != nil {
		return nil, err
	}
	lowest, highest := len(e.Primes)-1, 0
	for _, b := range blocks {
		lowest, highest = min(lowest, b.Ciphertext.level()), max(highest, b.Ciphertext.level())
	}
	if keys == nil {
		return nil, e.Check(s, keys, lowest)
	}
	m.spread, m.primes = keys.spread, highest+1
	if keys.rotation == nil {
		m.layout.dropShiftRotations()
	}
	m.fallBack(m.availableBudget(s.NoiseBudget, lowest))
	// Schedule leaves room for the frugal methods under any secret. A stored plan
	// may have left less, and still runs, with all the primes that there are.
	l := m.layout
	limbs := min(m.limbs(), e.mostLimbs(l))
	if e.digest.roomy { // where noise that is too large would go unnoticed
		if err := e.Check(s, keys, lowest); err != nil {
			return nil, err
		}
		if limbs < m.limbs() {
			return nil, fmt.Errorf("%w: under these keys, the plan's noise cannot be hidden: plan again", he.ErrNoise)
		}
	}

	lender, done := borrowArena()
	defer done()
	j, err := e.newJob(ctx, s, s.Seed, limbs, run.Threads, lender)
	if err != nil {
		return nil, err
	}
	defer j.team.Close()
	j.keys, j.toDigest = keys, newModulusSwitch(j.working, e.digest.basis())
	j.tree = newTree(keys, e.newSums(l, false))
	j.tree.sums.pieces = e.pieceWeight(m.tail, keys)

	importing := e.importSeconds(limbs) * float64(len(blocks))
	costs, all := make([]partCost, len(l.parts)), importing
	for i, p := range l.parts {
		costs[i] = e.batchCost(&s.Parts[i], p, limbs, len(blocks), m.blocks == 1)
		all += costs[i].total()
	}
	j.progress = &progress{ctx: ctx, report: run.Progress, part: importing / all}
	if err := j.importBlocks(blocks); err != nil {
		return nil, err
	}
	if j.ringSwitch, err = j.newRingSwitch(); err != nil {
		return nil, err
	}
	for i, p := range l.parts {
		j.progress.part = costs[i].total() / all
		if err := j.evaluatePart(&s.Parts[i], &p, costs[i]); err != nil {
			return nil, err
		}
	}
	if l.compact != nil && keys.sharing != nil && e.outputs(l) > 1 {
		if err := j.shareMasks(keys.sharing()); err != nil {
			return nil, err
		}
	}
	if s.PrivacyBits > 0 {
		j.conceal(m.tail.flood)
	}
	return j.tree.sums.encodePartial(), nil
}

// newJob returns a job whose team must be closed.
func (e *Engine) newJob(ctx context.Context, s *he.Sketch, seed [32]byte, limbs, threads int, lender *arena) (*job, error) {
	d, err := e.newDither(seed)
	if err != nil {
		return nil, err
	}
	j := &job{
		Engine: e, ctx: ctx, sketch: s, arena: lender, dither: d,
		team: parallel.NewTeam(threads), working: ownBasis(firstWorkingPrime, limbs, e.LogN),
	}
	for index := range max(1, threads) {
		j.workers = append(j.workers, &worker{
			index: index, big: lender.polys(2, e.n), slots: lender.polys(2, e.Slots),
			accumulator: lender.polys(e.digest.limbs, e.n), leaf: lender.polys(2*e.digest.limbs, e.digest.n),
			small: lender.polys(2+e.digest.terms()*e.digest.limbs, e.digest.n),
		})
	}
	return j, nil
}

func (j *job) evaluatePart(part *he.Part, p *partLayout, cost partCost) error {
	defer j.arena.mark()()
	switch p.method {
	case coefficients:
		return j.sumPowers(part, p)
	case records:
		return j.sumRecords(part, p)
	case buckets, maskedBuckets:
		return j.sumBuckets(part, p, cost)
	case lanewise:
		return j.sumLanes(part, p)
	}
	return j.newDiagonalRun(part, p, cost).run()
}

// each runs tasks on the job's workers.
func (j *job) each(tasks int, do func(w *worker, task int)) error {
	return j.team.For(j.ctx, tasks, func(w, task int) { do(j.workers[w], task) })
}
