package lattice

import (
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
	m := e.cheapestLayout(s)
	if m == nil {
		return he.Schedule{}, fmt.Errorf("%w: the digest would have more than %d coefficients", he.ErrParams, maxCoefficients)
	}
	needed, most := m.budget(), e.bestBudget(len(e.Primes)-1)
	if s.NoiseBudget > 0 && needed > s.NoiseBudget {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and NoiseBudget is %d", he.ErrNoise, needed, s.NoiseBudget)
	}
	if needed > most {
		return he.Schedule{}, fmt.Errorf("%w: the plan needs %d bits of it, and even a fresh ciphertext has at most %d under these parameters", he.ErrNoise, needed, max(0, most))
	}
	l, limbs := m.layout, m.limbs()
	schedule := he.Schedule{
		Layout: l.encode(), Bytes: e.finalSize(l), NoiseBudget: needed,
		FailureLog2: -float64(s.FailureBits), Batch: m.batch(),
		Seconds: e.importSeconds(limbs) * float64(m.blocks),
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

// batch returns enough blocks that packing them costs little beside the rest,
// and so few batches that shards can still be merged.
func (m *noiseModel) batch() int {
	const leastBlocks, slotCoefficients, recordCoefficients = 64, 1 << 19, 1 << 21
	blocks := max(leastBlocks, slotCoefficients/m.n)
	if m.Packing != EntryPerSlot {
		blocks = max(leastBlocks, recordCoefficients/m.n)
	}
	return max(blocks, ceilDiv(m.blocks, m.pieceLimit(m.tail)/2))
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
		methods, largestFold := e.methodsFor(&s.Parts[i])
		parts, bestCost := slices.Clone(best.layout.parts), math.Inf(1)
		for _, method := range methods {
			for fold := 1; fold <= largestFold; fold *= 2 {
				parts[i] = e.newPartLayout(&s.Parts[i], method, fold)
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
	l.c1Bits = e.c1Bits(l.total, s.FailureBits)
	return e.newNoiseModel(e.blockCount(s), s.FailureBits, l)
}

// cost is the time of part i, with the prices of its size and its keys.
func (m *noiseModel) cost(s *he.Sketch, i int) float64 {
	p := m.layout.parts[i]
	cost := m.partSeconds(s, i, p, m.limbsOf(p), m.batch()) + secondsPerCoefficient*float64(p.accumulators())*float64(p.width)
	if p.fold > 1 {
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
