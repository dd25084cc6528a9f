package cellscheme

import (
	"slices"

	"github.com/winnow/winnow/guaranteed/internal/decodable"
)

// oneBit is Theorem 2's scheme, with counters modulo 2, for three elements.
//
// An odd count may mean one element or three, so listing guesses an element and
// peels the other two. A guess that empties the table is right, since on
// distinct non-zero columns no two sets of at most three have the same table.
// That needs no row of ones, so with a fixed weight there is none.
type oneBit struct{ peeling }

func newOneBit(l Layout) (code, error) {
	if l.Weight == 0 {
		return oneBit{peeling{bitsAndOne(l.KeyBits)}}, nil
	}
	m, err := decodable.Choose(decodable.Spec{N: l.N, D: 1, Weight: l.Weight}, decodable.Subsets).Build()
	if err != nil {
		return nil, err
	}
	return oneBit{peeling{m.AppendColumn}}, nil
}

func (o oneBit) list(s *State) ([]uint64, bool) {
	if s.isZero() {
		return nil, true
	}
	for _, guess := range guesses(s) {
		if guess >= s.N {
			continue
		}
		rest := s.Clone()
		o.add(rest, guess, -1)
		if set, ok := o.drain(rest, false); ok && len(set) <= 2 && !slices.Contains(set, guess) {
			return append(set, guess), true
		}
	}
	return nil, false
}

// guesses returns a few numbers, among them an element of any set of one to
// three whose table s is.
func guesses(s *State) []uint64 {
	// Three elements give at most four keys of odd count, and three of even.
	var odd, even []uint64
	for cell := range s.counts.nonZero {
		if key := s.keys.get(cell); len(odd) < 4 && !slices.Contains(odd, key) {
			odd = append(odd, key)
		}
	}
	for cell, key := range s.keys.nonZero {
		if len(even) < 2 && s.counts.get(cell) == 0 && !slices.Contains(even, key) {
			even = append(even, key)
		}
	}
	if len(odd) == 0 && len(even) == 2 {
		// Every cell holds two of the three. The cells of two such pairs are the
		// column of the element that is in both.
		var column []int
		for cell, key := range s.keys.nonZero {
			if len(column) < s.Weight && slices.Contains(even, key) {
				column = append(column, cell)
			}
		}
		return []uint64{decodable.SubsetRank(column)}
	}
	if len(odd) == 1 && len(even) > 0 {
		// The odd key may be all three, and the even one is then two of them.
		return append(odd, odd[0]^even[0])
	}
	return odd
}
