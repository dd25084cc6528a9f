package lattice

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/winnow/winnow/he"
)

// What a choice of fold pays for a larger digest, and for needing rotation keys.
const (
	secondsPerCoefficient = 1e-6
	secondsForRotating    = 1e-3
)

func checkSketch(s *he.Sketch) error {
	if s == nil || s.Length < 1 || len(s.Parts) == 0 {
		return fmt.Errorf("%w: an empty sketch", he.ErrParams)
	}
	for i := range s.Parts {
		if part := &s.Parts[i]; part.Cells() < 1 || part.Words < 1 || part.Cells() > maxCoefficients/part.Words {
			return fmt.Errorf("%w: part %d of the sketch has %d cells of %d words", he.ErrParams, i, part.Cells(), part.Words)
		}
	}
	return nil
}

// Schedule implements he.Scheme.
func (e *Engine) Schedule(s *he.Sketch) (he.Schedule, error) {
	if err := checkSketch(s); err != nil {
		return he.Schedule{}, err
	}
	top := len(e.Primes) - 1
	l, ok := e.cheapestLayout(s, maxFold)
	if ok && l.rotates() && e.workingLimbs(s, l) > e.rotationLimbs {
		l, ok = e.cheapestLayout(s, 1)
	}
	if !ok {
		return he.Schedule{}, fmt.Errorf("%w: the digest would have more than %d coefficients", he.ErrParams, maxCoefficients)
	}
	t := l.tolerance(s)
	l.c1Bits = e.c1Bits(t)
	needed := e.layoutBudget(s, l)
	if s.NoiseBudget > 0 && needed > s.NoiseBudget {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and NoiseBudget is %d", he.ErrNoise, needed, s.NoiseBudget)
	}
	if needed > e.bestBudget(top) {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and even a fresh ciphertext has at most %d under these parameters", he.ErrNoise, needed, max(0, e.bestBudget(top)))
	}
	schedule := he.Schedule{
		Layout: l.encode(), Bytes: e.finalSize(l), NoiseBudget: needed,
		FailureLog2: -float64(s.FailureBits), Batch: e.batch(s, t),
	}
	var names []string
	for i, p := range l.parts {
		schedule.Seconds += e.partSeconds(s, i, p, e.workingLimbs(s, l), schedule.Batch)
		if name := p.method.String(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	schedule.Seconds += e.importSeconds(e.workingLimbs(s, l)) * float64(e.blockCount(s))
	schedule.Method = strings.Join(names, "+")
	return schedule, nil
}

// batch returns enough blocks that packing them costs little beside the rest,
// and so few batches that shards can still be merged.
func (e *Engine) batch(s *he.Sketch, t tolerance) int {
	const leastBlocks, slotCoefficients, recordCoefficients = 64, 1 << 19, 1 << 21
	blocks := max(leastBlocks, slotCoefficients/e.n)
	if e.Packing != EntryPerSlot {
		blocks = max(leastBlocks, recordCoefficients/e.n)
	}
	return max(blocks, ceilDiv(e.blockCount(s), max(1, e.pieceLimit(t)/2)))
}

// cheapestLayout gives each part its fastest method and fold within the noise
// budget, or failing that its most frugal.
func (e *Engine) cheapestLayout(s *he.Sketch, foldLimit int) (*layout, bool) {
	// The tolerance depends on the layout only slightly, so take its least.
	t, blocks := newTolerance(maxCoefficients, s.FailureBits), e.blockCount(s)
	budget := e.availableBudget(s, len(e.Primes)-1)
	l := &layout{}
	for i := range s.Parts {
		methods, largestFold := e.methodsFor(&s.Parts[i])
		best, bestCost := e.newPartLayout(&s.Parts[i], methods[0], 1), math.Inf(1)
		for _, m := range methods {
			for fold := 1; fold <= min(largestFold, foldLimit); fold *= 2 {
				limbs := e.limbsNeeded(m, fold, blocks, t)
				if e.budgetNeeded(m, fold, blocks, t) > budget || fold > 1 && limbs > e.rotationLimbs {
					continue
				}
				p := e.newPartLayout(&s.Parts[i], m, fold)
				cost := e.partSeconds(s, i, p, limbs, e.batch(s, t)) + secondsPerCoefficient*float64(p.accumulators())*float64(p.width)
				if fold > 1 {
					cost += secondsForRotating
				}
				if cost < bestCost {
					best, bestCost = p, cost
				}
			}
		}
		l.parts = append(l.parts, best)
	}
	return l, l.place()
}

// availableBudget is what the ciphertexts at a level can be trusted to have.
func (e *Engine) availableBudget(s *he.Sketch, level int) int {
	if s.NoiseBudget > 0 {
		return min(s.NoiseBudget, e.bestBudget(level))
	}
	return e.usualBudget(level)
}

func (e *Engine) workingLimbs(s *he.Sketch, l *layout) (limbs int) {
	for _, p := range l.parts {
		limbs = max(limbs, e.limbsNeeded(p.method, p.fold, e.blockCount(s), l.tolerance(s)))
	}
	return limbs
}

func (e *Engine) layoutBudget(s *he.Sketch, l *layout) (budget int) {
	for _, p := range l.parts {
		budget = max(budget, e.budgetNeeded(p.method, p.fold, e.blockCount(s), l.tolerance(s)))
	}
	return budget
}

// fallBack turns every part that needs more than budget to its frugal method.
// The sums stay where they are.
func (e *Engine) fallBack(s *he.Sketch, l *layout, budget int) {
	for i, p := range l.parts {
		if e.budgetNeeded(p.method, p.fold, e.blockCount(s), l.tolerance(s)) > budget {
			l.parts[i].method = p.method.frugal()
		}
	}
}

// Needs is what a sketch asks of ciphertexts and keys.
type Needs struct {
	Level, MinLevel int
	RotationKeys    bool
}

// Needs returns what s asks for.
func (e *Engine) Needs(s *he.Sketch) (Needs, error) {
	l, err := e.layoutOf(s)
	if err != nil {
		return Needs{}, err
	}
	needs := Needs{Level: e.lowestLevel(e.usualBudget, e.layoutBudget(s, l)), RotationKeys: l.rotates()}
	e.fallBack(s, l, 0)
	needs.MinLevel = e.lowestLevel(e.bestBudget, e.layoutBudget(s, l))
	return needs, nil
}

// lowestLevel returns the lowest level that has the needed budget, or the top.
func (e *Engine) lowestLevel(budget func(level int) int, needed int) (level int) {
	for level < len(e.Primes)-1 && budget(level) < needed {
		level++
	}
	return level
}

// Check reports why s cannot be evaluated under keys on ciphertexts at level.
func (e *Engine) Check(s *he.Sketch, keys *Keys, level int) error {
	l, err := e.layoutOf(s)
	if err != nil {
		return err
	}
	if l.rotates() && keys.rotation == nil {
		return fmt.Errorf("%w: this plan needs the rotation keys: make the evaluation keys for it, or for any plan", he.ErrMissingKey)
	}
	planned := e.lowestLevel(e.usualBudget, e.layoutBudget(s, l))
	e.fallBack(s, l, 0)
	if needed, most := e.layoutBudget(s, l), e.bestBudget(level); needed > most {
		return fmt.Errorf("%w: at level %d at most %d bits of it are left, and the plan needs at least %d: leave level %d",
			he.ErrNoise, level, max(0, most), needed, cmp.Or(planned, 1))
	}
	return nil
}
