package kernel

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/isa"
)

func TestScalarsMatchBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawPrime(t, 62)
		m := NewModulus(q)
		values := slices.Concat(drawResidues(t, 16, q), drawResidues(t, 4, math.MaxUint64), []uint64{q, math.MaxUint64})
		for i, a := range values {
			b, inverse := values[(i+1)%len(values)], new(big.Int)
			inverse.ModInverse(number(a), number(q)) // stays 0 if there is none
			quotient := new(big.Int).Lsh(number(a%q), 64)
			expectEqual(t, "Reduce, Mul, Pow, Inv, factor", isa.Go, q,
				[]uint64{m.Reduce(a), m.Mul(a, b), m.Pow(a, b), m.Inv(a), m.factor(a % q).quotient},
				[]uint64{
					a % q, residue(product(a, b), q), new(big.Int).Exp(number(a), number(b), number(q)).Uint64(),
					inverse.Uint64(), quotient.Div(quotient, number(q)).Uint64(),
				})
		}
	})
}

// checkElementwise compares run on every path with define. It runs it out of
// place and over each source, and checks that nothing past dst is written.
func checkElementwise(t *rapid.T, name string, q uint64, a, b []uint64, run func(m *Modulus, dst, a, b []uint64), define func(old, a, b uint64) *big.Int) {
	for _, target := range []string{"apart", "over a", "over b"} {
		old := map[string][]uint64{"apart": randomResidues(len(a), q), "over a": a, "over b": b}[target]
		want := make([]uint64, len(a), len(a)+8)
		for i := range want {
			want[i] = residue(define(old[i], a[i], b[i]), q)
		}
		guard := slices.Repeat([]uint64{math.MaxUint64}, 8)
		for _, p := range paths() {
			got := slices.Concat(old, guard)
			dst, x, y := got[:len(a)], a, b
			switch target {
			case "over a":
				x = dst
			case "over b":
				y = dst
			}
			run(newModulus(q, p), dst, x, y)
			expectEqual(t, name+" "+target, p, q, got, append(want, guard...))
		}
	}
}

func TestArithmeticMatchesBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q, n := drawPrime(t, 62), 8*rapid.IntRange(0, 8).Draw(t, "vectors")+rapid.IntRange(0, 7).Draw(t, "rest")
		a, b := drawResidues(t, n, q), drawResidues(t, n, q)
		scalar := rapid.OneOf(rapid.Just(drawResidues(t, 1, q)[0]), rapid.Uint64()).Draw(t, "scalar")
		checkElementwise(t, "Add", q, a, b, (*Modulus).Add, func(_, a, b uint64) *big.Int { return number(a + b) })
		checkElementwise(t, "Sub", q, a, b, (*Modulus).Sub, func(_, a, b uint64) *big.Int { return big.NewInt(int64(a - b)) })
		checkElementwise(t, "MulVec", q, a, b, (*Modulus).MulVec, func(_, a, b uint64) *big.Int { return product(a, b) })
		checkElementwise(t, "HalfDifference", q, a, b, (*Modulus).HalfDifference,
			func(_, a, b uint64) *big.Int { return product(a+q-b, (q+1)/2) })
		checkElementwise(t, "MulScalar", q, a, b, func(m *Modulus, dst, a, _ []uint64) { m.MulScalar(dst, a, scalar) },
			func(_, a, _ uint64) *big.Int { return product(a, scalar) })
	})
}

func TestLiftsMatchBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q, scalar := drawPrime(t, 62), drawResidues(t, 1, math.MaxUint64)[0]
		for _, from := range []uint64{drawPrime(t, 62), q, min(2*q-1, 1<<62-1), min(2*q+1, 1<<62-1), 1<<51 - 1, 1<<51 + 1, 1<<62 - 1} {
			src := drawResidues(t, 19, from)
			centred := func(x uint64) *big.Int {
				if 2*x > from {
					return big.NewInt(int64(x) - int64(from))
				}
				return number(x)
			}
			checkElementwise(t, "Lift", q, src, src, func(m *Modulus, dst, a, _ []uint64) { m.Lift(dst, a, from) },
				func(_, a, _ uint64) *big.Int { return centred(a) })

			old := drawResidues(t, len(src), q)
			want := make([]uint64, len(src))
			for i, x := range src {
				sum := centred(x)
				want[i] = residue(sum.Add(sum.Mul(sum, number(scalar)), number(old[i])), q)
			}
			for _, p := range paths() {
				got := slices.Clone(old)
				newModulus(q, p).AddLifted(got, src, from, scalar)
				expectEqual(t, "AddLifted", p, q, got, want)
			}
		}
	})
}

func TestDigitMatchesBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q, src := drawPrime(t, 62), drawResidues(t, 19, math.MaxUint64)
		offset, shift := rapid.Uint64().Draw(t, "offset"), rapid.IntRange(0, 70).Draw(t, "shift")
		for _, width := range []int{rapid.IntRange(1, number(q).BitLen()).Draw(t, "width"), number(q).BitLen()} {
			checkElementwise(t, "Digit", q, src, src, func(m *Modulus, dst, a, _ []uint64) { m.Digit(dst, a, offset, shift, width) },
				func(_, a, _ uint64) *big.Int { return big.NewInt(int64((a+offset)>>shift%(1<<width)) - 1<<(width-1)) })
		}
	})
}

func TestPermutationMatchesAGather(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		src := randomResidues(rapid.IntRange(1, 70).Draw(t, "inputs"), math.MaxUint64)
		for _, block := range []int{1, 4, 8} {
			var source []uint32
			var want []uint64
			for range rapid.IntRange(0, 20).Draw(t, "blocks") {
				start := rapid.IntRange(0, len(src)-1).Draw(t, "start") / block * block
				for range block {
					at := rapid.IntRange(start, min(start+block, len(src))-1).Draw(t, "at")
					source, want = append(source, uint32(at)), append(want, src[at])
				}
			}
			for _, p := range paths() {
				got := make([]uint64, len(source)+1)
				newPermutation(source, p).Apply(got, src)
				expectEqual(t, "Apply", p, 0, got, append(want, 0))
			}
		}
	})
}
