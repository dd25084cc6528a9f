package cellscheme

import (
	"maps"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/guaranteed/internal/decodable"
	"github.com/winnow/winnow/internal/peel"
)

// peeling is the standard scheme, with counters of any width: each cell has a
// count and the XOR of its elements.
type peeling struct{ columns Columns }

func (p peeling) add(s *State, element uint64, change int) {
	s.column = p.columns(s.column[:0], element)
	for _, cell := range s.column {
		s.keys.xor(cell, element)
		s.counts.add(cell, uint64(change))
	}
}

func (p peeling) list(s *State) ([]uint64, bool) { return p.drain(s.Clone(), false) }

// Contains reads an element's cells in a Standard table, whose counts are exact.
// They settle the question if one of them is empty or holds a single element.
func (s *State) Contains(element uint64, column []int) (found, settled bool) {
	empty := false
	for _, cell := range column {
		count := s.counts.get(cell)
		if count == 1 {
			return s.keys.get(cell) == element, true
		}
		empty = empty || count == 0
	}
	return false, empty && !s.mayHoldAll(column)
}

// mayHoldAll reports whether the empty cells of a column may have wrapped around
// instead, as one that holds the whole universe does. Then it is in every column,
// and the other cells count every element but at most one.
func (s *State) mayHoldAll(column []int) bool {
	if s.N <= s.counts.mask() {
		return false
	}
	columns := s.code.(peeling).columns
	first, last := columns(nil, 0), columns(nil, s.N-1)
	if slices.ContainsFunc(column, func(cell int) bool {
		return s.counts.get(cell) == 0 && (!slices.Contains(first, cell) || !slices.Contains(last, cell))
	}) {
		return false
	}
	var total uint64
	for cell := range s.counts.nonZero {
		total += s.counts.get(cell)
	}
	return total >= s.N-1
}

// drain peels s, and reports whether that left it empty.
func (p peeling) drain(s *State, complements bool) ([]uint64, bool) {
	w := peeler{peeling: p, State: s, complements: complements, found: map[uint64]bool{}}
	var d peel.Decoder
	for cell := range s.counts.nonZero {
		d.Touch(cell)
	}
	if complements {
		w.touchAll(&d)
	}
	d.Run(&w, s.Cells)
	return slices.Collect(maps.Keys(w.found)), !w.misled && s.isZero()
}

// A peeler is one run of peeling.
type peeler struct {
	peeling
	*State
	// complements says that the last cell holds every element, so that taking
	// any other cell from it leaves a cell too.
	complements bool
	found       map[uint64]bool
	// misled says that a count of one was false. Stopping there bounds the work
	// that crafted cells can cause.
	misled bool
}

func (w *peeler) Peel(cell int, d *peel.Decoder) bool {
	if w.misled {
		return false
	}
	element, inCell := w.keys.get(cell), true
	if count, last := w.counts.get(cell), w.Cells-1; count != 1 {
		if !w.complements || (w.counts.get(last)-count)&w.counts.mask() != 1 {
			return false
		}
		element, inCell = element^w.keys.get(last), false
	}
	if w.misled = element >= w.N || w.found[element]; w.misled {
		return false
	}
	w.found[element] = true
	w.add(w.State, element, -1)
	w.misled = slices.Contains(w.column, cell) != inCell
	for _, touched := range w.column {
		d.Touch(touched)
	}
	if w.complements {
		w.touchAll(d)
	}
	return true
}

func (w *peeler) touchAll(d *peel.Decoder) {
	for cell := range w.Cells {
		d.Touch(cell)
	}
}

// extended is Theorem 1's scheme, with counters modulo 4. Two or three distinct
// columns differ in some row, and four columns (x, x³) have a row of odd
// weight, so some cell holds one element or all but one.
type extended struct{ peeling }

func newExtended(l Layout) (code, error) {
	if l.D < 4 {
		return extended{peeling{bitsAndOne(l.KeyBits)}}, nil
	}
	r := l.KeyBits
	f, err := field.New(2, r)
	return extended{peeling{func(dst []int, x uint64) []int {
		dst = decodable.AppendBits(dst, x, 0)
		return append(decodable.AppendBits(dst, f.Mul(x, f.Mul(x, x)), r), 2*r)
	}}}, err
}

// bitsAndOne returns the columns that are an element's r bits over a one.
func bitsAndOne(r int) Columns {
	return func(dst []int, x uint64) []int { return append(decodable.AppendBits(dst, x, 0), r) }
}

func (e extended) list(s *State) ([]uint64, bool) { return e.drain(s.Clone(), true) }
