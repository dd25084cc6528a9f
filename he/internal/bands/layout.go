package bands

import "iter"

// Nowhere is the slot of an entry that is in no cell of a band. Nothing reads it.
const Nowhere = 0

// A Layout gives a slot to each bucket of some bands, and to each sum on the way
// from those to cells. It is safe for concurrent use.
type Layout struct {
	bands []Band
	roots []*node // for each band
	slots int
}

// A node is the buckets of some rows, in the slots from first on. Those of
// several rows are a matrix, whose two margins are the buckets of fewer rows.
type node struct {
	rows         []bandRow
	first, count int
	low, high    *node
}

// A Move adds the sums of one slot to those of another.
type Move struct{ To, From int }

// NewLayout lays out bands.
func NewLayout(bands []Band) *Layout {
	l := &Layout{bands: bands, slots: Nowhere + 1}
	for _, b := range bands {
		l.roots = append(l.roots, l.place(b.rows))
	}
	return l
}

func (l *Layout) place(rows []bandRow) *node {
	n := &node{rows: rows, first: l.slots, count: bucketsOf(rows)}
	if l.slots += n.count; len(rows) > 1 {
		n.low, n.high = l.place(rows[:len(rows)/2]), l.place(rows[len(rows)/2:])
	}
	return n
}

// Bands returns the number of bands.
func (l *Layout) Bands() int { return len(l.bands) }

// Slots returns the number of slots.
func (l *Layout) Slots() int { return l.slots }

// Slot returns where a band sums one column of code, which has a line for each
// row, as in he.Part.
func (l *Layout) Slot(band int, code [][]uint64, column int) int {
	if bucket := l.bands[band].bucket(code, column); bucket > 0 {
		return l.roots[band].first + bucket
	}
	return Nowhere
}

// Stages yields the moves that split the buckets into cells. No stage reads a
// slot that it adds to, so its moves may go in any order. The caller may change
// a stage, which is valid until the next.
func (l *Layout) Stages() iter.Seq[[]Move] {
	return func(yield func([]Move) bool) {
		var stage []Move
		for level := l.roots; len(level) > 0; stage = stage[:0] {
			var next []*node
			for _, n := range level {
				if n.low != nil {
					stage, next = n.appendMoves(stage), append(next, n.low, n.high)
				}
			}
			if level = next; !yield(stage) {
				return
			}
		}
	}
}

func (n *node) appendMoves(moves []Move) []Move {
	for bucket := range n.count {
		if low := bucket % n.low.count; low > 0 {
			moves = append(moves, Move{n.low.first + low, n.first + bucket})
		}
		if high := bucket / n.low.count; high > 0 {
			moves = append(moves, Move{n.high.first + high, n.first + bucket})
		}
	}
	return moves
}

// Cells yields each cell, in no order, with the slot that holds it after the
// last stage. Cells count through the rows in turn.
func (l *Layout) Cells() iter.Seq2[int, int] {
	return func(yield func(cell, slot int) bool) {
		for _, root := range l.roots {
			if !root.cells(yield) {
				return
			}
		}
	}
}

func (n *node) cells(yield func(cell, slot int) bool) bool {
	if n.low != nil {
		return n.low.cells(yield) && n.high.cells(yield)
	}
	for cell := range n.rows[0].width {
		if !yield(n.rows[0].firstCell+cell, n.first+cell+1) {
			return false
		}
	}
	return true
}
