package stopset

import (
	"fmt"
	"math"
	"math/big"
	"testing"
)

// counter computes z(ℓ, n) by the paper's recursion (2), in big integers.
type counter map[[2]int64]*big.Int

func (known counter) z(l, n int64) *big.Int {
	if z := known[[2]int64{l, n}]; z != nil {
		return z
	}
	z, pivots := new(big.Int).Exp(big.NewInt(l), big.NewInt(n), nil), big.NewInt(1)
	for c := int64(1); c <= min(l, n); c++ {
		pivots.Mul(pivots, big.NewInt((l-c+1)*(n-c+1))).Div(pivots, big.NewInt(c)) // c!·C(ℓ, c)·C(n, c)
		z.Sub(z, new(big.Int).Mul(pivots, known.z(l-c, n-c)))
	}
	known[[2]int64{l, n}] = z
	return z
}

func (known counter) chance(l, n int64) *big.Rat {
	return new(big.Rat).SetFrac(known.z(l, n), new(big.Int).Exp(big.NewInt(l), big.NewInt(n), nil))
}

func logOf(r *big.Rat) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetRat(r).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log(m) + float64(exponent)*math.Ln2
}

// Table I of Yugawa and Wadayama, for ℓ = 1..10 and n = 1..10.
var tableI = [10][10]int64{
	{0, 1, 1, 1, 1, 1, 1, 1, 1, 1},
	{0, 2, 2, 8, 22, 52, 114, 240, 494, 1004},
	{0, 3, 3, 21, 63, 243, 969, 3657, 12987, 43959},
	{0, 4, 4, 40, 124, 664, 3196, 15712, 79228, 396616},
	{0, 5, 5, 65, 205, 1405, 7425, 44385, 271205, 1666925},
	{0, 6, 6, 96, 306, 2556, 14286, 100176, 691146, 4916436},
	{0, 7, 7, 133, 427, 4207, 24409, 196105, 1471519, 11773699},
	{0, 8, 8, 176, 568, 6448, 38424, 347712, 2775032, 24547664},
	{0, 9, 9, 225, 729, 9369, 56961, 573057, 4794633, 46341081},
	{0, 10, 10, 280, 910, 13060, 80650, 892720, 7753510, 81163900},
}

// The first entry also shows that the paper's equation (9), z(1, n) = 1, needs n ≥ 2.
func TestTableI(t *testing.T) {
	for i, row := range tableI {
		width := i + 1
		logs := append([]float64{math.Inf(-1)}, New(10).Row(width)...)
		for j, want := range row {
			got := math.Round(math.Exp(logs[j]) * math.Pow(float64(width), float64(j+1)))
			if exact := (counter{}).z(int64(width), int64(j+1)); got != float64(want) || exact.Int64() != want {
				t.Errorf("z(%d, %d) = %v, and %v by the recursion, want %d", width, j+1, got, exact, want)
			}
		}
	}
}

func TestRowsMatchBigIntegersWhereFloatsUnderflow(t *testing.T) {
	for _, c := range [][2]int64{{2, 1024}, {40, 1024}, {300, 400}, {1 << 30, 150}} {
		got, want := New(int(c[1])).Row(int(c[0]))[c[1]-2], logOf(counter{}.chance(c[0], c[1]))
		if math.Abs(got-want) > 0x1p-44*float64(c[1]) {
			t.Errorf("width %d, %d entries: got %v, want %v", c[0], c[1], got, want)
		}
	}
}

func TestLog2IsRoundedUpward(t *testing.T) {
	known := counter{}
	for _, widths := range [][]int{{1}, {3, 3}, {28, 25, 24, 21, 21, 21, 4, 4, 3, 3, 2, 2}, {1000, 7, 1}} {
		for _, entries := range []int64{2, 3, 17, 50} {
			sum := new(big.Rat)
			for size := int64(2); size <= entries; size++ {
				term := new(big.Rat).SetInt(new(big.Int).Binomial(entries, size))
				for _, width := range widths {
					term.Mul(term, known.chance(int64(width), size))
				}
				sum.Add(sum, term)
			}
			if excess := New(int(entries)).Log2(widths) - logOf(sum)/math.Ln2; excess <= 0 || excess > 1e-8 {
				t.Errorf("%v, %d entries: above the exact sum by %g", widths, entries, excess)
			}
		}
	}
}

func TestBlocksLieAboveTheExactTermsAndNearThem(t *testing.T) {
	const entries = 2500
	for _, widths := range [][]int{{1250, 1250, 1250}, {1200, 1100, 900, 400, 40, 3}, {5000, 2000}} {
		exact := make([]float64, entries-1)
		for i := range exact {
			exact[i] = logChoose(entries, float64(i+2))
		}
		for _, width := range widths {
			for i, v := range appendExact(nil, width, entries) {
				exact[i] += v
			}
		}
		b := New(entries)
		terms := b.Terms(widths)[exactSizes-1:]
		for i, sizes := range b.blocks {
			excess := LogSum(terms[2*i:2*i+2]) - LogSum(exact[int(sizes.first)-2:int(sizes.last)-1])
			if excess < 0 || excess > 10+5*float64(len(widths)) {
				t.Errorf("%v, sizes %v: above the exact terms by %g nats", widths, sizes, excess)
			}
		}
		if last := b.blocks[len(b.blocks)-1].last; last != entries {
			t.Errorf("the blocks end at %v", last)
		}
	}
}

func ExampleBound_Log2() {
	fmt.Printf("%.3e\n", math.Exp2(New(210).Log2([]int{200, 200, 200})))
	// Output: 2.777e-03
}
