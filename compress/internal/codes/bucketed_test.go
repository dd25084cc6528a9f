package codes

import (
	"math"
	"testing"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

type anyLocators struct{ he.Locators }

func slotGoal(t *testing.T, length, maxNonZero, failureBits int) Goal {
	t.Helper()
	f, err := field.New(786433, 1)
	if err != nil {
		t.Fatal(err)
	}
	return Goal{Scheme: he.Info{Field: f, Slots: 256, Locators: anyLocators{}}, Length: length, MaxNonZero: maxNonZero, FailureBits: failureBits}
}

// The exact tail of a bucket's load, for every way to share 12 entries among five
// stripes of eight.
func TestOverflowBoundHoldsForEveryVector(t *testing.T) {
	g := slotGoal(t, 20, 12, 1)
	for capacity := 1; capacity <= 5; capacity++ {
		var worst float64
		var visit func(left, stripes int, loads []float64)
		visit = func(left, stripes int, loads []float64) {
			if stripes == 0 {
				var tail float64
				for _, p := range loads[capacity+1:] {
					tail += p
				}
				worst = max(worst, 8*tail)
				return
			}
			for here := range min(left, 8) + 1 {
				next := make([]float64, len(loads)+1)
				for load, p := range loads {
					next[load] += p * (1 - float64(here)/8)
					next[load+1] += p * float64(here) / 8
				}
				visit(left-here, stripes-1, next)
			}
		}
		visit(g.MaxNonZero, 5, []float64{1})
		if bound := math.Exp2(bucketedDesign{width: 8, capacity: capacity}.overflowLog2(g)); bound < min(1, worst) || bound > 1.5*worst {
			t.Errorf("capacity %d: the bound is %g, and the worst vector has %g", capacity, bound, worst)
		}
	}
}

func TestOverflowRateIsUnderItsBoundAndNearIt(t *testing.T) {
	const trials = 2000
	g, d := slotGoal(t, 64*256, 64, 1), bucketedDesign{width: 16, capacity: 10, checks: 1}
	for name, entry := range map[string]func(i int) int{
		"a run":                        func(i int) int { return i },
		"one slot of every ciphertext": func(i int) int { return 256 * i },
		"a stride of a stripe's run":   func(i int) int { return 8 * i },
	} {
		overflows := 0
		for trial := range trials {
			code, err := d.Bind(g, prf.New([32]byte{byte(trial), byte(trial >> 8)}))
			if err != nil {
				t.Fatal(err)
			}
			buckets, loads, bucket := code.Parts()[0].Code, make([]int, d.width), []uint64{0}
			for i := range g.MaxNonZero {
				buckets.Fill([][]uint64{bucket}, 0, entry(i))
				if loads[bucket[0]]++; loads[bucket[0]] > d.capacity {
					overflows++
					break
				}
			}
		}
		rate, bound := float64(overflows)/trials, math.Exp2(d.overflowLog2(g))
		// The bound is nearly tight where each entry has a stripe of its own.
		if rate > bound+2*math.Sqrt(bound/trials) || entry(1) == 256 && rate < bound/2 {
			t.Errorf("%s: the rate is %.4f, and the bound %.4f", name, rate, bound)
		}
	}
}
