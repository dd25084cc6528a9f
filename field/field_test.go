package field_test

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func mustNew(tb testing.TB, p uint64, degree int) *field.Field {
	tb.Helper()
	f, err := field.New(p, degree)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

// testFields stand on each side of every boundary between code paths.
func testFields(t *testing.T) []*field.Field {
	var fields []*field.Field
	for _, p := range []uint64{2, 3, 65537, 786433, 1<<31 - 1, 1<<32 - 5, 1<<32 + 15, 1<<61 - 1, 1<<62 - 57} {
		fields = append(fields, mustNew(t, p, 1))
	}
	for _, degree := range []int{2, 8, 32, 33, 63, 64} {
		fields = append(fields, mustNew(t, 2, degree))
	}
	for _, p := range []uint64{3, 65537, 786433, 1000000007, 1<<31 - 1, 3000000019, 1<<32 - 5} {
		fields = append(fields, mustNew(t, p, 2), denseField(t, p, 2))
	}
	fields = append(fields, mustNew(t, 3, 40), mustNew(t, 17, 5), mustNew(t, 65521, 4), mustNew(t, 2642239, 3),
		denseField(t, 2642239, 3), denseField(t, 257, 7), denseField(t, 2, 64))
	if testing.Short() {
		return slices.DeleteFunc(fields, func(f *field.Field) bool { return f.Degree() > 8 })
	}
	return fields
}

// denseField has a modulus with large coefficients, unlike those of New.
func denseField(t *testing.T, p uint64, degree int) *field.Field {
	modulus := append(slices.Repeat([]uint64{p - 1}, degree), 1)
	for tail := range uint64(1000) {
		for i := range degree {
			modulus[i], tail = p-1-tail%p, tail/p
		}
		if f, err := field.NewWithModulus(p, modulus); err == nil {
			return f
		}
	}
	t.Fatalf("no dense modulus for GF(%d^%d)", p, degree)
	return nil
}

// referenceMulAdd returns c + a·b by schoolbook arithmetic in math/big.
func referenceMulAdd(f *field.Field, c, a, b uint64) uint64 {
	p, m, modulus := f.Characteristic(), f.Degree(), f.Modulus()
	integer := func(x uint64) *big.Int { return new(big.Int).SetUint64(x) }
	sum := make([]*big.Int, 2*m)
	for i := range sum {
		sum[i], c = integer(c%p), c/p
	}
	var term big.Int
	for i := 0; a > 0; i, a = i+1, a/p {
		for j, rest := 0, b; rest > 0; j, rest = j+1, rest/p {
			sum[i+j].Add(sum[i+j], term.Mul(integer(a%p), integer(rest%p)))
		}
	}
	var result uint64
	for i := len(sum) - 1; i >= 0; i-- {
		sum[i].Mod(sum[i], integer(p))
		if i < m {
			result = result*p + sum[i].Uint64()
			continue
		}
		for j := 0; j < m && sum[i].Sign() != 0; j++ {
			sum[i-m+j].Sub(sum[i-m+j], term.Mul(sum[i], integer(modulus[j])))
		}
	}
	return result
}

// elements favours both ends of the range, and its bulk.
func elements(f *field.Field) *rapid.Generator[uint64] {
	low := rapid.Uint64Max(f.Max())
	return rapid.OneOf(low,
		rapid.Map(low, func(a uint64) uint64 { return f.Max() - a }),
		rapid.Map(low, func(a uint64) uint64 { return a * 0x9e3779b97f4a7c15 % f.Max() }))
}

func TestArithmeticMatchesBigIntegers(t *testing.T) {
	for _, f := range testFields(t) {
		t.Run(f.String(), rapid.MakeCheck(func(t *rapid.T) {
			a, b := elements(f).Draw(t, "a"), elements(f).Draw(t, "b")
			e := rapid.Uint64Max(1<<63).Draw(t, "e")
			minusOne := f.Characteristic() - 1
			for name, pair := range map[string][2]uint64{
				"Mul":    {f.Mul(a, b), referenceMulAdd(f, 0, a, b)},
				"Add":    {f.Add(a, b), referenceMulAdd(f, a, 1, b)},
				"Sub":    {f.Sub(a, b), referenceMulAdd(f, a, minusOne, b)},
				"Neg":    {f.Neg(a), referenceMulAdd(f, 0, minusOne, a)},
				"Inv":    {f.Mul(a, f.Inv(a)), min(a, 1)},
				"Inv²":   {f.Inv(f.Inv(a)), a},
				"Pow":    {f.Pow(a, e+1), f.Mul(a, f.Pow(a, e))},
				"Fermat": {f.Pow(a, f.Max()), min(a, 1)},
			} {
				if pair[0] != pair[1] {
					t.Fatalf("%s = %d, want %d", name, pair[0], pair[1])
				}
			}
		}))
	}
}

func TestVectorsMatchScalars(t *testing.T) {
	for _, f := range testFields(t) {
		t.Run(f.String(), rapid.MakeCheck(func(t *rapid.T) {
			vectors := rapid.SliceOfN(elements(f), rapid.IntRange(0, 20).Draw(t, "n"), 24)
			a, b, scalar := vectors.Draw(t, "a"), vectors.Draw(t, "b"), elements(f).Draw(t, "scalar")
			want, wantDot := slices.Clone(a), uint64(0)
			for i := range min(len(a), len(b)) {
				want[i] = f.Add(a[i], f.Mul(scalar, b[i]))
				wantDot = f.Add(wantDot, f.Mul(a[i], b[i]))
			}
			if got := f.Dot(a, b); got != wantDot {
				t.Fatalf("Dot = %d, want %d", got, wantDot)
			}
			if f.MulAdd(a, b, scalar); !slices.Equal(a, want) {
				t.Fatalf("MulAdd = %d, want %d", a, want)
			}
		}))
	}
}

// The largest element has the largest digits, so lazy sums overflow here first.
func TestDotDoesNotOverflow(t *testing.T) {
	for _, f := range testFields(t) {
		lengths := []int{1, 2, 3, 4, 5, 8, 9, 10, 17, 18, 19, 20, 1000}
		if f.Degree() <= 3 && !testing.Short() {
			lengths = append(lengths, 1<<20)
		}
		for _, n := range lengths {
			a := slices.Repeat([]uint64{f.Max()}, n)
			want := f.Mul(f.Mul(f.Max(), f.Max()), uint64(n)%f.Characteristic())
			if got := f.Dot(a, a); got != want {
				t.Errorf("%v: Dot of %d = %d, want %d", f, n, got, want)
			}
		}
	}
}

func TestNonElementsAreRefusedAndDoNotPanic(t *testing.T) {
	for _, f := range append(testFields(t), nil, new(field.Field)) {
		for _, a := range []uint64{f.Max() + 1, f.Characteristic(), 1 << 63, 1<<64 - 1} {
			if want := f.Degree() > 0 && a <= f.Max(); f.Contains(a) != want {
				t.Errorf("%v.Contains(%d) = %t", f, a, !want)
			}
			v := slices.Repeat([]uint64{a}, 20)
			f.MulAdd(v, v, a)
			f.Dot(v, []uint64{f.Add(a, a), f.Neg(a), f.Mul(a, a), f.Inv(a), f.Pow(a, a)})
		}
	}
}

func BenchmarkField(b *testing.B) {
	const n = 1024
	for _, f := range []*field.Field{
		mustNew(b, 786433, 1), mustNew(b, 1<<61-1, 1), mustNew(b, 65537, 2), mustNew(b, 257, 3), mustNew(b, 2, 32), mustNew(b, 2, 64),
	} {
		x, y := make([]uint64, n), make([]uint64, n)
		for i := range x {
			x[i] = uint64(i+1) * 0x9e3779b97f4a7c15 % f.Max()
		}
		run := func(name string, operation func()) {
			b.Run(f.String()+"/"+name, func(b *testing.B) {
				for b.Loop() {
					operation()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/n, "ns/element")
			})
		}
		run("Mul", func() {
			for i, a := range x {
				y[i] = f.Mul(a, a)
			}
		})
		run("Inv", func() {
			for i, a := range x {
				y[i] = f.Inv(a)
			}
		})
		run("MulAdd", func() { f.MulAdd(y, x, x[1]) })
		run("Dot", func() { f.Dot(x, y) })
	}
}
