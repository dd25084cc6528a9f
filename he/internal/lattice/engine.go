package lattice

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/winnow/winnow/he"
)

// The ring degrees that an Engine serves.
const (
	MinLogN = 10
	MaxLogN = 16
)

// Packing says what a plaintext holds.
type Packing int

// The packings.
const (
	EntryPerSlot Packing = iota
	RecordInSlots
	RecordInCoefficients
)

// A Prime is a modulus and the root of unity that orders its NTT.
type Prime struct{ Q, Psi uint64 }

// Params are a user's parameters, which the caller has checked.
type Params struct {
	LogN      int
	Primes    []Prime // of the ciphertext modulus, with 2N-th roots
	Plaintext Prime   // with a root of order 2·Slots
	Slots     int
	// Generator orders the slots: slot k of the first half is the plaintext's
	// value at Psi^(Generator^k), and slot k of the second at its inverse. It
	// is 3 or 5 modulo 8.
	Generator int
	Form      Form
	Packing   Packing
	// SecretVariance and ErrorDeviation describe the distributions that the
	// parameters declare.
	SecretVariance, ErrorDeviation float64
	// MaxModulusBits is the largest modulus that is secure at this degree.
	MaxModulusBits int
	// Parties, if above 1, each hold a term of the secret, of those distributions.
	Parties int
}

// An Engine evaluates sketches under one set of parameters. It is safe for
// concurrent use.
type Engine struct {
	Params
	n, gap int // gap is the distance between a plaintext's coefficients
	plain  limb
	// slotAt[i] is the slot at position i of the plaintext's NTT.
	slotAt []uint32
	// positions is the inverse of slotAt.
	positions []uint32
	// locators[slot] is the inverse of the root at which slot evaluates.
	locators []uint64

	user   []func() limb
	digest digestRing
	// rotationLimbs is how many working primes the rotation keys cover.
	rotationLimbs int
	memory        memoryLimits
	// private is the engine of private sketches, unless e's own ring is roomy.
	private *Engine
	// checked is the last answer of needsOf, which Check asks for every block.
	checked atomic.Pointer[checkedSketch]
}

// New returns the engine for params.
func New(params Params) (*Engine, error) {
	if params.Parties = max(1, params.Parties); params.Parties > 1 {
		params.SecretVariance = float64(params.Parties) * math.Exp2(float64(spreadOf(params.SecretVariance)))
	}
	if params.SecretVariance > MaxSecretVariance {
		return nil, fmt.Errorf("%w: the secrets of %d parties add up to more than a deviation of 32", he.ErrParams, params.Parties)
	}
	e := &Engine{Params: params, n: 1 << params.LogN, memory: defaultMemory}
	e.gap = e.n / e.Slots
	for _, prime := range params.Primes {
		if slices.Contains(ownPrimes[:], prime.Q) {
			return nil, fmt.Errorf("%w: the prime %d is one of Winnow's own: choose another", he.ErrParams, prime.Q)
		}
		e.user = append(e.user, sync.OnceValue(func() limb { return newLimb(prime.Q, params.LogN, prime.Psi) }))
	}
	p := params.Plaintext
	if slices.Contains(ownPrimes[:], p.Q) {
		return nil, fmt.Errorf("%w: the plaintext modulus %d is one of Winnow's own primes: choose another", he.ErrParams, p.Q)
	}
	e.plain = newLimb(p.Q, log2(e.Slots), p.Psi)
	e.orderSlots()

	// Stored keys depend on these rules, so they use integers alone.
	plainBits := bits.Len64(p.Q)
	twoMultiplications := 3*plainBits + params.LogN + 22
	const floodBits = 60
	roomy := e.withRing(newRoomyRing(plainBits, params.LogN, params.Parties), twoMultiplications+floodBits)
	if params.Parties > 1 {
		return roomy, nil
	}
	e = e.withRing(newDigestRing(plainBits, params.LogN), twoMultiplications)
	e.private = roomy
	return e, nil
}

// withRing returns an engine whose rotation keys have about some bits of modulus.
func (e *Engine) withRing(r digestRing, rotationBits int) *Engine {
	return &Engine{
		Params: e.Params, n: e.n, gap: e.gap, plain: e.plain, slotAt: e.slotAt, positions: e.positions, locators: e.locators,
		user: e.user, memory: e.memory, digest: r,
		rotationLimbs: min(ceilDiv(rotationBits, primeBits), e.MaxModulusBits/primeBits-1, maxWorkingLimbs),
	}
}

// serving returns the engine for a sketch, and its keys, which are nil if keys lack them.
func (e *Engine) serving(s *he.Sketch, keys *Keys) (*Engine, *Keys) {
	switch {
	case s == nil || s.PrivacyBits == 0 || e.private == nil:
		return e, keys
	case keys == nil || keys.private == nil:
		return e.private, nil
	}
	return e.private, keys.private()
}

func (e *Engine) orderSlots() {
	slots, half, step := e.Slots, e.Slots/2, e.Generator%(2*e.Slots)
	e.slotAt, e.locators = make([]uint32, slots), make([]uint64, slots)
	root, inverse := e.Plaintext.Psi, e.plain.Inv(e.Plaintext.Psi)
	for k, exponent := 0, 1; k < half; k, exponent = k+1, int(int64(exponent)*int64(step)%int64(2*slots)) {
		at := positionOf(exponent, slots)
		e.slotAt[at], e.slotAt[slots-1-at] = uint32(k), uint32(half+k)
		e.locators[k], e.locators[half+k] = inverse, root
		root, inverse = e.plain.Pow(root, uint64(step)), e.plain.Pow(inverse, uint64(step))
	}
	e.positions = inverseOrder(e.slotAt)
}

// Locator implements he.Locators.
func (e *Engine) Locator(slot int) uint64 { return e.locators[slot] }

// Slot implements he.Locators, by a discrete logarithm taken a bit at a time.
func (e *Engine) Slot(locator uint64) (int, bool) {
	if locator >= e.plain.Q || e.plain.Pow(locator, uint64(e.Slots)) != e.plain.Q-1 {
		return 0, false
	}
	exponent, step := 0, e.Plaintext.Psi // until locator · ψ^exponent = 1
	for bit := 1; bit <= e.Slots; bit *= 2 {
		if e.plain.Pow(locator, uint64(e.Slots/bit)) != 1 {
			exponent, locator = exponent+bit, e.plain.Mul(locator, step)
		}
		step = e.plain.Mul(step, step)
	}
	return int(e.slotAt[positionOf(exponent, e.Slots)]), true
}

// EntriesPerCiphertext returns he.Info's Slots.
func (e *Engine) EntriesPerCiphertext() int {
	if e.Packing == EntryPerSlot {
		return e.Slots
	}
	return 1
}

func (e *Engine) blockCount(s *he.Sketch) int { return ceilDiv(s.Length, e.EntriesPerCiphertext()) }

func (e *Engine) userBasis(level int) []limb {
	basis := make([]limb, level+1)
	for i := range basis {
		basis[i] = e.user[i]()
	}
	return basis
}

// modulusLog2 returns log2 of the ciphertext modulus at a level.
func (e *Engine) modulusLog2(level int) (sum float64) {
	for _, prime := range e.Primes[:level+1] {
		sum += math.Log2(float64(prime.Q))
	}
	return sum
}
