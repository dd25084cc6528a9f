package syndrome_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/syndrome"
)

// vandermondeSystem returns a random x, and matrix·x = sums on the locators.
func vandermondeSystem(f *field.Field, locators []uint64, equations, words int) (matrix, x, sums [][]uint64) {
	random := rand.New(rand.NewPCG(uint64(equations), uint64(words)))
	x = make([][]uint64, len(locators))
	for i := range x {
		for range words {
			x[i] = append(x[i], random.Uint64N(f.Max())+random.Uint64N(2))
		}
	}
	for j := range equations {
		row, sum := make([]uint64, len(locators)), make([]uint64, words)
		for i, locator := range locators {
			row[i] = f.Pow(locator, uint64(j+1))
			for w := range sum {
				sum[w] = f.Add(sum[w], f.Mul(row[i], x[i][w]))
			}
		}
		matrix, sums = append(matrix, row), append(sums, sum)
	}
	return matrix, x, sums
}

func equalRows(a, b [][]uint64) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestSolversRecoverUnknowns(t *testing.T) {
	for _, f := range testFields(t) {
		t.Run(f.String(), rapid.MakeCheck(func(t *rapid.T) {
			locators, _ := randomTerms(f, rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 10).Draw(t, "unknowns"), f.Max())
			equations, words := len(locators)+rapid.IntRange(0, 2).Draw(t, "spare"), rapid.IntRange(0, 4).Draw(t, "words")
			matrix, want, sums := vandermondeSystem(f, locators, equations, words)
			if got := syndrome.SolveVandermonde(f, locators, sums); got == nil || !equalRows(got, want) {
				t.Fatalf("SolveVandermonde = %v, want %v", got, want)
			}
			// A first equation of zeros forces an exchange of rows.
			got, err := syndrome.Solve(f,
				slices.Insert(slices.Clone(matrix), 0, make([]uint64, len(locators))),
				slices.Insert(slices.Clone(sums), 0, make([]uint64, words)))
			if err != nil || !equalRows(got, want) {
				t.Fatalf("Solve = %v, %v, want %v", got, err, want)
			}
			if m, _, s := vandermondeSystem(f, locators, equations, words); !equalRows(m, matrix) || !equalRows(s, sums) {
				t.Fatal("a solver modified its input")
			}
		}))
	}
}

func TestSolveRefuses(t *testing.T) {
	f := mustField(t, 7, 1)
	for _, c := range []struct {
		matrix, sums [][]uint64
		cause        string
	}{
		{[][]uint64{{1, 2}, {2, 4}, {3, 6}}, [][]uint64{{1}, {2}, {3}}, "rank"},
		{[][]uint64{{1, 2}}, [][]uint64{{1}}, "rank"},
		{[][]uint64{{1}, {2}}, [][]uint64{{1, 1}, {2, 3}}, "inconsistent"},
		{[][]uint64{{}}, [][]uint64{{1}}, "inconsistent"},
		{[][]uint64{{1}, {2, 3}}, [][]uint64{{1}, {2}}, "unequal"},
		{[][]uint64{{1}, {2}}, [][]uint64{{1}, {}}, "unequal"},
		{[][]uint64{{1}, {2}}, [][]uint64{{1}}, "1 sums for 2"},
		{[][]uint64{{7}}, [][]uint64{{1}}, "not in GF(7)"},
	} {
		x, err := syndrome.Solve(f, c.matrix, c.sums)
		if x != nil || !errors.Is(err, syndrome.ErrUndecodable) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("Solve(%v, %v) = %v, %v, want %q", c.matrix, c.sums, x, err, c.cause)
		}
	}
}

func TestSolveVandermondeRefuses(t *testing.T) {
	f := mustField(t, 7, 1)
	for _, locators := range [][]uint64{{0}, {7}, {2, 2}, {1, 2, 3}, {1, 2, 3, 4}} {
		if x := syndrome.SolveVandermonde(f, locators, [][]uint64{{1}, {2}, {3, 4}}); x != nil {
			t.Errorf("locators %v gave %v", locators, x)
		}
	}
}

func BenchmarkSolvers(b *testing.B) {
	f := mustField(b, 786433, 1)
	locators, _ := randomTerms(f, 1, 50, f.Max())
	matrix, _, sums := vandermondeSystem(f, locators, 50, 251)
	b.Run("SolveVandermonde/50x251", func(b *testing.B) {
		for b.Loop() {
			syndrome.SolveVandermonde(f, locators, sums)
		}
	})
	b.Run("Solve/50x251", func(b *testing.B) {
		for b.Loop() {
			if _, err := syndrome.Solve(f, matrix, sums); err != nil {
				b.Fatal(err)
			}
		}
	})
}
