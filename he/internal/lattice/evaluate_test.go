package lattice

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/winnow/winnow/he"
)

// A dense vector leaves no product that could be wrong unseen.
func TestEveryMethodAndTilingGivesTheClearSums(t *testing.T) {
	tight := memoryLimits{cached: 1 << 16, resident: 1 << 18, accumulators: 1 << 22}
	for _, r := range []*rig{newRig(10, 786433), newRig(12, 257)} {
		for _, c := range []struct{ blocks, words, fold int }{{1, 1, 1}, {3, 2, 2}, {11, 3, 4}, {1, 53, 8}, {5, 101, 16}, {2, 2, 128}, {1, 1, min(r.Slots, maxFold)}, {19, 2, 1}} {
			for _, m := range []method{diagonal, factored} {
				if c.blocks*c.words > 50 && (testing.Short() || m == diagonal && c.blocks > 1) {
					continue
				}
				x := r.line(c.blocks*r.Slots-3, r.plain.Q)
				s := r.randomSketch(len(x), []int{9, 0, 1, 5}, 4, c.words, m, c.fold)
				blocks, want := r.encrypt(x), r.inTheClear(s.Parts[0], x)
				for _, r.memory = range []memoryLimits{defaultMemory, tight} {
					sums := must(r.secret.Decrypt(s, must(r.Finish(s, r.evaluate(s, blocks)))))
					if !slices.Equal(sums.Parts[0], want) || sums.Noisy {
						t.Errorf("p = %d, %v, %+v, %+v: wrong sums, or noisy (%t)", r.plain.Q, m, c, r.memory, sums.Noisy)
					}
				}
			}
		}
	}
}

func TestOwnPrimesAreAsDescribed(t *testing.T) {
	var want []uint64
	for q := uint64(29<<45 + 1 - 1<<17); len(want) < len(ownPrimes); q -= 1 << 17 {
		if new(big.Int).SetUint64(q).ProbablyPrime(0) {
			want = append(want, q)
		}
	}
	if !slices.Equal(ownPrimes[:], want) {
		t.Errorf("got %x, want %x", ownPrimes, want)
	}
}

func TestSlotInvertsLocator(t *testing.T) {
	r := newRig(10, 12289)
	found := 0
	for locator := range r.plain.Q + 2 {
		if slot, ok := r.Slot(locator); ok {
			if found++; r.Locator(slot) != locator {
				t.Fatalf("Slot(%d) = %d, whose locator is %d", locator, slot, r.Locator(slot))
			}
		}
	}
	if found != r.Slots {
		t.Errorf("%d locators for %d slots", found, r.Slots)
	}
}

// A scheme prices a sketch from its shape alone.
func Example() {
	engine := newRig(13, 786433).Engine
	schedule, err := engine.Schedule(&he.Sketch{
		Length: 65536, FailureBits: 44,
		Parts: []he.Part{{Dense: 53, Words: 252, Weights: storedTable{}}},
	}, nil)
	fmt.Println(schedule.Method, err)
	// Output: factored <nil>
}
