package fieldlanes_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"filippo.io/edwards25519/field"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/elgamal/internal/ifmatest"
	"github.com/winnow/winnow/internal/isa"
)

const width = fieldlanes.Width

var prime = new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 255), big.NewInt(19))

func Example() {
	e, pool := fieldlanes.Best(), make([]fieldlanes.Element, 1)
	var twelve, square field.Element
	var b fieldlanes.Batch
	e.Fill(&b, twelve.Mult32(twelve.One(), 12))
	e.Square(&b, &b, fieldlanes.Width)
	b.Scatter(pool, &fieldlanes.Places{}, 1)
	e.Get(&square, &pool[0])
	fmt.Println(square.Bytes()[0])
	// Output: 144
}

// A form says, apart from the package's own code, what an engine's limbs mean.
type form struct {
	limbs int
	// value returns what a limb adds to its element.
	value func(limb int, word uint64) *big.Int
	// draw returns a limb of an operand, most often at a bound.
	draw func(r *rand.Rand, limb int, kind int) uint64
	// isReduced reports whether a product may have this limb.
	isReduced func(limb int, word uint64) bool
}

var integers = form{
	limbs: 5,
	value: func(limb int, word uint64) *big.Int {
		return new(big.Int).Lsh(new(big.Int).SetUint64(word), uint(51*limb))
	},
	draw: func(r *rand.Rand, _, kind int) uint64 {
		return [...]uint64{1<<52 - 1, 0, 1<<51 - 1, 1<<51 - 19, 1<<52 - 1 - r.Uint64N(1<<20), r.Uint64N(1 << 52)}[kind]
	},
	isReduced: func(_ int, word uint64) bool { return word < 1<<52 },
}

func unit(limb int) float64 { return math.Ldexp(1, (85*limb+1)/2) }

func largestFloat(limb int) float64 { return unit(limb+1) / 2 * (1 + 0x1p-26) }

var floats = form{
	limbs: 6,
	value: func(_ int, word uint64) *big.Int {
		x, _ := big.NewFloat(math.Float64frombits(word)).Int(nil)
		return x
	},
	draw: func(r *rand.Rand, limb, kind int) uint64 {
		most := 3 * largestFloat(limb) / unit(limb)
		near := most - float64(r.IntN(1<<20))
		return math.Float64bits(unit(limb) * math.Trunc([...]float64{most, 0, -most, -near, near, most * (2*r.Float64() - 1)}[kind]))
	},
	isReduced: func(limb int, word uint64) bool {
		x := math.Float64frombits(word)
		return math.Abs(x) <= largestFloat(limb) && math.Mod(x, unit(limb)) == 0
	},
}

func forEngines(t *testing.T, test func(*testing.T, *fieldlanes.Engine, form)) {
	for _, e := range ifmatest.Engines(".") {
		t.Run(e.Name, func(t *testing.T) { test(t, e, map[bool]form{false: integers, true: floats}[e.Name == "avx2"]) })
	}
}

func (f form) read(x fieldlanes.Element) (value *big.Int, reduced bool) {
	value, reduced = new(big.Int), true
	for limb, word := range x[:f.limbs] {
		value.Add(value, f.value(limb, word))
		reduced = reduced && f.isReduced(limb, word)
	}
	return value.Mod(value, prime), reduced
}

// batch has lanes whose limbs are all of one kind, and lanes of mixed kinds.
func (f form) batch(r *rand.Rand) (b fieldlanes.Batch) {
	for lane := range width {
		kind, mixed := r.IntN(6), r.IntN(2) == 0
		for limb := range f.limbs {
			if b[limb][lane] = f.draw(r, limb, kind); mixed {
				kind = r.IntN(6)
			}
		}
	}
	return b
}

func laneOf(b *fieldlanes.Batch, lane int) (x fieldlanes.Element) {
	for limb := range x {
		x[limb] = b[limb][lane]
	}
	return x
}

func get(e *fieldlanes.Engine, x fieldlanes.Element) *big.Int {
	var got field.Element
	e.Get(&got, &x)
	encoded := got.Bytes()
	slices.Reverse(encoded)
	return new(big.Int).SetBytes(encoded)
}

func TestKernelsAgainstBigIntegers(t *testing.T) {
	type batch = fieldlanes.Batch
	forEngines(t, func(t *testing.T, e *fieldlanes.Engine, f form) {
		r := rand.New(rand.NewPCG(1, 2))
		for name, c := range map[string]struct {
			kernel  func(dst, a, b *batch, n int)
			want    func(z, x, y *big.Int) *big.Int
			product bool
		}{
			"mul":        {e.Mul, (*big.Int).Mul, true},
			"square":     {func(dst, a, _ *batch, n int) { e.Square(dst, a, n) }, func(z, x, _ *big.Int) *big.Int { return z.Mul(x, x) }, true},
			"add":        {e.Add, (*big.Int).Add, false},
			"sub":        {e.Sub, (*big.Int).Sub, false},
			"sum":        {func(dst, a, b *batch, n int) { e.Spread(dst, b, a, b, n) }, (*big.Int).Add, false},
			"difference": {func(dst, a, b *batch, n int) { e.Spread(a, dst, a, b, n) }, (*big.Int).Sub, false},
		} {
			for round := range 6 * width {
				n, before := 1+round%width, [3]batch{f.batch(r), f.batch(r), f.batch(r)}
				after, dst := before, round%3 // which may be an operand
				if name == "sum" && dst == 1 || name == "difference" && dst == 0 {
					dst = 2
				}
				c.kernel(&after[dst], &after[0], &after[1], n)
				for lane := range n {
					x, _ := f.read(laneOf(&before[0], lane))
					y, _ := f.read(laneOf(&before[1], lane))
					got, reduced := f.read(laneOf(&after[dst], lane))
					if want := c.want(new(big.Int), x, y); got.Cmp(want.Mod(want, prime)) != 0 || !reduced && (c.product || f.limbs == 5) {
						t.Fatalf("%s of %x and %x is %x", name, laneOf(&before[0], lane), laneOf(&before[1], lane), laneOf(&after[dst], lane))
					}
					if get(e, laneOf(&before[0], lane)).Cmp(x) != 0 {
						t.Fatalf("%x is misread", laneOf(&before[0], lane))
					}
				}
				for lane := (n + e.Lanes - 1) / e.Lanes * e.Lanes; lane < width; lane++ {
					if laneOf(&after[dst], lane) != laneOf(&before[dst], lane) {
						t.Fatalf("%s on %d lanes changed lane %d", name, n, lane)
					}
				}
			}
		}
	})
}

func TestSetAndGet(t *testing.T) {
	forEngines(t, func(t *testing.T, e *fieldlanes.Engine, f form) {
		for bit := range 256 {
			for _, offset := range []int64{-20, -19, -18, -1, 0, 1} {
				value := new(big.Int).Lsh(big.NewInt(1), uint(bit))
				encoded := value.Abs(value.Add(value, big.NewInt(offset))).FillBytes(make([]byte, 32))
				slices.Reverse(encoded)
				var x fieldlanes.Element
				e.SetBytes(&x, encoded)
				want := value.Mod(value.SetBit(value, 255, 0), prime)
				if got, reduced := f.read(x); got.Cmp(want) != 0 || !reduced || get(e, x).Cmp(want) != 0 || e.IsZero(&x) != (want.Sign() == 0) {
					t.Fatalf("2^%d + %d is set as %x", bit, offset, x)
				}
			}
		}
	})
}

func TestGatherAndScatter(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for n := range width + 1 {
		source, at := floats.batch(r), fieldlanes.Places(r.Perm(50))
		pool, want := make([]fieldlanes.Element, 50), make([]fieldlanes.Element, 50)
		source.Scatter(pool, &at, n)
		var back fieldlanes.Batch
		back.Gather(pool, &at, n)
		for lane, place := range at {
			if lane < n {
				want[place] = laneOf(&source, lane)
			}
			if laneOf(&back, lane) != want[place] {
				t.Fatalf("lane %d of %d came back as %x", lane, n, laneOf(&back, lane))
			}
		}
		if !slices.Equal(pool, want) {
			t.Fatalf("%d lanes are scattered as %x", n, pool)
		}
	}
	for _, outside := range []int{-1, 3} {
		for _, move := range []func(*fieldlanes.Batch, []fieldlanes.Element, *fieldlanes.Places, int){(*fieldlanes.Batch).Gather, (*fieldlanes.Batch).Scatter} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("place %d passes in a pool of 3", outside)
					}
				}()
				move(new(fieldlanes.Batch), make([]fieldlanes.Element, 3, 8), &fieldlanes.Places{5: outside}, width)
			}()
		}
	}
}

// An engine that fails its check at start-up is passed over, so only this shows it.
func TestTheBestEngineIsChosen(t *testing.T) {
	want := map[isa.Level]string{isa.Go: "go", isa.AVX2: "avx2", isa.AVX512: "avx2", isa.IFMA: "ifma"}[isa.Best()]
	if got := fieldlanes.Best().Name; got != want {
		t.Errorf("a processor with %s has the engine %s", isa.Best(), got)
	}
}
