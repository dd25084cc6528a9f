package lattice

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// What a choice of fold pays for a larger digest, and for needing rotation keys.
const (
	secondsPerCoefficient = 1e-6
	secondsForRotating    = 1e-3
)

func (e *Engine) checkSketch(s *he.Sketch) error {
	if s == nil || s.Length < 1 || s.PrivacyBits < 0 || len(s.Parts) == 0 {
		return fmt.Errorf("%w: an empty sketch", he.ErrParams)
	}
	for i := range s.Parts {
		part := &s.Parts[i]
		if part.Cells() < 1 || part.Words < 1 || part.Cells() > maxCoefficients/part.Words {
			return fmt.Errorf("%w: part %d of the sketch has %d cells of %d words", he.ErrParams, i, part.Cells(), part.Words)
		}
		if part.Stripes != nil && !e.fitsStripes(part, e.blockCount(s)) {
			return fmt.Errorf("%w: the stripes of part %d of the sketch do not fit its cells and words", he.ErrParams, i)
		}
	}
	return nil
}

func (e *Engine) fitsStripes(part *he.Part, blocks int) bool {
	s := part.Stripes
	if s.Width < lanes || s.Width > e.EntriesPerCiphertext() || s.Width&(s.Width-1) != 0 || s.Group < 1 {
		return false
	}
	if s.Shift != nil && (s.Group < blocks || s.Powers < 1 || part.Words%s.Powers != 0) {
		return false
	}
	return int64(part.Cells()) == int64(ceilDiv(blocks, s.Group))*int64(s.Width)
}

// Schedule implements he.Scheme. keys is nil, or those that will evaluate s.
func (e *Engine) Schedule(s *he.Sketch, keys *Keys) (he.Schedule, error) {
	e, _ = e.serving(s, nil)
	if err := e.checkSketch(s); err != nil {
		return he.Schedule{}, err
	}
	m := e.cheapestLayout(s)
	if m == nil {
		return he.Schedule{}, fmt.Errorf("%w: the digest would have more than %d coefficients", errs.ErrTooLarge, maxCoefficients)
	}
	if err := m.canHide(s); err != nil {
		return he.Schedule{}, err
	}
	needed, most := m.budget(), m.mostBudget(s.NoiseBudget, len(e.Primes)-1)
	if s.NoiseBudget > 0 && needed > s.NoiseBudget {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and NoiseBudget is %d", he.ErrNoise, needed, s.NoiseBudget)
	}
	if needed > most || m.limbs() > maxWorkingLimbs {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and even a fresh ciphertext has at most %d under these parameters", he.ErrNoise, needed, max(0, most))
	}
	m = m.compacted(s)
	l, limbs := m.layout, m.limbs()
	size := func(shared bool) int { return int(min(e.finalSize(l, shared), wire.MaxBody)) }
	schedule := he.Schedule{
		Layout: l.encode(), NoiseBudget: m.budget(), FailureLog2: -float64(s.FailureBits), Batch: m.batch(limbs),
		Bytes:   size(l.compact != nil && (keys == nil || keys.sharing != nil || e.digest.roomy)),
		Seconds: e.importSeconds(limbs) * float64(m.blocks), Slowdown: slowdown(), DistanceLog2: -float64(s.PrivacyBits),
	}
	if l.compact != nil {
		schedule.Version1Bytes = size(false)
	}
	var names []string
	for i, p := range l.parts {
		schedule.Seconds += e.partSeconds(s, i, p, limbs, schedule.Batch)
		if name := p.method.String(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	schedule.Method = strings.Join(names, "+")
	return schedule, nil
}

// compacted returns m with the smallest compact form that takes no more working
// primes, no higher level, and at most one more bit of budget. If there is none,
// it returns m.
func (m *noiseModel) compacted(s *he.Sketch) *noiseModel {
	if m.outputs(m.layout) == 1 || m.digest.roomy {
		return m
	}
	budget, limbs := m.budget(), m.limbs()
	if budget < m.availableBudget(s.NoiseBudget, m.lowestLevel(m.usualBudget, budget)) || budget < s.NoiseBudget {
		budget++
	}
	for eighths := m.leastEighths(); eighths <= min(maxEighths, 8*(m.c0Bits()+1)); eighths++ {
		l := *m.layout
		l.compact = &compactForm{c0: newRadix(eighths)}
		l.compact.c1Bits = m.c1Bits(sharedC1Share * m.compactTail(m.tail, l.compact, m.blocks).variance())
		if c := m.newNoiseModel(s, &l); c.budget() <= budget && c.limbs() <= limbs && c.fitsKeys() == m.fitsKeys() && m.gainsByCompact(&l) {
			return c
		}
	}
	return m
}

// batch returns enough blocks that packing them costs little beside the rest,
// and so few batches that shards can still be merged.
func (m *noiseModel) batch(limbs int) int {
	const leastBlocks, slotCoefficients, recordCoefficients, stripeCoefficients = 64, 1 << 19, 1 << 21, 1 << 20
	blocks := max(leastBlocks, slotCoefficients/m.n)
	if m.Packing != EntryPerSlot {
		blocks = max(leastBlocks, recordCoefficients/m.n)
	}
	for _, p := range m.layout.parts {
		switch {
		case p.method.shifts(): // all the rotations of a batch are held at once
			blocks = min(max(blocks, stripeCoefficients/m.n), max(1, 2*m.termsHeld(limbs)/min(p.rotations, m.Slots/p.fold)))
		case p.method == lanewise: // every batch pays for the size of the sums
			blocks = max(blocks, p.cells/m.n)
		}
	}
	return max(blocks, ceilDiv(m.blocks, max(1, m.tail.pieces/2)))
}

// cheapestLayout starts from the most frugal layout, and gives each part in turn
// the fastest method and fold that the noise allows. It returns nil if the sums
// fit no digest.
func (e *Engine) cheapestLayout(s *he.Sketch) *noiseModel {
	var parts []partLayout
	for i := range s.Parts {
		methods, _ := e.methodsFor(&s.Parts[i])
		parts = append(parts, e.newPartLayout(&s.Parts[i], methods[0], 1))
	}
	best := e.newLayout(s, parts)
	if best == nil {
		return nil
	}
	budget := best.availableBudget(s.NoiseBudget, len(e.Primes)-1)
	for i := range slices.Backward(s.Parts) { // payloads, the dearest, come last
		methods, mostRotations := e.methodsFor(&s.Parts[i])
		parts, bestCost := slices.Clone(best.layout.parts), math.Inf(1)
		for _, method := range methods {
			for rotations := 1; rotations <= mostRotations; rotations *= 2 {
				parts[i] = e.newPartLayout(&s.Parts[i], method, rotations)
				if m := e.newLayout(s, parts); m != nil {
					if cost := m.cost(s, i); cost < bestCost && m.budget() <= budget && m.fitsKeys() {
						best, bestCost = m, cost
					}
				}
			}
		}
	}
	return best
}

// newLayout places a copy of parts, or returns nil if they fit no digest.
func (e *Engine) newLayout(s *he.Sketch, parts []partLayout) *noiseModel {
	l := &layout{parts: slices.Clone(parts)}
	if !l.place() {
		return nil
	}
	l.c1Bits = e.c1Bits(c1Share * roughVariance(l.total, s.FailureBits))
	if e.digest.roomy {
		l.compact = e.floodForm(*l, s)
	}
	return e.newNoiseModel(s, l)
}

// cost is the time of part i, with the prices of its size and its keys.
func (m *noiseModel) cost(s *he.Sketch, i int) float64 {
	p := m.layout.parts[i]
	limbs := m.limbsOf(p)
	cost := m.partSeconds(s, i, p, limbs, m.batch(limbs)) + secondsPerCoefficient*float64(p.accumulators())*float64(p.width)
	if p.rotations > 1 {
		cost += secondsForRotating
	}
	return cost
}

// fitsKeys reports whether there are working primes enough for the layout, and
// for its frugal form under a secret that is wider than declared.
func (m *noiseModel) fitsKeys() bool {
	most, widest := m.mostLimbs(m.layout), *m
	widest.spread = maxSpread
	return !slices.ContainsFunc(m.layout.parts, func(p partLayout) bool {
		frugal := p
		frugal.method = p.method.frugal()
		return m.limbsOf(p) > most || widest.limbsOf(frugal) > most
	})
}
