package elgamal

import (
	"slices"
	"testing"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/secret"
)

// sealedValues returns encryptions of values, as a digest's sums.
func sealedValues(t *testing.T, values []int64) *exponents[edwardsPoint] {
	g := schemes[0].group()
	key := g.randomScalar()
	public := g.publicPoint(key)
	var sums []byte
	for _, value := range values {
		sums = append(sums, g.encrypt(public, signed(value)).bytes(g.pointSize())...)
	}
	e, err := g.newOpener(secret.Hide(key)).exponents(len(values), sums, 44)
	if err != nil {
		t.Fatal(err)
	}
	return e.(*exponents[edwardsPoint])
}

func TestZerosAreOpenedTogether(t *testing.T) {
	const count = 80
	for name, c := range map[string]struct {
		values     map[int]int64
		mostOpened int
	}{
		"all zero":         {nil, leastOpened},
		"the last":         {map[int]int64{count - 1: 1}, count},
		"a sum of zero":    {map[int]int64{70: 5, 71: -5}, count},
		"moments of zero":  {map[int]int64{70: 1, 71: -3, 72: 3, 73: -1}, count},
		"one that is seen": {map[int]int64{20: 9}, 32},
	} {
		values := make([]int64, count)
		for i, value := range c.values {
			values[i] = value
		}
		e := sealedValues(t, values)
		for i, value := range values {
			if e.IsZero(i) != (value == 0) {
				t.Errorf("%s: element %d, which is %d, is taken for the opposite", name, i, value)
			}
			e.Sub(i, i) // as peeling does
		}
		if e.opened > c.mostOpened {
			t.Errorf("%s: %d were opened", name, e.opened)
		}
	}
}

// The stacked code restores cells through a total, which never becomes zero.
func TestScratchSpaceIsLeftSealed(t *testing.T) {
	const count, total, restored = 60, 60, 61
	e := sealedValues(t, append([]int64{7}, slices.Repeat([]int64{0}, count-1)...))
	e.Grow(2)
	e.Add(total, 0)
	e.Add(restored, total)
	if value, ok := e.Log(0, 1, 100); !ok || value != 7 {
		t.Fatalf("got %d, %t", value, ok)
	}
	e.Sub(restored, 0)
	e.Sub(0, 0)
	for i := range count {
		if !e.IsZero(i) {
			t.Errorf("element %d is not zero", i)
		}
	}
	if !e.IsZero(restored) || e.opened > leastOpened {
		t.Errorf("%d were opened", e.opened)
	}
	if value, ok := e.Log(total, 1, 100); !ok || value != 7 {
		t.Errorf("the total is %d, %t", value, ok)
	}
}

// A sealed element is opened and divided at once, and must be left as it was.
func TestLogDividesSealedAndOpenAlike(t *testing.T) {
	const limit = 1 << 16
	for _, factor := range []int64{17, 1 << 16, 1<<32 - 1, 1<<46 + 1} {
		values := []int64{0, factor, factor * limit, factor*3 + 1, factor * (limit + 1), -factor}
		e := sealedValues(t, append(values, 1))
		for i, value := range values {
			for _, state := range []string{"sealed", "open"} {
				x, ok := e.Log(i, uint64(factor), limit)
				if want := value >= 0 && value%factor == 0 && value/factor <= limit; ok != want || ok && int64(x) != value/factor {
					t.Errorf("%d over %d, %s, is %d, %t", value, factor, state, x, ok)
				}
			}
			if value >= 0 && !e.IsMultiple(i, len(values), uint64(value)) {
				t.Errorf("dividing by %d changed %d", factor, value)
			}
		}
	}
}

// Opened returns how many of a digest's sums on Ed25519 were multiplied by the key.
func Opened(sums *he.Sums) int { return sums.Exponents.(*exponents[edwardsPoint]).opened }
