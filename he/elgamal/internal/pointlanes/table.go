package pointlanes

import (
	"context"
	"fmt"
	"slices"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/internal/bands"
)

// A Table sums multiples of points into the cells of some bands. It is not safe
// for concurrent use.
type Table struct {
	multiplier
	layout *bands.Layout
	size   int // sums in a slot

	sums   []element    // by slot, sum and coordinate; spare slots come last
	used   []bool       // by slot
	claims []int32      // by slot, and zero between calls
	spills []bands.Move // from the spare slots, which stand in for ones that another lane has
	slots  []places     // by band
}

// NewTable returns an empty table whose cells have size sums each.
func NewTable(e *fieldlanes.Engine, layout *bands.Layout, size int) *Table {
	slots := layout.Slots() + 2*layout.Bands()*Width
	t := &Table{
		layout: layout, size: size, sums: make([]element, slots*size*coordinates),
		used: make([]bool, slots), claims: make([]int32, slots), slots: make([]places, layout.Bands()),
	}
	t.setUp(e)
	return t
}

func (t *Table) at(slot, sum int) int { return (slot*t.size + sum) * coordinates }

// use makes a slot's sums valid.
func (t *Table) use(slot int) {
	if !t.used[slot] {
		t.used[slot] = true
		for sum := range t.size {
			copy(t.sums[t.at(slot, sum):], t.identity[:])
		}
	}
}

// Add adds multiples of 1 to Width points to their cells, which the columns of
// code name, from first on. digits holds the multipliers by sum and then point.
func (t *Table) Add(from []*edwards25519.Point, digits []Digits, code [][]uint64, first int) {
	n := len(from)
	if t.layout.Slots()+len(t.spills)+len(t.slots)*n > len(t.used) {
		t.settle()
	}
	t.wanted = t.wanted[:0]
	for band := range t.slots {
		t.claim(t.slots[band][:n], band, code, first)
	}
	t.multiply(from, digits)
	var terms, at places
	for lane := range terms {
		terms[lane] = lane * coordinates
	}
	for sum := range t.size {
		t.next.gather(t.products[sum*n*coordinates:], &terms, n)
		for band := range t.slots {
			for lane, slot := range t.slots[band][:n] {
				at[lane] = t.at(slot, sum)
			}
			t.addNext(&at, n)
		}
	}
}

// addNext adds t.next to the sums at some places, which differ.
func (t *Table) addNext(at *places, n int) {
	t.sum.gather(t.sums, at, n)
	t.add(&t.sum, &t.next, n)
	t.sum.scatter(t.sums, at, n)
}

// claim gives each lane a slot of its own in one band.
func (t *Table) claim(slots []int, band int, code [][]uint64, first int) {
	for lane := range slots {
		slot := t.layout.Slot(band, code, first+lane)
		if slot != bands.Nowhere && t.claims[slot] > 0 {
			spill := bands.Move{To: slot, From: t.layout.Slots() + len(t.spills)}
			t.spills, slot = append(t.spills, spill), spill.From
		}
		t.use(slot)
		slots[lane], t.claims[slot] = slot, 1
		t.wanted = append(t.wanted, t.sums[t.at(slot, 0):t.at(slot+1, 0)])
	}
	for _, slot := range slots {
		t.claims[slot] = 0
	}
}

// settle empties the spare slots into those that they stand for.
func (t *Table) settle() {
	t.move(context.Background(), t.spills)
	t.spills = t.spills[:0]
	clear(t.used[t.layout.Slots():])
}

// move makes the moves of one stage, in rounds: round r has each slot's r-th.
func (t *Table) move(ctx context.Context, stage []bands.Move) {
	var rounds [][]bands.Move
	for _, move := range stage {
		if t.used[move.From] {
			round := int(t.claims[move.To])
			rounds = extend(rounds, round+1)
			rounds[round] = append(rounds[round], move)
			t.claims[move.To]++
			t.use(move.To)
		}
	}
	for _, move := range stage {
		t.claims[move.To] = 0
	}
	for _, round := range rounds {
		for moves := range slices.Chunk(round, Width) {
			if ctx.Err() != nil {
				return
			}
			t.moveApart(moves)
		}
	}
}

// moveApart makes moves to different slots.
func (t *Table) moveApart(moves []bands.Move) {
	var to, from places
	for first, count := 0, len(moves)*t.size; first < count; first += Width {
		n := min(Width, count-first)
		for lane := range n {
			move, sum := moves[(first+lane)/t.size], (first+lane)%t.size
			to[lane], from[lane] = t.at(move.To, sum), t.at(move.From, sum)
		}
		t.next.gather(t.sums, &from, n)
		t.toTerm(&t.next, n)
		t.addNext(&to, n)
	}
}

// Split calls emit with the sums of each cell that an entry has reached, in no
// order. It gives up once ctx ends, and fails only if a kernel is faulty.
func (t *Table) Split(ctx context.Context, emit func(cell int, sums bands.Sums[edwards25519.Point])) error {
	t.settle()
	for stage := range t.layout.Stages() {
		t.move(ctx, stage)
	}
	sums := make(bands.Sums[edwards25519.Point], t.size)
	for cell, slot := range t.layout.Cells() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !t.used[slot] {
			continue
		}
		for sum := range sums {
			sums[sum].Started = true
			if err := t.store(&sums[sum].Value, t.sums[t.at(slot, sum):]); err != nil {
				return fmt.Errorf("the %s kernels left the curve: %w", t.Name, err)
			}
		}
		emit(cell, sums)
	}
	return nil
}
