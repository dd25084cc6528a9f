package kernel

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"

	"github.com/winnow/winnow/internal/isa"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// paths lists every path that this processor runs, plain Go first.
func paths() []isa.Level { return []isa.Level{isa.Go, isa.AVX2, isa.AVX512, isa.IFMA}[:isa.Best()+1] }

// primeBelow returns the greatest prime below bound that is 1 modulo step, or 0.
func primeBelow(bound, step uint64) uint64 {
	for q := (bound-2)/step*step + 1; q > 2; q -= step {
		if number(q).ProbablyPrime(0) {
			return q
		}
	}
	return 0
}

// drawPrime draws an odd prime below 2^maxBits, often at the edge of an engine.
func drawPrime(t *rapid.T, maxBits int) uint64 {
	size := rapid.OneOf(rapid.IntRange(2, maxBits), rapid.SampledFrom([]int{50, min(51, maxBits), maxBits})).Draw(t, "bits")
	top := uint64(1) << size
	bound := rapid.OneOf(rapid.Just(top), rapid.Uint64Range(top/2+2, top)).Draw(t, "bound")
	return primeBelow(bound, 2)
}

// A filler makes residues modulo q.
type filler func(r *rand.Rand, q uint64) uint64

func uniform(r *rand.Rand, q uint64) uint64 { return r.Uint64N(q) }

var fillers = []filler{
	uniform,
	func(r *rand.Rand, q uint64) uint64 {
		return [...]uint64{0, 1, q / 2, q/2 + 1, q - 2, q - 1}[r.IntN(6)] % q
	},
	func(r *rand.Rand, q uint64) uint64 { return (q - 1) * r.Uint64N(2) },
	func(_ *rand.Rand, q uint64) uint64 { return q - 1 },
	func(*rand.Rand, uint64) uint64 { return 0 },
}

func (f filler) residues(seed uint64, n int, q uint64) []uint64 {
	r := rand.New(rand.NewPCG(seed, q))
	skew := r.IntN(8) // so that every alignment occurs
	v := make([]uint64, skew+n)[skew:]
	for i := range v {
		v[i] = f(r, q)
	}
	return v
}

func drawResidues(t *rapid.T, n int, q uint64) []uint64 {
	f := fillers[rapid.IntRange(0, len(fillers)-1).Draw(t, "filler")]
	return f.residues(rapid.Uint64().Draw(t, "seed"), n, q)
}

func number(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func residue(x *big.Int, q uint64) uint64 { return new(big.Int).Mod(x, number(q)).Uint64() }

func product(a, b uint64) *big.Int { return new(big.Int).Mul(number(a), number(b)) }

func expectEqual(t rapid.TB, what string, p isa.Level, q uint64, got, want []uint64) {
	t.Helper()
	if slices.Equal(got, want) {
		return
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("%s on %v modulo %d: element %d of %d is %d, want %d", what, p, q, i, len(want), got[i], want[i])
		}
	}
	t.Fatalf("%s on %v: length %d, want %d", what, p, len(got), len(want))
}

func TestPathNamesTheBestPath(t *testing.T) {
	if got := NewModulus(17).path.String(); got != isa.Best().String() {
		t.Errorf("a new modulus runs %q, but Path is %q", got, isa.Best().String())
	}
}

func TestMisusePanics(t *testing.T) {
	for _, p := range paths() {
		m, v := newModulus(12289, p), make([]uint64, 2048)
		short, one := v[:1023], []int{0}
		ntt := NewNTT(m, 10, rootOfUnity(m, 10))
		dot := func(change func(*Dot)) func() {
			d := Dot{Out: make([]uint64, 32), X: v[:16], Y: v[:16], XAt: one, YAt: one, OutPair: 8, OutCol: 16, XPair: 8, YCol: 8, Cols: 2, Len: 8}
			m.Dot(&d)
			change(&d)
			return func() { m.Dot(&d) }
		}
		combine := func(change func(*Combine)) func() {
			c := Combine{Out: make([]uint64, 32), X: v[:16], Scalars: v[:2], XAt: one, OutCol: 16, Cols: 2, Len: 16}
			m.Combine(&c)
			change(&c)
			return func() { m.Combine(&c) }
		}
		const huge = int(^uint(0) >> 1)
		for name, misuse := range map[string]func(){
			"even modulus":      func() { NewModulus(4) },
			"large modulus":     func() { NewModulus(1<<62 + 135) },
			"wrong root":        func() { NewNTT(m, 10, rootOfUnity(m, 9)) },
			"Add":               func() { m.Add(v[:1024], v, short) },
			"Sub":               func() { m.Sub(v[:1024], short, v) },
			"MulVec":            func() { m.MulVec(v[:1024], v, short) },
			"HalfDifference":    func() { m.HalfDifference(v[:1024], v, short) },
			"MulScalar":         func() { m.MulScalar(v[:1024], short, 1) },
			"Lift":              func() { m.Lift(v[:1024], short, 3) },
			"AddLifted":         func() { m.AddLifted(v[:1024], short, 3, 1) },
			"Digit":             func() { m.Digit(v[:1024], short, 0, 0, 4) },
			"Digit width":       func() { m.Digit(v, v, 0, 0, 15) },
			"Forward":           func() { ntt.Forward(v, short) },
			"Inverse":           func() { ntt.Inverse(short, v, 1) },
			"Apply from":        func() { newPermutation([]uint32{7, 6, 5, 4, 3, 2, 1, 0}, p).Apply(v[8:], v[:7]) },
			"Apply to":          func() { newPermutation(make([]uint32, 8), p).Apply(v[:7], v[8:]) },
			"Dot modulus":       func() { newModulus(1<<61-1, p).Dot(&Dot{XAt: one, YAt: one}) },
			"Dot Out":           dot(func(d *Dot) { d.Out = d.Out[:31] }),
			"Dot X":             dot(func(d *Dot) { d.XAt = []int{1} }),
			"Dot Y":             dot(func(d *Dot) { d.YAt = []int{1} }),
			"Dot before X":      dot(func(d *Dot) { d.XPair = -1 }),
			"Dot overflow":      dot(func(d *Dot) { d.XAt = []int{huge} }),
			"Dot wrapping step": dot(func(d *Dot) { d.Cols, d.OutCol, d.YCol = 5, 0, huge/2+1 }),
			"Dot no terms":      dot(func(d *Dot) { d.XAt, d.YAt = nil, nil }),
			"Dot many terms":    dot(func(d *Dot) { d.XAt, d.YAt = make([]int, MaxTerms+1), make([]int, MaxTerms+1) }),
			"Dot unequal terms": dot(func(d *Dot) { d.XAt = []int{0, 0} }),
			"Dot Len":           dot(func(d *Dot) { d.Len = 4 }),
			"Combine Out":       combine(func(c *Combine) { c.OutCol++ }),
			"Combine X":         combine(func(c *Combine) { c.XAt = []int{1} }),
			"Combine Scalars":   combine(func(c *Combine) { c.Scalars = c.Scalars[:1] }),
		} {
			if !panics(misuse) {
				t.Errorf("%s on %v did not panic", name, p)
			}
		}
	}
}

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

func TestNothingAllocates(t *testing.T) {
	for _, p := range paths() {
		m, v := newModulus(12289, p), make([]uint64, 1024)
		ntt, permutation := NewNTT(m, 10, rootOfUnity(m, 10)), newPermutation(make([]uint32, 8), p)
		if n := testing.AllocsPerRun(3, func() {
			var a, out [16 * 16]uint64 // these must stay on the stack
			m.Add(out[:], a[:], a[:])
			m.Sub(out[:], a[:], a[:])
			m.MulVec(out[:], a[:], a[:])
			m.HalfDifference(out[:], a[:], a[:])
			m.MulScalar(out[:], a[:], 3)
			m.Lift(out[:], a[:], 1<<61-1)
			m.AddLifted(out[:], a[:], 17, 3)
			m.Digit(out[:], a[:], 1, 2, 3)
			m.Dot(&Dot{Out: out[:], X: a[:], Y: a[:], XAt: []int{0}, YAt: []int{8}, OutPair: 8, Cols: 1, Len: 8})
			m.Combine(&Combine{Out: out[:], X: a[:], Scalars: a[:], XAt: []int{0}, OutCol: 16, Cols: 16, Len: 16})
			permutation.Apply(out[:], a[:])
			ntt.Forward(v, v)
			ntt.Inverse(v, v, 1)
		}); n != 0 {
			t.Errorf("%v allocations on %v", n, p)
		}
	}
}

func randomResidues(n int, q uint64) []uint64 { return filler(uniform).residues(1, n, q) }
