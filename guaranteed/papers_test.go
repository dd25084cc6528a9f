package guaranteed_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/winnow/winnow/guaranteed"
)

// Section 4.1 of Guarantees. Every set is tried, past the guarantee too.
func TestContainsIsNeverWrongAndAnswersWithinItsZone(t *testing.T) {
	zones := 0
	for _, c := range everyConstruction() {
		for _, p := range []guaranteed.Params{{Universe: 2, List: 2}, {Universe: 8, List: 2, Weight: 6}, {Universe: 8, List: 3}, {Universe: 9, List: 4}} {
			p.Construction = c
			m, err := guaranteed.NewMatrix(p)
			if err != nil {
				continue
			}
			zones += min(1, m.FalsePositiveFree())
			table := newTable(t, guaranteed.TableParams{Matrix: m, List: p.List, Scheme: guaranteed.SchemeStandard})
			eachSet(t, table, int(p.Universe), func(set []uint64) {
				for x := range p.Universe {
					found, err := table.Contains(x)
					if err == nil && found != slices.Contains(set, x) || err != nil && (len(set) <= m.FalsePositiveFree() || !errors.Is(err, guaranteed.ErrTooMany)) {
						t.Fatalf("%+v, set %v, element %d: %v, %v", p, set, x, found, err)
					}
				}
			})
		}
	}
	if zones < 8 {
		t.Errorf("only %d matrices are free of false positives", zones)
	}
}

// Definition 5 of Guarantees, on matrices that are filled to their last column.
func TestFalsePositiveFreeColumnsAreNeverCovered(t *testing.T) {
	for c, n := range map[guaranteed.Construction]uint64{
		"ols": 49, "polynomial": 125, "egh": 40, "identity": 9, "steiner": 57, "design": 68, "covering": 20, "subsets": 70,
	} {
		d := 3
		if c == guaranteed.Subsets {
			d = 2
		}
		m := newMatrix(t, n, d, 0, c)
		if m.FalsePositiveFree() != d-1 {
			t.Fatalf("%s: free of false positives up to %d", c, m.FalsePositiveFree())
		}
		columns := copyOf(m).columns
		for x, column := range columns {
			for a := range columns {
				for b := a; b < len(columns) && (b == a || d == 3); b++ {
					if a != x && b != x && !slices.ContainsFunc(column, func(row int) bool {
						return !slices.Contains(columns[a], row) && !slices.Contains(columns[b], row)
					}) {
						t.Fatalf("%s: columns %d and %d cover %d", c, a, b, x)
					}
				}
			}
		}
	}
}

func TestContainsRefusesBadInput(t *testing.T) {
	malformed := ownMatrix{rows: 2, columns: [][]int{{0}, {7}}}
	for name, table := range map[string]*guaranteed.Table{
		"nil":                nil,
		"another scheme":     newTable(t, guaranteed.TableParams{Universe: 9, List: 2, Scheme: guaranteed.SchemeShort}),
		"a small universe":   newTable(t, guaranteed.TableParams{Universe: 1, List: 1, Scheme: guaranteed.SchemeStandard}),
		"a malformed column": newTable(t, guaranteed.TableParams{Matrix: malformed, List: 1, Scheme: guaranteed.SchemeStandard}),
	} {
		if _, err := table.Contains(1); !errors.Is(err, guaranteed.ErrParams) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestCheckedTablesAreThoseThatNoticeOverflow(t *testing.T) {
	for _, c := range []struct {
		scheme    guaranteed.Scheme
		checkBits int
	}{{"", 0}, {"", 40}, {guaranteed.SchemeStandard, 0}, {guaranteed.SchemeOneBit, 0}} {
		p := guaranteed.TableParams{Universe: 15, List: 3, Scheme: c.scheme, CheckBits: c.checkBits}
		var stored guaranteed.Table
		if stored.Checked() {
			t.Error("the zero table is checked")
		}
		if err := stored.UnmarshalBinary(marshal(t, newTable(t, p))); err != nil {
			t.Fatal(err)
		}
		if wrong := wrongAnswers(t, p, 5); stored.Checked() != (wrong == 0) {
			t.Errorf("%+v: Checked is %v, and %d lists are wrong", c, stored.Checked(), wrong)
		}
	}
}

// Figure 1 of Guarantees has no table of values, so this checks what Section 7.2
// reads from it: a table with a guarantee never fails up to d, and beyond d fails
// less often than a hashed one of its size. Construction A falls behind later.
func TestFigure1OfGuarantees(t *testing.T) {
	rng, trials := rand.New(rand.NewPCG(1, 2)), 1000
	for _, c := range []struct {
		m      *guaranteed.Mapping
		cells  int
		beyond int
		ahead  bool
	}{{newMatrix(t, 25, 3, 3, "ols"), 15, 6, true}, {newMatrix(t, 381, 5, 0, "a"), 64, 12, true}, {newMatrix(t, 381, 5, 0, "a"), 64, 25, false}} {
		n := int(c.m.Universe())
		failures := func(size int, matrix func(set []int) ownMatrix) (failed int) {
			for range trials {
				m := matrix(rng.Perm(n)[:size])
				table := newTable(t, guaranteed.TableParams{Matrix: m, List: 1, Scheme: guaranteed.SchemeStandard})
				for x := range m.Universe() {
					apply(t, table.Insert, x)
				}
				if _, err := table.List(); err != nil {
					failed++
				}
			}
			return failed
		}
		ours := func(set []int) ownMatrix {
			m := ownMatrix{rows: c.cells}
			for _, x := range set {
				m.columns = append(m.columns, c.m.AppendColumn(nil, uint64(x)))
			}
			return m
		}
		hashed := func(set []int) ownMatrix {
			m, width := ownMatrix{rows: c.cells}, c.cells/3
			for range set {
				m.columns = append(m.columns, []int{rng.IntN(width), width + rng.IntN(width), 2*width + rng.IntN(width)})
			}
			return m
		}
		d := c.m.List()
		within, beyond, beyondHashed := failures(d, ours), failures(c.beyond, ours), failures(c.beyond, hashed)
		if c.m.Rows() != c.cells || within > 0 || beyond < beyondHashed != c.ahead {
			t.Errorf("n = %d, %d rows: %d failures at d, and beyond it %d for the hashed table's %d", n, c.m.Rows(), within, beyond, beyondHashed)
		}
	}
}

func TestCoveringArraysStopWhereTheManualSays(t *testing.T) {
	for d, n := range map[int]int64{2: 512, 3: 93, 4: 43, 5: 29, 6: 23} {
		_, err := guaranteed.NewMatrix(guaranteed.Params{Universe: uint64(n + 1), List: d, Construction: guaranteed.Covering})
		if sets := new(big.Int).Binomial(n, int64(d)).Int64(); sets > 1<<17 || !errors.Is(err, guaranteed.ErrParams) {
			t.Errorf("d = %d: n = %d has %d sets, and one more gives %v", d, n, sets, err)
		}
	}
	if !testing.Short() {
		checkDecodable(t, newMatrix(t, 93, 3, 0, guaranteed.Covering))
	}
}

// Theorem 5 of Coding. A cell of 11 bits serves at most 23 elements at d = 3, as
// the Golay code does, and one of r bits at most √(2^(r+1)) at d = 2.
func TestLowerBoundAtWeightOne(t *testing.T) {
	bound := func(n uint64, d int) uint64 {
		b, err := guaranteed.LowerBound(guaranteed.Params{Universe: n, List: d, Weight: 1})
		if err != nil {
			t.Fatal(err)
		}
		return b.Bits
	}
	if got := bound(23*80, 3); got != 11*80 {
		t.Errorf("%d bits for 80 Golay codes", got)
	}
	if got := float64(bound(math.MaxUint64, 2)); math.Abs(got/(64*0x1p64/math.Sqrt(0x1p65))-1) > 1e-6 {
		t.Errorf("%v bits at n = 2^64 - 1", got)
	}
	for r := 4; r <= 24; r++ {
		for d := 2; d <= 5; d++ {
			table := newTable(t, guaranteed.TableParams{Universe: 1 << r, List: d, Weight: 1})
			if least := bound(1<<r, d); table.Bits() < least || table.Bits() > 5*least {
				t.Errorf("n = 2^%d, d = %d: %d bits, and the bound is %d", r, d, table.Bits(), least)
			}
		}
	}
}
