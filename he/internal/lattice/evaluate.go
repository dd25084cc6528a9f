package lattice

import (
	"context"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// A Ciphertext is (c0, c1) by limb, with c0 + c1·s = Scale·m/p + e modulo the
// primes of its level, as lattigo has it for both BFV and BGV.
type Ciphertext struct {
	Halves [2][][]uint64
	NTT    bool
	Scale  uint64
}

// A block is what is known of an imported ciphertext.
type block struct {
	position int
	entries  int // of the vector; fewer than the slots only in its last block
	// factor, modulo p, turns the imported message into the user's.
	factor uint64
}

// A job is one call of Evaluate.
type job struct {
	*Engine
	ctx    context.Context
	keys   *Keys
	sketch *he.Sketch
	arena  *arena

	working  []limb
	toDigest *modulusSwitch
	blocks   []block
	// inputs holds the blocks' coefficients, by block, half and limb.
	inputs polys

	team    *parallel.Team
	workers []*worker
	tree    *tree
	// report takes the share of the current part that is done.
	report func(done float64)
}

// A worker is the scratch space of one goroutine.
type worker struct {
	index       int
	big         polys // two polynomials of the user's ring
	slots       polys // one plaintext
	accumulator polys // c1 modulo the digest primes
	small       polys // for a key switch in the digest ring
}

// Evaluate implements he.Server, for blocks that passed Check.
func (e *Engine) Evaluate(ctx context.Context, s *he.Sketch, keys *Keys, blocks []he.Block[Ciphertext], run he.Run) ([]byte, error) {
	l, err := e.layoutOf(s)
	if err != nil {
		return nil, err
	}
	level := len(e.Primes) - 1
	for _, b := range blocks {
		level = min(level, len(b.Ciphertext.Halves[0])-1)
	}
	e.fallBack(s, l, e.availableBudget(s, level))
	limbs := e.workingLimbs(s, l)
	if limbs > maxWorkingLimbs || l.rotates() && limbs > e.rotationLimbs {
		return nil, fmt.Errorf("%w: the plan needs %d working primes, more than the keys cover", he.ErrParams, limbs)
	}

	lender, done := borrowArena()
	defer done()
	j := e.newJob(ctx, s, limbs, run.Threads, lender)
	defer j.team.Close()
	j.keys, j.toDigest = keys, newModulusSwitch(j.working, e.digest.basis())
	j.tree = newTree(keys, e.newSums(l))
	if err := j.importBlocks(blocks); err != nil {
		return nil, err
	}

	var before, all float64
	for i, p := range l.parts {
		all += e.partSeconds(s, i, p, limbs, len(blocks))
	}
	for i, p := range l.parts {
		share := e.partSeconds(s, i, p, limbs, len(blocks)) / all
		j.report = func(done float64) { run.Progress(min(1, before+share*done)) }
		if err := j.evaluatePart(&s.Parts[i], &p); err != nil {
			return nil, err
		}
		before += share
	}
	return j.tree.sums.encodePartial(), nil
}

// newJob returns a job whose team must be closed.
func (e *Engine) newJob(ctx context.Context, s *he.Sketch, limbs, threads int, lender *arena) *job {
	j := &job{Engine: e, ctx: ctx, sketch: s, arena: lender, team: parallel.NewTeam(threads), working: ownBasis(firstWorkingPrime, limbs, e.LogN)}
	for index := range max(1, threads) {
		j.workers = append(j.workers, &worker{
			index: index, big: lender.polys(2, e.n), slots: lender.polys(1, e.Slots),
			accumulator: lender.polys(e.digest.limbs, e.n),
			small:       lender.polys(2+e.digest.terms()*e.digest.limbs, e.digest.n),
		})
	}
	return j
}

func (j *job) evaluatePart(part *he.Part, p *partLayout) error {
	defer j.arena.mark()()
	switch p.method {
	case coefficients:
		return j.sumPowers(part, p)
	case records:
		return j.sumRecords(part, p)
	}
	return j.newDiagonalRun(part, p).run()
}

// each runs tasks on the job's workers.
func (j *job) each(tasks int, do func(w *worker, task int)) error {
	return j.team.For(j.ctx, tasks, func(w, task int) { do(j.workers[w], task) })
}

// input returns one half of an imported block, by limb.
func (j *job) input(block, half int) polys { return j.inputs.from((2*block + half) * len(j.working)) }

func (j *job) blockAt(position int) block {
	per := j.EntriesPerCiphertext()
	return block{position: position, entries: min(per, j.sketch.Length-position*per)}
}

// importBlocks rounds the ciphertexts onto the working primes.
func (j *job) importBlocks(blocks []he.Block[Ciphertext]) error {
	switches := map[int]*modulusSwitch{}
	for _, b := range blocks {
		limbs := len(b.Ciphertext.Halves[0])
		if switches[limbs] == nil {
			switches[limbs] = newModulusSwitch(j.userBasis(limbs-1), j.working)
		}
		// 1/p modulo Q is Q·k/p to within 1/p, where k = −1/Q modulo p.
		imported := j.blockAt(b.Position)
		imported.factor = j.plain.Mul(j.plain.neg(j.plain.product(switches[limbs].from)), j.plain.Inv(b.Ciphertext.Scale))
		j.blocks = append(j.blocks, imported)
	}
	j.inputs = j.arena.polys((len(blocks)+1)*2*len(j.working), j.n) // and room for a masked copy
	return j.each(2*len(blocks), func(w *worker, task int) {
		ciphertext := blocks[task/2].Ciphertext
		residues, dst, scaled := ciphertext.Halves[task%2], j.input(task/2, task%2), w.big.at(0)
		s := switches[len(residues)]
		clear(dst.data[:len(j.working)*dst.pitch])
		for i, l := range s.from {
			if ciphertext.NTT {
				l.ntt.Inverse(scaled, residues[i], s.pre[i])
			} else {
				l.MulScalar(scaled, residues[i], s.pre[i])
			}
			s.add(dst, 0, i, scaled)
		}
	})
}
