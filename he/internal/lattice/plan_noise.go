package lattice

import (
	"math"

	"github.com/winnow/winnow/he"
)

// This file bounds the noise of step 2, for any errors and weights that are fixed
// before the seed. docs/noise.md derives it.

const (
	// A budget of b bits leaves the errors of a plaintext's coefficients a root
	// mean square of 2^−b/budgetDeviations half-steps. Those of a record are
	// each at most 2^−b too.
	budgetDeviations = 4
	// No ciphertext has less noise than a fresh symmetric one.
	leastDeviation = 3.2
	// One that was just rescaled keeps less than this of its earlier noise.
	rescaledDeviation = 512
)

// A noiseModel prices the parts of one layout.
type noiseModel struct {
	*Engine
	layout *layout
	// tail is for outputs with masks of their own, and compact for the compact form,
	// if the layout has one. The bound holds for both.
	tail, compact tail
	blocks        int
	// What the server knows better than the planner: the secret's spread, and
	// how many primes the ciphertexts have.
	spread spread
	primes int
}

func (e *Engine) newNoiseModel(s *he.Sketch, l *layout) *noiseModel {
	m := &noiseModel{Engine: e, layout: l, blocks: e.blockCount(s), spread: spreadOf(e.SecretVariance), primes: len(e.Primes)}
	if e.digest.roomy {
		m.tail = e.floodTail(l, s)
		m.compact = m.tail
	} else if m.tail = e.newTail(l, s.FailureBits); l.compact != nil {
		m.compact = e.compactTail(m.tail, l.compact, m.blocks)
	}
	return m
}

func (m *noiseModel) tailOf(shared bool) tail {
	if shared {
		return m.compact
	}
	return m.tail
}

func (m *noiseModel) stripes(p partLayout) float64 {
	return float64(m.blocks) * float64(m.Slots/p.fold)
}

// allowed returns the variance that a tail leaves for a part's products.
func (m *noiseModel) allowed(t tail, p partLayout) float64 {
	if p.method.shifts() {
		t.packing += m.turnsVariance(p, min(m.blocks, t.pieces))
	}
	switch p.method {
	case factored:
		return t.twoProducts(float64(m.blocks))
	case buckets: // a scalar is half of a complex number
		return t.twoProducts(m.stripes(p) / 2)
	}
	return t.oneProduct()
}

// toleratedLog2 returns log2 of the largest error, in half-steps, that a part
// can take in every block: its Euclidean norm over the plaintext's coefficients,
// or for records its largest one.
func (m *noiseModel) toleratedLog2(p partLayout) float64 {
	dithered := float64(m.plain.Q) * float64(m.plain.Q) / 4 // a coefficient's variance proxy
	gain := float64(m.blocks) * float64(p.rotations) * dithered
	switch p.method {
	case factored:
		gain *= float64(m.Slots) * dithered
	case buckets:
		gain = m.stripes(p) * dithered * dithered
	case maskedBuckets:
		gain = m.stripes(p) * dithered
	}
	allowed := m.allowed(m.tail, p)
	if m.layout.compact != nil {
		allowed = min(allowed, m.allowed(m.compact, p))
	}
	const none = 0x1p-1000 // which asks for more working primes than there are
	return (math.Log2(max(allowed, none)) - math.Log2(gain)) / 2
}

// userShare returns how much of a part's tolerance an error takes that leaves
// some budget.
func (m *noiseModel) userShare(p partLayout, budget int) float64 {
	norm := math.Sqrt(float64(m.Slots)) / budgetDeviations
	if p.method == records {
		norm = 1
	}
	return norm * math.Exp2(-m.toleratedLog2(p)-float64(budget))
}

// limbsBeside returns how many working primes keep our own error in the rest.
func (m *noiseModel) limbsBeside(p partLayout, userShare float64) int {
	return int(math.Ceil((math.Log2(m.ownError(p)/(1-userShare)) + m.stepLog2() - m.toleratedLog2(p)) / primeLog2))
}

// budgetOf returns the noise budget that a part spends: the least that will do,
// or one bit more where that saves a working prime. It is the planner's figure,
// whatever the server knows.
func (m *noiseModel) budgetOf(p partLayout) int {
	planned := *m
	planned.spread, planned.primes = spreadOf(m.SecretVariance), len(m.Primes)
	budget := int(math.Floor(math.Log2(m.userShare(p, 0)))) + 1
	if share := m.userShare(p, budget); share > 0.99 || planned.limbsBeside(p, share) > planned.limbsBeside(p, share/2) {
		budget++
	}
	return budget
}

// limbsOf returns the working primes that a part needs.
func (m *noiseModel) limbsOf(p partLayout) int {
	return m.limbsBeside(p, m.userShare(p, m.budgetOf(p)))
}

// ownError bounds what importing and rotating add to a block, in the norm of
// toleratedLog2 and in units of the working modulus. Every rounding errs by a
// half in each coefficient, in the direction that the secret amplifies most.
func (m *noiseModel) ownError(p partLayout) float64 {
	n, variance := float64(m.n), m.spread.variance()
	if p.method == records {
		return float64(m.primes) * (1 + n*math.Sqrt(variance)) / 2
	}
	rounding := math.Sqrt(n) * (1 + math.Sqrt(peakRatio*n*variance)) / 2
	if p.rotations == 1 {
		return float64(m.primes) * rounding
	}
	// The chains of rotations have 0 to h − 1 steps, and 1 to h. A diagonal sum takes
	// them all, and a stripe may take the longest.
	h := float64(p.rotations / 2)
	meanSteps, rootMeanSquare, errors := h/2, math.Sqrt((2*h*h+1)/6), float64(m.blocks)
	if p.method.shifts() {
		meanSteps, rootMeanSquare, errors = h, h, errors*2*h
	}
	keyed := m.tail.keyExcess(errors) * meanSteps * float64(m.rotationLimbs) * n / 4 * float64(m.Slots) * m.digest.errorVariance()
	return (float64(m.primes)+rootMeanSquare)*rounding + math.Sqrt(keyed)
}

// budget returns the noise budget that the layout spends.
func (m *noiseModel) budget() (budget int) {
	for _, p := range m.layout.parts {
		budget = max(budget, m.budgetOf(p))
	}
	return budget
}

// limbs returns the working primes that the layout needs.
func (m *noiseModel) limbs() (limbs int) {
	for _, p := range m.layout.parts {
		limbs = max(limbs, m.limbsOf(p))
	}
	return limbs
}

// fallBack turns to its frugal method every part that needs more than budget, or
// more working primes than there are. The sums stay where they are.
func (m *noiseModel) fallBack(budget int) {
	for i, p := range m.layout.parts {
		if m.budgetOf(p) > budget || m.limbsOf(p) > m.mostLimbs(m.layout) {
			m.layout.parts[i].method = p.method.frugal()
		}
	}
}

// mostLimbs returns how many working primes can serve a layout.
func (e *Engine) mostLimbs(l *layout) int {
	if l.rotates() {
		return e.rotationLimbs
	}
	return maxWorkingLimbs
}

// stepLog2 returns log2 of the number of half-steps in a modulus.
func (e *Engine) stepLog2() float64 { return math.Log2(2 * float64(e.plain.Q)) }

// budgetAt returns the noise budget of a ciphertext at a level, given log2 of the
// size of its error, in the norm that defines budgets.
func (e *Engine) budgetAt(level int, sizeLog2 float64) int {
	return int(math.Floor(e.modulusLog2(level) - e.stepLog2() - sizeLog2))
}

func (e *Engine) bestBudget(level int) int {
	return e.budgetAt(level, math.Log2(budgetDeviations*leastDeviation))
}

// usualBudget is what a ciphertext has that is fresh or just rescaled. The
// noisiest is encrypted under a public key with no special prime, which leaves
// e·u + e₀ + e₁·s for a u like the secret.
func (m *noiseModel) usualBudget(level int) int {
	deviation := m.ErrorDeviation * math.Sqrt(1+2*float64(m.n)*m.spread.variance())
	// A sample's norm strays from its expectation, and its largest value more so.
	deviation *= 1 + 8/math.Sqrt(float64(m.Slots))
	if m.Packing != EntryPerSlot {
		deviation *= 2.5
	}
	return m.budgetAt(level, math.Log2(budgetDeviations*max(deviation, rescaledDeviation)))
}

// availableBudget is what ciphertexts at a level can be trusted to have, if the
// user declared a budget or else 0.
func (m *noiseModel) availableBudget(declared, level int) int {
	if declared > 0 {
		return min(declared, m.bestBudget(level))
	}
	return m.usualBudget(level)
}

// mostBudget is the most that a plan may need at a level. Too little gives an error
// when the sums are opened, unless it only spoils a flood. So that gets no benefit of
// the doubt.
func (m *noiseModel) mostBudget(declared, level int) int {
	if m.digest.roomy {
		return m.availableBudget(declared, level)
	}
	return m.bestBudget(level)
}
