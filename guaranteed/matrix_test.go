package guaranteed_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// scaled returns full, or short under -short.
func scaled[T any](full, short T) T {
	if testing.Short() {
		return short
	}
	return full
}

func newMatrix(t testing.TB, n uint64, d, k int, c guaranteed.Construction) *guaranteed.Mapping {
	t.Helper()
	m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: n, List: d, Weight: k, Construction: c})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// everyConstruction includes the chooser.
func everyConstruction() []guaranteed.Construction { return append(guaranteed.Constructions(), "") }

// checkShape checks what a Mapping promises of one column.
func checkShape(t rapid.TB, m *guaranteed.Mapping, x uint64) {
	t.Helper()
	column := m.AppendColumn([]int{-1}, x)
	if column[0] != -1 || len(column) == 1 || column[len(column)-1] >= m.Rows() ||
		!slices.IsSorted(column) || len(slices.Compact(slices.Clone(column))) != len(column) ||
		m.Weight() > 0 && len(column)-1 != m.Weight() {
		t.Fatalf("%s with %d rows and weight %d: column %d is %v", m.Construction(), m.Rows(), m.Weight(), x, column[1:])
	}
}

func checkDecodable(t *testing.T, m *guaranteed.Mapping) {
	t.Helper()
	for x := range m.Universe() {
		checkShape(t, m, x)
	}
	if set, err := guaranteed.SmallestStoppingSet(t.Context(), m, m.List()); set != nil || err != nil {
		t.Fatalf("%s for (%d, %d, %d): stopping set %v, error %v", m.Construction(), m.Universe(), m.List(), m.Weight(), set, err)
	}
}

func TestEveryConstructionAtSmallSizes(t *testing.T) {
	sizes := scaled([]uint64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 15, 16, 17, 21, 25, 26, 31}, []uint64{1, 2, 4, 7, 9, 13})
	for _, c := range everyConstruction() {
		served := 0
		for _, n := range sizes {
			for d := 1; d <= 7; d++ {
				for _, k := range []int{0, 1, 2, 3, 4, 6, 10} {
					if c == guaranteed.Covering && d > 3 && n > 10 {
						continue
					}
					p := guaranteed.Params{Universe: n, List: d, Weight: k, Construction: c}
					m, err := guaranteed.NewMatrix(p)
					if errors.Is(err, guaranteed.ErrParams) && c != "" {
						continue
					}
					if err != nil || m.Universe() != n || m.List() != min(d, int(n)) || k > 0 && m.Weight() != k {
						t.Fatalf("%+v: error %v, or other parameters", p, err)
					}
					checkDecodable(t, m)
					if bound, _ := guaranteed.LowerBound(p); uint64(m.Rows()) < bound.Rows {
						t.Fatalf("%+v: %d rows beat the lower bound of %d", p, m.Rows(), bound.Rows)
					}
					if best := newMatrix(t, n, d, k, ""); best.Rows() > m.Rows() {
						t.Fatalf("%+v: %d rows, and the chooser has %d", p, m.Rows(), best.Rows())
					}
					served++
				}
			}
		}
		if served < len(sizes) {
			t.Errorf("%q served only %d cases", c, served)
		}
	}
}

// Each of these fills its construction to the last column, where that is fixed.
func TestConstructionsAtFullCapacity(t *testing.T) {
	for _, c := range []struct {
		name       guaranteed.Construction
		n          uint64
		d, k, rows int
	}{
		{"subsets", 252, 2, 5, 10}, {"subsets", 66, 2, 10, 12}, {"binary", 255, 2, 0, 8},
		{"bipartite", 110, 3, 2, 21}, {"hamming", 128, 3, 0, 13}, {"simplex", 15, 7, 0, 11}, {"simplex", 31, 15, 0, 26},
		{"bch", 64, 4, 12, 24}, {"b", 165, 3, 0, 12}, {"egh", 30, 4, 0, 41},
		{"steiner", 57, 3, 3, 19}, {"steiner", 70, 3, 3, 21}, {"steiner", 100, 3, 3, 25},
		{"latin", 63, 5, 3, 21}, {"latin", 108, 5, 3, 27}, {"latin", 315, 5, 3, 45}, {"latin", 630, 5, 3, 63},
		{"array", 169, 3, 2, 26}, {"array", 169, 5, 3, 39}, {"array", 25, 7, 4, 20}, {"array", 49, 7, 4, 28}, {"array", 121, 7, 4, 44},
		{"ols", 16, 5, 5, 20}, {"ols", 64, 5, 5, 40}, {"ols", 81, 6, 6, 54}, {"polynomial", 125, 3, 0, 25},
		{"design", 130, 3, 6, 26}, {"design", 68, 3, 5, 17}, {"design", 350, 4, 8, 50},
		{"a", 24, 5, 0, 17}, {"c", 125, 3, 3, 15}, {"", 381, 5, 0, 51},
	} {
		if testing.Short() && c.n*uint64(c.d) > 400 {
			continue
		}
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			m := newMatrix(t, c.n, c.d, c.k, c.name)
			if m.Rows() != c.rows {
				t.Errorf("%d rows, want %d", m.Rows(), c.rows)
			}
			checkDecodable(t, m)
		})
	}
}

func TestRowsOfTheGuaranteesPaper(t *testing.T) {
	for _, c := range []struct {
		name    guaranteed.Construction
		n       uint64
		d, rows int
	}{
		{"", 25, 3, 7}, {"", 381, 3, 15}, {"", 381, 5, 64},
		{"a", 25, 3, 9}, {"a", 24, 4, 17}, {"a", 24, 5, 17}, {"a", 381, 5, 64}, {"a", 1024, 15, 584}, {"a", 18, 7, 17},
	} {
		if rows := newMatrix(t, c.n, c.d, 0, c.name).Rows(); rows > c.rows {
			t.Errorf("%v: %d rows", c, rows)
		}
	}
	for i, n := range []uint64{4, 7, 11, 17, 25, 37, 54, 78, 114, 165, 237, 345, 498} {
		if full, over := newMatrix(t, n, 3, 0, "b").Rows(), newMatrix(t, n+1, 3, 0, "b").Rows(); full != i+3 || over != i+4 {
			t.Errorf("Construction B has %d rows for %d columns and %d for one more, want %d", full, n, over, i+3)
		}
	}
	for n := uint64(3); n < 300; n++ {
		if rows, want := newMatrix(t, n, 3, 2, "bipartite").Rows(), int(math.Ceil(2*math.Sqrt(float64(n)))); rows != want {
			t.Errorf("Theorem 12 at n = %d: %d rows, want %d", n, rows, want)
		}
	}
	for _, c := range [][2]int{{512, 2}, {60, 3}, {16, 4}, {10, 6}} {
		n, d := float64(c[0]), float64(c[1])
		if rows := newMatrix(t, uint64(c[0]), c[1], 0, "covering").Rows(); float64(rows) > d*math.Log(n)/-math.Log(1-math.Exp2(-d)) {
			t.Errorf("Theorem 6 at %v: %d rows", c, rows)
		}
	}
}

// randomSet draws size distinct elements. Uniform ones rarely meet in a cell of
// a large table, so most are drawn near each other or from a small XOR span.
func randomSet(rng *rand.Rand, n uint64, size int) []uint64 {
	base, style, spread := rng.Uint64N(n), rng.IntN(4), uint64(4*size)<<rng.IntN(20)
	set := map[uint64]bool{}
	for tries := 0; len(set) < size; tries++ {
		switch {
		case style == 0 || tries > 20*size:
			set[rng.Uint64N(n)] = true
		case style == 1:
			set[(base+rng.Uint64N(spread))%n] = true
		case style == 2:
			set[n-1-rng.Uint64N(min(n, spread))] = true
		default:
			base ^= 1 << (rng.IntN(5) * 7)
			set[base%n] = true
		}
	}
	return slices.Sorted(maps.Keys(set))
}

func TestEveryConstructionAtLargeSizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range everyConstruction() {
		served := 0
		for _, n := range scaled([]uint64{80, 100_003, 1 << 32, math.MaxUint64}, []uint64{40, 1 << 32}) {
			for _, dk := range scaled([][2]int{{1, 0}, {2, 0}, {2, 7}, {3, 0}, {3, 4}, {4, 0}, {5, 0}, {7, 0}, {7, 9}, {16, 0}}, [][2]int{{1, 0}, {2, 0}, {3, 4}, {5, 0}}) {
				m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: n, List: dk[0], Weight: dk[1], Construction: c})
				if err != nil || m.Rows() > scaled(300_000, 20_000) {
					continue
				}
				served++
				table := newTable(t, guaranteed.TableParams{Matrix: m, List: m.List()})
				for range 8 {
					set := randomSet(rng, n, m.List())
					checkShape(t, m, set[0])
					checkLists(t, table, set)
				}
			}
		}
		if served == 0 {
			t.Errorf("%q served nothing", c)
		}
	}
}

func TestAppendColumnDoesNotAllocate(t *testing.T) {
	for _, c := range everyConstruction() {
		p := guaranteed.Params{Universe: 40, List: 3, Construction: c}
		switch c {
		case guaranteed.Ones, guaranteed.Binary, guaranteed.Subsets:
			p.List = 1
		case guaranteed.RecursiveC:
			p.Weight = 3
		}
		m := newMatrix(t, p.Universe, p.List, p.Weight, c)
		column := make([]int, 0, m.Rows())
		if allocs := testing.AllocsPerRun(10, func() { m.AppendColumn(column, 39) }); allocs > 0 {
			t.Errorf("%q allocates %v times", c, allocs)
		}
	}
}

func TestMatrixErrorsNameTheCause(t *testing.T) {
	for want, p := range map[string]guaranteed.Params{
		"Universe is 0":          {List: 1},
		"List is 0":              {Universe: 9},
		"List is 1048577":        {Universe: 9, List: guaranteed.MaxList + 1},
		"Weight is -1":           {Universe: 9, List: 2, Weight: -1},
		"the names are [ones":    {Universe: 9, List: 2, Construction: "golay"},
		"it serves List up to 3": {Universe: 9, List: 4, Construction: guaranteed.Hamming},
		"weight 3 or more":       {Universe: 9, List: 3, Weight: 2, Construction: guaranteed.Steiner},
		"no fixed weight":        {Universe: 9, List: 3, Weight: 2, Construction: guaranteed.RecursiveA},
		"a Weight that is given": {Universe: 9, List: 3, Construction: guaranteed.RecursiveC},
		"at most 2^17 sets":      {Universe: 1000, List: 3, Construction: guaranteed.Covering},
		"within 67108864 rows":   {Universe: 1 << 30, List: 100_000},
	} {
		if _, err := guaranteed.NewMatrix(p); !errors.Is(err, guaranteed.ErrParams) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want ErrParams with %q", p, err, want)
		}
	}
	for _, m := range []*guaranteed.Mapping{nil, {}} {
		if _, err := m.MarshalBinary(); !errors.Is(err, guaranteed.ErrParams) || m.Rows() != 0 || m.AppendColumn(nil, 0) != nil {
			t.Errorf("an unmade matrix: error %v, %d rows", err, m.Rows())
		}
	}
	if column := newMatrix(t, 9, 2, 0, "").AppendColumn(nil, 9); column != nil {
		t.Errorf("an element outside the universe has the column %v", column)
	}
}
