package cellscheme

import (
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/syndrome"
)

// bch is Theorem 3's scheme: cell j is the sum of (x+1)^(2j+1).
type bch struct{ f *field.Field }

func (b bch) add(s *State, element uint64, _ int) {
	syndrome.AddOddPowers(b.f, s.keys.words, element+1)
}

func (b bch) list(s *State) ([]uint64, bool) {
	set, err := syndrome.DecodeBinary(b.f, s.keys.words[:s.D])
	if err != nil || slices.ContainsFunc(set, func(locator uint64) bool { return locator > s.N }) {
		return nil, false
	}
	for i := range set {
		set[i]--
	}
	// The further cells of a larger Weight serve as checks.
	return set, s.Cells == s.D || s.isTableOf(set)
}

// cellSums packs the first odd power sums of a small field into one cell, the
// first sum lowest. The cells of single locators are Construction 1's
// B_h-sequence, for h = count.
type cellSums struct {
	f     *field.Field
	count int
}

func (c cellSums) encode(locator uint64) (cell uint64) {
	square := c.f.Mul(locator, locator)
	for j, power := 0, locator; j < c.count; j, power = j+1, c.f.Mul(power, square) {
		cell |= power << (j * c.f.Degree())
	}
	return cell
}

func (c cellSums) unpack(cell uint64) []uint64 {
	sums := make([]uint64, c.count)
	for j := range sums {
		sums[j] = cell >> (j * c.f.Degree()) & c.f.Max()
	}
	return sums
}

// oneCell is Theorem 4's scheme: the universe is cut into blocks, and each has
// a cell of its own.
type oneCell struct{ cellSums }

func (o oneCell) add(s *State, element uint64, _ int) {
	s.keys.xor(int(element/o.f.Max()), o.encode(element%o.f.Max()+1))
}

func (o oneCell) list(s *State) (set []uint64, ok bool) {
	for cell, key := range s.keys.nonZero {
		locators, err := syndrome.DecodeBinary(o.f, o.unpack(key))
		if err != nil {
			return nil, false
		}
		start := uint64(cell) * o.f.Max()
		for _, locator := range locators {
			if locator > s.N-start {
				return nil, false
			}
			set = append(set, start+locator-1)
		}
	}
	return set, true
}

// withSpares raises a code's weight with cells that every element toggles, as
// rows of ones do for a matrix.
type withSpares struct{ code }

func (w withSpares) add(s *State, element uint64, change int) {
	w.code.add(s, element, change)
	for cell := s.Cells - s.spareCells(); cell < s.Cells; cell++ {
		s.keys.xor(cell, element%s.keys.mask()+1)
	}
}

func (w withSpares) list(s *State) ([]uint64, bool) {
	bare := s.Clone()
	for cell := s.Cells - s.spareCells(); cell < s.Cells; cell++ {
		bare.keys.xor(cell, bare.keys.get(cell))
	}
	set, ok := w.code.list(bare)
	return set, ok && s.isTableOf(set)
}
