package peel_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// A graph has the cells of each entry, or nil once it is peeled. Only the first
// known cells may be queued.
type graph struct {
	entries [][]int
	known   int
	order   []int
}

func (g *graph) Peel(cell int, d *peel.Decoder) bool {
	var inside []int
	for entry, cells := range g.entries {
		if slices.Contains(cells, cell) {
			inside = append(inside, entry)
		}
	}
	if len(inside) != 1 {
		return false
	}
	for _, other := range g.entries[inside[0]] {
		if other < g.known {
			d.Touch(other)
		}
	}
	g.entries[inside[0]], g.order = nil, append(g.order, inside[0])
	return true
}

// peelable tries every subset, and returns the entries that are in no stopping set.
func peelable(entries [][]int, cells int) (free []int) {
	stuck := 0
	for subset := range 1 << len(entries) {
		load := map[int]int{}
		for entry := range entries {
			for _, cell := range entries[entry] {
				load[cell] += subset >> entry & 1
			}
		}
		stopping := true
		for cell := range cells {
			stopping = stopping && load[cell] != 1
		}
		if stopping {
			stuck |= subset
		}
	}
	for entry := range entries {
		if stuck>>entry&1 == 0 {
			free = append(free, entry)
		}
	}
	return free
}

func TestOnlyStoppingSetsRemain(t *testing.T) {
	const cells = 7
	rapid.Check(t, func(t *rapid.T) {
		entries := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, cells-1), 1, 3, rapid.ID), 0, 7).Draw(t, "entries")
		whole := &graph{entries: slices.Clone(entries), known: cells}
		taken, want := peel.All(whole, cells), peelable(entries, cells)
		if slices.Sort(whole.order); taken != len(want) || !slices.Equal(whole.order, want) {
			t.Fatalf("took %d entries, %v, want %v", taken, whole.order, want)
		}
		var d peel.Decoder
		stream := &graph{entries: slices.Clone(entries)}
		for stream.known = 1; stream.known <= cells; stream.known++ {
			d.Touch(stream.known - 1)
			d.Run(stream, cells)
			if slices.Sort(stream.order); !slices.Equal(stream.order, peelable(entries, stream.known)) {
				t.Fatalf("took %v from the first %d cells", stream.order, stream.known)
			}
		}
	})
}

// forged is a table whose cells are always pure.
type forged struct{}

func (forged) Peel(cell int, d *peel.Decoder) bool {
	d.Touch(cell)
	return true
}

func TestForgedCellsEnd(t *testing.T) {
	for _, cells := range []int{0, 1, 9} {
		if taken := peel.All(forged{}, cells); taken != cells {
			t.Errorf("took %d entries from %d cells", taken, cells)
		}
	}
}

func ExampleAll() {
	// Entry 1 is alone in cell 2, and frees entry 0. The last two block each other.
	table := &graph{entries: [][]int{{0, 1}, {1, 2}, {0, 3}, {0, 3}}, known: 4}
	fmt.Println(peel.All(table, 4), table.order)
	// Output: 2 [1 0]
}
