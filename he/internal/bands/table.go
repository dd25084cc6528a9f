package bands

import "context"

// A Sum is a running total that does not spend an addition on its first term.
// The zero value is zero.
type Sum[P any] struct {
	Value   P
	Started bool
}

// Sums is a vector of them.
type Sums[P any] []Sum[P]

// Add adds terms to the first sums of s. add sets dst, which is a, to a + b.
func (s Sums[P]) Add(add func(dst, a, b *P), terms Sums[P]) {
	for i := range terms {
		switch term, total := &terms[i], &s[i]; {
		case !term.Started:
		case total.Started:
			add(&total.Value, &total.Value, &term.Value)
		default:
			*total = *term
		}
	}
}

// A Table holds the slots of some bands. It is not safe for concurrent use.
type Table[P any] struct {
	layout *Layout
	slots  Sums[P]
	size   int
	add    func(dst, a, b *P)
}

// NewTable returns an empty table whose cells have size sums each.
func NewTable[P any](bands []Band, size int, add func(dst, a, b *P)) *Table[P] {
	layout := NewLayout(bands)
	return &Table[P]{layout, make(Sums[P], layout.Slots()*size), size, add}
}

func (t *Table[P]) at(slot int) Sums[P] { return t.slots[slot*t.size:][:t.size] }

// Add adds terms to the sums, from first on, of every cell that a column of
// code names. code has a line for each row, as in he.Part.
func (t *Table[P]) Add(code [][]uint64, column, first int, terms Sums[P]) {
	for band := range t.layout.Bands() {
		if slot := t.layout.Slot(band, code, column); slot != Nowhere {
			t.at(slot)[first:].Add(t.add, terms)
		}
	}
}

// Split calls emit with the sums of each cell, in no order. Cells count through
// the rows in turn. It gives up once ctx ends.
func (t *Table[P]) Split(ctx context.Context, emit func(cell int, sums Sums[P])) {
	for stage := range t.layout.Stages() {
		for _, move := range stage {
			if ctx.Err() != nil {
				return
			}
			t.at(move.To).Add(t.add, t.at(move.From))
		}
	}
	for cell, slot := range t.layout.Cells() {
		if ctx.Err() != nil {
			return
		}
		emit(cell, t.at(slot))
	}
}
