package guaranteed_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/guaranteed"
)

func newTable(t rapid.TB, p guaranteed.TableParams) *guaranteed.Table {
	t.Helper()
	table, err := guaranteed.NewTable(p)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func apply(t rapid.TB, change func(uint64) error, set ...uint64) {
	for _, x := range set {
		if err := change(x); err != nil {
			t.Fatal(err)
		}
	}
}

func checkHolds(t rapid.TB, table *guaranteed.Table, set []uint64) {
	if got, err := table.List(); err != nil || !slices.Equal(got, set) {
		t.Fatalf("%+v: listed %v with error %v, want %v", table.Params(), got, err, set)
	}
}

// checkLists checks that an empty table lists an ascending set, and empties it.
func checkLists(t rapid.TB, table *guaranteed.Table, set []uint64) {
	apply(t, table.Insert, set...)
	checkHolds(t, table, set)
	apply(t, table.Delete, set...)
}

// eachSet fills an empty table with each set of at most size elements in turn.
func eachSet(t *testing.T, table *guaranteed.Table, size int, visit func(set []uint64)) {
	n := table.Params().Universe
	var extend func(set []uint64, from uint64)
	extend = func(set []uint64, from uint64) {
		visit(set)
		for x := from; x < n && len(set) < size; x++ {
			apply(t, table.Insert, x)
			extend(append(set, x), x+1)
			apply(t, table.Delete, x)
		}
	}
	extend(nil, 0)
}

func everyScheme() []guaranteed.Scheme { return append(guaranteed.Schemes(), "") }

func TestEverySchemeListsEverySmallSet(t *testing.T) {
	for _, scheme := range everyScheme() {
		served := 0
		for _, n := range scaled([]uint64{1, 2, 3, 4, 7, 8, 9, 11}, []uint64{1, 2, 4, 9}) {
			for d := 1; d <= scaled(5, 4); d++ {
				for _, k := range scaled([]int{0, 1, 2, 3, 4}, []int{0, 2}) {
					table, err := guaranteed.NewTable(guaranteed.TableParams{Universe: n, List: d, Weight: k, Scheme: scheme})
					if errors.Is(err, guaranteed.ErrParams) && scheme != "" {
						continue
					} else if err != nil {
						t.Fatal(err)
					}
					served++
					eachSet(t, table, d, func(set []uint64) { checkHolds(t, table, set) })
					if bound, _ := guaranteed.LowerBound(guaranteed.Params{Universe: n, List: d, Weight: k}); table.Bits() < bound.Bits {
						t.Fatalf("%+v: %d bits beat the lower bound of %d", table.Params(), table.Bits(), bound.Bits)
					}
				}
			}
		}
		if served == 0 {
			t.Errorf("%q served nothing", scheme)
		}
	}
}

func TestSchemesListEverySetAtFullSize(t *testing.T) {
	for _, p := range []guaranteed.TableParams{
		{Scheme: "extended", Universe: 32, List: 3}, {Scheme: "extended", Universe: 32, List: 4},
		{Scheme: "onebit", Universe: 32, List: 3}, {Scheme: "onebit", Universe: 28, List: 3, Weight: 2},
		{Scheme: "onebit", Universe: 35, List: 3, Weight: 3}, {Scheme: "onebit", Universe: 35, List: 3, Weight: 4},
		{Scheme: "bch", Universe: 31, List: 4}, {Scheme: "bch", Universe: 15, List: 7},
		{Scheme: "onecell", Universe: 64, List: 2}, {Scheme: "staircase", Universe: 22, List: 4},
		{Scheme: "short", Universe: 25, List: 3}, {Scheme: "short", Universe: 24, List: 4},
	} {
		if testing.Short() && p.List > 2 {
			p.Universe = max(9, p.Universe/3)
		}
		t.Run(fmt.Sprint(p.Scheme, p.Universe, p.List), func(t *testing.T) {
			table := newTable(t, p)
			eachSet(t, table, p.List, func(set []uint64) { checkHolds(t, table, set) })
		})
	}
}

func TestEverySchemeListsRandomLargeSets(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, scheme := range everyScheme() {
		served := 0
		for _, n := range scaled([]uint64{1000, 1 << 18, 1 << 32, math.MaxUint64}, []uint64{1000, 1 << 32}) {
			for _, d := range scaled([]int{1, 2, 3, 4, 5, 8, 50}, []int{2, 3, 4, 6}) {
				for _, k := range []int{0, 2, 8} {
					p := guaranteed.TableParams{Universe: n, List: d, Weight: k, Scheme: scheme}
					if n > 1<<18 && d > 2 && scheme == "onecell" || n > 1<<18 && d > 4 && (k > 0 || scheme == "staircase") {
						continue // megabytes of cells
					}
					table, err := guaranteed.NewTable(p)
					if err != nil || table.Cells() > 70_000 {
						continue
					}
					served++
					for range scaled(6, 2) {
						checkLists(t, table, randomSet(rng, n, max(1, d-rng.IntN(2))))
					}
				}
			}
		}
		if served == 0 {
			t.Errorf("%q served nothing", scheme)
		}
	}
}

// The bounds are Table 1 of "Coding for IBLTs with Listing Guarantees".
func TestBitsOfTheCodingPaper(t *testing.T) {
	ceil, sqrt := math.Ceil, math.Sqrt
	for _, exponent := range scaled([]int{4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 19, 20, 21, 24, 31, 32}, []int{8, 13, 19}) {
		r, n := float64(exponent), math.Exp2(float64(exponent))
		check := func(scheme guaranteed.Scheme, n float64, d, k int, bound float64) {
			t.Helper()
			if bound <= 0 || bound > 1<<28 {
				return // the formula is void, or the table needlessly large for a test
			}
			if bits := newTable(t, guaranteed.TableParams{Universe: uint64(n), List: d, Weight: k, Scheme: scheme}).Bits(); float64(bits) > bound {
				t.Errorf("%q at (%v, %d, %d): %d bits, and the paper has %v", scheme, n, d, k, bits, bound)
			}
		}
		check("standard", n, 3, 0, 2*ceil(3/math.Log2(3)*r)*r)
		check("standard", n, 3, 2, 2*ceil(2*sqrt(n))*r)
		check("standard", n, 5, 3, 6*(2*ceil(sqrt(n/6))+1)*r)
		check("standard", n, 7, 4, 8*ceil(sqrt(2*n))*r)
		check("standard", n, 4, 2*(exponent+1), 8*(r+1)*r)
		check("extended", n, 3, 0, (r+2)*(r+1))
		check("extended", n-1, 4, 0, (r+2)*(2*r+1))
		check("onebit", n, 3, 0, (r+1)*(r+1))
		for k := 2; k <= 5; k++ {
			lambda, subsets := k, 1.0
			for subsets < n {
				lambda++
				subsets = subsets * float64(lambda) / float64(lambda-k)
			}
			check("onebit", n, 3, k, (r+1)*float64(lambda+1))
		}
		for d := 2; d <= 8; d++ {
			if exponent%2 == 0 { // only then is ⌈√n⌉ sure to be a prime power
				check("standard", n, d, d, 2*float64(d)*sqrt(n)*r)
			}
			check("bch", n-1, d, 0, float64(d)*r)
			if exponent > d {
				check("onecell", n, d, 1, ceil(2*n/(math.Exp2(r/float64(d))-2))*r)
			}
			if d > 2 && d%2 == 0 && exponent >= d {
				check("staircase", n, d, 2, (ceil(2*n/(math.Exp2(2*r/float64(d))-2))+1)*r)
			}
		}
		twoCells := guaranteed.SchemeChords
		if n == 32 {
			twoCells = "" // chords takes 64 bits for the paper's 55, but another scheme takes fewer
		}
		check(twoCells, n, 4, 2, (2*ceil(2*n/(3*sqrt(n)-4))+1)*r)
	}
}

func TestSubtractLeavesTheDifference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := guaranteed.TableParams{
			Universe: rapid.Uint64Range(100, 5000).Draw(t, "n"), List: 3, CheckBits: rapid.IntRange(0, 128).Draw(t, "check"), Seed: [32]byte{1},
			Scheme: rapid.SampledFrom([]guaranteed.Scheme{"bch", "onebit", "onecell", "staircase", "chords"}).Draw(t, "scheme"),
		}
		all := rapid.SliceOfNDistinct(rapid.Uint64Range(0, p.Universe-1), 3, 40, rapid.ID).Draw(t, "elements")
		split := rapid.IntRange(0, 3).Draw(t, "split")
		ours := newTable(t, p)
		theirs := ours.Clone()
		apply(t, ours.Insert, slices.Concat(all[:split], all[3:])...)
		apply(t, theirs.Insert, all[split:]...)
		if err := ours.Subtract(theirs); err != nil {
			t.Fatal(err)
		}
		checkHolds(t, ours, slices.Sorted(slices.Values(all[:3])))
	})
}

// wrongAnswers counts the sets of at most size that list as another set.
func wrongAnswers(t *testing.T, p guaranteed.TableParams, size int) (wrong int) {
	table := newTable(t, p)
	eachSet(t, table, size, func(set []uint64) {
		got, err := table.List()
		if err == nil && !slices.Equal(got, set) {
			wrong++
		} else if err != nil && (got != nil || !errors.Is(err, guaranteed.ErrTooMany)) {
			t.Fatalf("%+v with %v: listed %v with error %v", p, set, got, err)
		}
	})
	return wrong
}

func TestStandardAlwaysDetectsOverflow(t *testing.T) {
	for _, n := range []uint64{2, 4, 8, 11} {
		for d := 1; d <= 3; d++ {
			if wrong := wrongAnswers(t, guaranteed.TableParams{Universe: n, List: d, Scheme: "standard"}, int(n)); wrong > 0 {
				t.Errorf("(%d, %d): %d wrong answers", n, d, wrong)
			}
		}
	}
}

func TestCheckBitsDetectOverflow(t *testing.T) {
	for _, p := range []guaranteed.TableParams{
		{Scheme: "short", Universe: 8, List: 1}, {Scheme: "bch", Universe: 7, List: 2}, {Scheme: "onecell", Universe: 7, List: 1},
		{Scheme: "staircase", Universe: 9, List: 2}, {Scheme: "chords", Universe: 9, List: 2}, {Scheme: "onebit", Universe: 8, List: 3},
	} {
		without := wrongAnswers(t, p, 9)
		p.CheckBits, p.Seed = 40, [32]byte{1}
		if with := wrongAnswers(t, p, 9); without == 0 || with > 0 {
			t.Errorf("%q: %d wrong answers without check bits and %d with", p.Scheme, without, with)
		}
	}
	// Every bit is set in 8 of these 16, and they cancel, so the cells read empty.
	for checkBits, want := range map[int]error{0: nil, 40: guaranteed.ErrTooMany} {
		table := newTable(t, guaranteed.TableParams{Scheme: "extended", Universe: 16, List: 3, CheckBits: checkBits, Seed: [32]byte{1}})
		for x := range uint64(16) {
			apply(t, table.Insert, x)
		}
		if _, err := table.List(); !errors.Is(err, want) {
			t.Errorf("extended with %d check bits: error %v, want %v", checkBits, err, want)
		}
	}
}

// With e further sums, a wrong answer differs from the set in over 2(d+e) places.
func TestFurtherSumsDetectOverflowForCertain(t *testing.T) {
	p := guaranteed.TableParams{Scheme: "bch", Universe: 15, List: 2, Weight: 3}
	if within, beyond := wrongAnswers(t, p, 4), wrongAnswers(t, p, 5); within > 0 || beyond == 0 {
		t.Errorf("%d wrong answers up to d+2e, and %d with one more", within, beyond)
	}
}

func TestCloneIsIndependent(t *testing.T) {
	for _, table := range sampleTables(t) {
		clone := table.Clone()
		checkHolds(t, clone, sampleSet)
		apply(t, clone.Delete, sampleSet...)
		checkHolds(t, clone, nil)
		checkHolds(t, table, sampleSet)
	}
}

func TestZeroSeedIsDrawnAtRandom(t *testing.T) {
	p := guaranteed.TableParams{Universe: 99, List: 2, CheckBits: 8}
	a, b := newTable(t, p), newTable(t, p)
	if err := a.Subtract(b); !errors.Is(err, guaranteed.ErrMismatch) || !strings.Contains(err.Error(), "seeds") {
		t.Errorf("two drawn seeds: error %v", err)
	}
	if err := a.Subtract(newTable(t, a.Params())); err != nil {
		t.Error(err)
	}
}

func TestTableErrorsNameTheCause(t *testing.T) {
	check := func(err error, want string) {
		t.Helper()
		if !errors.Is(err, guaranteed.ErrParams) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want ErrParams with %q", err, want)
		}
	}
	mapping := newMatrix(t, 9, 2, 0, "")
	for want, p := range map[string]guaranteed.TableParams{
		"Universe is 0":           {List: 1},
		"CheckBits is 129":        {Universe: 9, List: 1, CheckBits: 129},
		"the names are [bch":      {Universe: 9, List: 1, Scheme: "cuckoo"},
		"it serves List up to 3":  {Universe: 9, List: 4, Scheme: "onebit"},
		"List up to 16384":        {Universe: 1 << 32, List: 16385, Scheme: "bch"},
		"limit of 67108864 cells": {Universe: 1 << 60, List: 4, Scheme: "onecell"},
		"no construction serves":  {Universe: 1 << 60, List: 4, Weight: 1},
		"mapping of its own":      {Universe: 9, List: 2, Scheme: "bch", Construction: "ols"},
		"guarantees only 2":       {Matrix: mapping, List: 3},
		"leave them unset":        {Matrix: mapping, List: 2, Universe: 8},
		"the matrix is nil":       {Matrix: (*guaranteed.Mapping)(nil), List: 2},
		"0 columns":               {Matrix: ownMatrix{rows: 3}, List: 2},
	} {
		_, err := guaranteed.NewTable(p)
		check(err, want)
	}

	table := newTable(t, guaranteed.TableParams{Universe: 9, List: 2})
	check(table.Insert(9), "which is 0 to 8")
	check(table.Delete(math.MaxUint64), "outside the universe")
	if err := table.Subtract(newTable(t, guaranteed.TableParams{Universe: 9, List: 3})); !errors.Is(err, guaranteed.ErrMismatch) {
		t.Errorf("error %v, want ErrMismatch", err)
	}
	checkHolds(t, table, nil)

	own := newTable(t, guaranteed.TableParams{Matrix: ownMatrix{2, [][]int{{0}, {}, {0, 2}, {1, 0}}}, List: 1})
	check(own.Insert(1), "is empty")
	check(own.Insert(2), "row 2 out of place")
	check(own.Insert(3), "row 0 out of place")
	check(own.Subtract(own), "cannot subtract")
	checkHolds(t, own, nil)

	for _, unmade := range []*guaranteed.Table{nil, {}, (*guaranteed.Table)(nil).Clone()} {
		_, listErr := unmade.List()
		_, marshalErr := unmade.MarshalBinary()
		for _, err := range []error{listErr, marshalErr, unmade.Insert(0), unmade.Delete(0), unmade.Subtract(table), table.Subtract(unmade)} {
			check(err, "not made by NewTable")
		}
		if unmade.Bits() != 0 || unmade.Params().Universe != 0 {
			t.Error("an unmade table has a size")
		}
	}
}
