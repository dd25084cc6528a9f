package guaranteed_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/guaranteed"
)

// Each test here is a counterexample to a statement in one of the two papers.

// stoppingDistance returns the size of a smallest stopping set, which must exist.
func stoppingDistance(t *testing.T, m guaranteed.Matrix) int {
	t.Helper()
	set, err := guaranteed.SmallestStoppingSet(t.Context(), m, int(m.Universe()))
	if set == nil {
		t.Fatalf("no stopping set, error %v", err)
	}
	return len(set)
}

func binaryField(t *testing.T, degree int) *field.Field {
	t.Helper()
	f, err := field.New(2, degree)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestErratumSpherePackingForOddList(t *testing.T) {
	m := newMatrix(t, 4, 3, 0, "b")
	checkDecodable(t, m)
	if claimed := math.Log2(1 + 4 + 6); float64(m.Rows()) >= claimed {
		t.Errorf("%d rows do not beat Corollary 6(1)'s %v", m.Rows(), claimed)
	}
}

func TestErratumConstructionANeedsTheMinimum(t *testing.T) {
	rows := func(n uint64, d int) int { return newMatrix(t, n, d, 0, "a").Rows() }
	step := math.MaxInt
	for blocks := 2; blocks <= 9; blocks++ {
		width := uint64((18 + blocks - 1) / blocks)
		step = min(step, blocks*rows(width, 3)+rows(width, 7))
	}
	if step <= 17 || rows(18, 7) != 17 {
		t.Errorf("a forced step has %d rows and the minimum %d, want more than 17 and 17", step, rows(18, 7))
	}
}

func TestErratumBoseSystemStopsEarly(t *testing.T) {
	for v, want := range map[uint64]int{1: 5, 2: 5, 3: 4, 4: 5, 5: 5} {
		if got := stoppingDistance(t, newMatrix(t, (2*v+1)*(3*v+1), 3, 3, "steiner")); got != want {
			t.Errorf("Bose's system on %d points has stopping distance %d, want %d", 6*v+3, got, want)
		}
	}
}

func TestErratumArrayCodeNeedsFourResidues(t *testing.T) {
	m := ownMatrix{rows: 12}
	for x := range 9 {
		m.columns = append(m.columns, []int{x % 3, 3 + (x+x/3)%3, 6 + (x+2*(x/3))%3, 9 + (x+3*(x/3))%3})
	}
	if got := stoppingDistance(t, m); got > 7 {
		t.Errorf("q = 3 with 4 groups has stopping distance %d", got)
	}
}

func TestErratumSimplexStopsAtHalf(t *testing.T) {
	if got := stoppingDistance(t, newMatrix(t, 15, 7, 0, "simplex")); got != (15+1)/2 {
		t.Errorf("stopping distance %d, want 8", got)
	}
}

func TestErratumCountsThatDifferByOne(t *testing.T) {
	f := binaryField(t, 4)
	set := []uint64{1, 3, 8, 11}
	var counts, keys [8]uint64
	for _, x := range set {
		for column := x | f.Pow(x, 3)<<4; column != 0; column &= column - 1 {
			counts[bits.TrailingZeros64(column)]++
			keys[bits.TrailingZeros64(column)] ^= x
		}
	}
	misleads := false
	for i := range counts {
		for j := range counts {
			misleads = misleads || counts[i] == counts[j]+1 && !slices.Contains(set, keys[i]^keys[j])
		}
	}
	if slices.Contains(counts[:], 1) || !misleads {
		t.Errorf("counts %v and keys %v do not mislead Algorithm 1", counts, keys)
	}
	checkLists(t, newTable(t, guaranteed.TableParams{Universe: 16, List: 4, Scheme: "extended"}), set)
}

// Theorem 2's cases omit an odd count with a non-zero sum, and take an odd count
// with a zero sum for three elements.
func TestErratumOneBitCountersWithZeroSums(t *testing.T) {
	table := newTable(t, guaranteed.TableParams{Universe: 8, List: 3, Scheme: "onebit"})
	for _, set := range [][]uint64{{0}, {1, 2, 3}, {7}, {1, 2, 4}, {0, 1, 2}} {
		checkLists(t, table, set)
	}
}

// A block is some locators, and the cells that take their upper and lower sums.
type block struct {
	upper, lower int
	locators     []uint64
}

// checkCancels checks that at most eight of the paper's columns for d = 4 sum to
// zero, so that two sets of four have the same table.
func checkCancels(t *testing.T, degree int, blocks ...block) {
	t.Helper()
	f := binaryField(t, degree)
	var cells [3][2]uint64
	columns := 0
	for _, b := range blocks {
		for _, x := range b.locators {
			for j := range uint64(2) {
				cells[b.upper][j] ^= f.Pow(x, 1+2*j)
				cells[b.lower][j] ^= f.Pow(x, 5+2*j)
			}
			columns++
		}
	}
	if columns > 8 || cells != [3][2]uint64{} {
		t.Errorf("%d columns leave the cells %v", columns, cells)
	}
}

func TestErratumConstruction2(t *testing.T) {
	checkCancels(t, 9, block{0, 1, []uint64{1, 6, 163, 262, 418}}, block{1, 2, []uint64{218, 266, 456}})
}

func TestErratumConstruction3(t *testing.T) {
	checkCancels(t, 3, block{0, 1, []uint64{2, 3, 4, 7}}, block{0, 2, []uint64{2, 3, 4, 7}})
	checkCancels(t, 4, block{0, 1, []uint64{5, 8, 13}}, block{0, 2, []uint64{5, 8, 13}})
	checkCancels(t, 5, block{0, 1, []uint64{2}}, block{0, 2, []uint64{2}}, block{1, 2, []uint64{15, 18, 25, 28, 29}})
}
