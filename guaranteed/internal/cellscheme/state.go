package cellscheme

import (
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/wire"
)

// Columns appends the ascending cells of an element.
type Columns func(dst []int, element uint64) []int

// A code is the working part of a scheme. It does not change once made.
type code interface {
	// add adds an element once or, for a change of -1, takes it away.
	add(s *State, element uint64, change int)
	// list returns distinct elements of the universe whose table is s.
	list(s *State) ([]uint64, bool)
}

// A State is the cells of one table. Its methods that do not change it are safe
// for concurrent use.
type State struct {
	Layout
	code         code
	keys, counts packed
	column       []int // scratch
}

// New returns an empty table. Columns are needed if the scheme TakesMatrix.
func New(l Layout, columns Columns) (*State, error) {
	c, err := newCode(l, columns)
	if err != nil {
		return nil, err
	}
	return (&State{Layout: l, code: c}).empty(), nil
}

func newCode(l Layout, columns Columns) (code, error) {
	switch l.Scheme {
	case Standard, Short:
		return peeling{columns}, nil
	case Extended:
		return newExtended(l)
	case OneBit:
		return newOneBit(l)
	case BCH:
		f, err := field.New(2, l.KeyBits)
		return bch{f}, err
	}
	f, err := field.New(2, l.Size)
	if err != nil {
		return nil, err
	}
	sums := cellSums{f, l.KeyBits / l.Size}
	var c code = oneCell{sums}
	if l.Scheme != OneCell {
		c = twoCells{sums, graph{uint64(l.Cells - l.spareCells()), l.Scheme == Chords}}
	}
	if l.spareCells() > 0 {
		c = withSpares{c}
	}
	return c, nil
}

// empty returns an empty table of the same layout.
func (s *State) empty() *State {
	keyWidth := s.KeyBits
	if s.Scheme == BCH {
		keyWidth = 64 // its kernels work on the words in place
	}
	return &State{Layout: s.Layout, code: s.code, keys: newPacked(s.Cells, keyWidth), counts: newPacked(s.Cells, s.CountBits)}
}

// Clone returns an independent copy.
func (s *State) Clone() *State {
	return &State{Layout: s.Layout, code: s.code, keys: s.keys.clone(), counts: s.counts.clone()}
}

func (s *State) isZero() bool { return s.keys.isZero() && s.counts.isZero() }

// isTableOf reports whether s is the table of set.
func (s *State) isTableOf(set []uint64) bool {
	rest := s.Clone()
	for _, element := range set {
		rest.Add(element, -1)
	}
	return rest.isZero()
}

// Add inserts an element below N or, for a change of -1, deletes it.
func (s *State) Add(element uint64, change int) { s.code.add(s, element, change) }

// List returns, in ascending order, a set whose table this is. That is the set
// it holds, if that has at most D elements.
func (s *State) List() ([]uint64, bool) {
	set, ok := s.code.list(s)
	slices.Sort(set)
	return set, ok
}

// Xor adds a table of the same linear layout.
func (s *State) Xor(other *State) {
	for i, word := range other.keys.words {
		s.keys.words[i] ^= word
	}
	for i, word := range other.counts.words {
		s.counts.words[i] ^= word
	}
}

// EncodedSize returns the bytes that State.Append writes.
func (l Layout) EncodedSize() int {
	return wire.PackedSize(l.Cells, l.KeyBits) + wire.PackedSize(l.Cells, l.CountBits)
}

// Append appends the keys, and then the counts.
func (s *State) Append(out []byte) []byte {
	return s.counts.append(s.keys.append(out, s.KeyBits), s.CountBits)
}

// Read sets the cells to what Append wrote.
func (s *State) Read(in *wire.Reader) {
	s.keys.read(in, s.KeyBits)
	s.counts.read(in, s.CountBits)
}
