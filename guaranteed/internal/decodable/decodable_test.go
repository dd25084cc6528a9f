package decodable

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/internal/wire"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func Example() {
	recipe := Choose(Spec{N: 25, D: 3}, Any)
	m, err := recipe.Build()
	fmt.Println(recipe.Kind.Name(), recipe.Rows, m.AppendColumn(nil, 24), err)
	// Output: b 7 [1 3 4 5 6] <nil>
}

// checkSteiner checks that every t ≤ 3 rows lie in exactly one column.
func checkSteiner(t *testing.T, r *Recipe, strength int) {
	t.Helper()
	m, err := r.Build()
	if err != nil {
		t.Fatal(err)
	}
	covered := make([]bool, satBinomial(uint64(r.Rows), uint64(strength)))
	for x := range r.N {
		block := m.AppendColumn(nil, x)
		for set := range columnSets(len(block), strength) {
			rank := SubsetRank([]int{block[set[0]], block[set[1]], block[set[2]]}[:strength])
			if covered[rank] {
				t.Fatalf("%s %v on %d points: block %d repeats points of another", r.Kind.Name(), r.args, r.Rows, x)
			}
			covered[rank] = true
		}
	}
	if slices.Contains(covered, false) {
		t.Errorf("%s %v on %d points misses some", r.Kind.Name(), r.args, r.Rows)
	}
}

func TestTripleSystemsCoverEachPairOnce(t *testing.T) {
	for v := uint64(3); v < 100; v++ {
		if v%6 == 1 || v%6 == 3 {
			checkSteiner(t, Choose(within(v*(v-1)/6, 3, 0), Steiner), 2)
		}
	}
}

func TestDesignsCoverEachTripleOnce(t *testing.T) {
	for _, a := range designArgs() {
		q, size := a[0], satPow(a[0], a[1])
		if size > 128 || testing.Short() && size > 64 {
			break
		}
		n := (size + 1) * size * (size - 1) / ((q + 1) * q * (q - 1))
		if measureDesign(n, 2, a).rows != size+1 || measureDesign(n+1, 2, a).rows != 0 {
			t.Errorf("%v does not hold exactly %d columns", a, n)
		}
		checkSteiner(t, &Recipe{Spec: Spec{N: n, D: 2}, Kind: Design, Rows: int(size + 1), args: a}, 3)
	}
}

func TestCoveringArraysShowEveryPattern(t *testing.T) {
	for _, s := range []Spec{{N: 1, D: 1}, {N: 30, D: 2}, {N: 14, D: 3}, {N: 10, D: 4}, {N: 8, D: 6}} {
		r := Choose(s, Covering)
		for set := range columnSets(int(s.N), s.D) {
			patterns := map[uint64]bool{}
			for row := range r.Rows {
				var pattern uint64
				for _, x := range set[:s.D] {
					pattern = pattern<<1 | wire.BitsAt(r.array, int64(row)*int64(s.N)+int64(x), 1)
				}
				patterns[pattern] = true
			}
			if len(patterns) != 1<<s.D {
				t.Fatalf("%v: columns %v show %d patterns", s, set, len(patterns))
			}
		}
		whole := hasStrength(r)
		if r.Rows--; !whole || hasStrength(r) {
			t.Errorf("%v: the verifier does not tell the array from one without its last row", s)
		}
	}
}

func TestEGHUsesTheFewestPrimes(t *testing.T) {
	// Here the product equals the power, or is within rounding of it.
	for n, want := range map[uint64]int{30: 3, 31: 4, 614889782588491410: 15, 614889782588491411: 16} {
		if got := len(eghModuli(n, 2)); got != want {
			t.Errorf("n = %d: %d primes, want %d", n, got, want)
		}
	}
}

func TestNumbersAgreeWithBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, k := rapid.Int64Range(1, 300).Draw(t, "m"), rapid.Int64Range(0, 300).Draw(t, "k")
		want := uint64(math.MaxUint64)
		if exact := new(big.Int).Binomial(m, k); exact.IsUint64() {
			want = exact.Uint64()
		}
		if got := satBinomial(uint64(m), uint64(k)); got != want {
			t.Errorf("C(%d, %d) = %d, want %d", m, k, got, want)
		}
		others := big.NewInt(0) // than the empty set
		for i := range min(k, m) {
			others.Add(others, new(big.Int).Binomial(m, i+1))
		}
		if got := SetBits(uint64(m), int(min(k, m))); got != uint64(others.BitLen()) {
			t.Errorf("SetBits(%d, %d) = %d, want %d", m, k, got, others.BitLen())
		}
	})
}

// exactA is Theorem 7's minimum over every count of blocks, on the paper's seeds.
func exactA(n uint64, d int, known map[Spec]int) int {
	s := within(n, d, 0)
	if known[s] == 0 {
		rows := fewestOf(s, paperSeeds).Rows
		for blocks := uint64(2); s.D >= 3 && blocks <= CeilDiv(n, 2); blocks++ {
			rows = min(rows, int(blocks)*exactA(CeilDiv(n, blocks), s.D/2, known)+exactA(CeilDiv(n, blocks), s.D, known))
		}
		known[s] = rows
	}
	return known[s]
}

func TestSearchMatchesTheExactRecursion(t *testing.T) {
	known := map[Spec]int{}
	rapid.Check(t, func(t *rapid.T) {
		s := within(rapid.Uint64Range(1, 1000).Draw(t, "n"), rapid.IntRange(3, 20).Draw(t, "d"), 0)
		exact, found := exactA(s.N, s.D, known), Choose(s, RecursiveA).Rows
		if found != exact {
			t.Errorf("%v: %d rows, and the exact search has %d", s, found, exact)
		}
	})
	// Larger universes try fewer counts of blocks.
	for _, d := range []int{3, 7, 16} {
		if exact, found := exactA(20_000, d, known), Choose(Spec{N: 20_000, D: d}, RecursiveA).Rows; 100*found > 105*exact {
			t.Errorf("d = %d: %d rows, and the exact search has %d", d, found, exact)
		}
	}
}

// calculatorRows is the recurrence of the paper's authors' calculator, which takes
// Construction B at d = 3 and the identity matrix where recursion is no better.
func calculatorRows(n uint64, d int, known map[Spec]int) int {
	s := within(n, d, 0)
	if s.D <= 3 {
		return Choose(s, [...]Kind{1: Ones, Binary, RecursiveB}[s.D]).Rows
	}
	if known[s] == 0 {
		rows := int(n)
		for blocks := uint64(2); blocks <= n; blocks++ {
			width := CeilDiv(n, blocks)
			rows = min(rows, int(blocks)*calculatorRows(width, s.D/2, known)+calculatorRows(width, s.D, known))
		}
		known[s] = rows
	}
	return known[s]
}

func TestAFromBMeetsTheAuthorsCalculator(t *testing.T) {
	known := map[Spec]int{}
	for _, n := range []uint64{18, 25, 100, 381, 1024} {
		for _, d := range []int{3, 4, 5, 6, 7, 12, 15} {
			s := within(n, d, 0)
			found, fromA, theirs := ChooseAFromB(s).Rows, Choose(s, RecursiveA).Rows, calculatorRows(n, d, known)
			if found > min(theirs, fromA) || n == 1024 && d > 5 && found == fromA {
				t.Errorf("%v: %d rows, where Construction A has %d and the calculator %d", s, found, fromA, theirs)
			}
		}
	}
}

func TestChosenRecipesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := within(rapid.Uint64Min(1).Draw(t, "n"), rapid.IntRange(1, 200).Draw(t, "d"), rapid.IntRange(0, 4).Draw(t, "k"))
		r := Choose(s, Kind(rapid.IntRange(0, int(Kinds)-1).Filter(func(k int) bool { return Kind(k) != Covering }).Draw(t, "kind")))
		if r == nil {
			return
		}
		in := wire.NewReader("recipe", r.Append(nil))
		if read := Read(in); in.Close() != nil || read.Spec != r.Spec || read.Rows != r.Rows {
			t.Errorf("%+v came back as %+v, error %v", r, read, in.Err())
		}
		if bound := LowerBound(s); uint64(r.Rows) < bound {
			t.Errorf("%+v beats the lower bound of %d", r, bound)
		}
	})
}
