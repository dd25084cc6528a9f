package stacked

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/stacked/internal/cellsum"
	"github.com/winnow/winnow/stacked/internal/stopset"
)

var errNoTable = fmt.Errorf("%w: the table was not made by NewTable or UnmarshalBinary", ErrParams)

// A Table is an invertible Bloom lookup table: a sum of entries, of fixed size,
// that can be listed while few are left in it.
//
// It does not notice a key that is inserted twice. Such a key, or one with two
// values, is never listed, and listing reports [ErrIncomplete] until deletions
// have cancelled it.
//
// A Table is not safe for concurrent use, not even by readers: use [Table.Clone].
type Table struct {
	params       Params // less the seed and coefficients
	seed         secret.Box[[32]byte]
	coefficients secret.Box[[]byte]
	coder        coder
	cells        []uint64
}

// NewTable returns an empty table.
func NewTable(params Params) (*Table, error) {
	if err := params.resolve(); err != nil {
		return nil, err
	}
	if len(params.Coefficients) == 0 {
		drawIfZero(&params.Seed)
	}
	return newTable(params)
}

// newTable takes resolved parameters.
func newTable(params Params) (*Table, error) {
	var h hasher
	var err error
	s := params.shape()
	switch params.Hashing {
	case LowRandomness:
		h, err = newPowerHasher(&params)
	case Avoiding:
		h, err = newAvoidingHasher(&params, s)
	default:
		h, err = newKeyedHasher(&params, s)
	}
	if err != nil {
		return nil, fmt.Errorf("stacked: %w", err)
	}
	seed, coefficients := takeSeed(&params.Seed), secret.Hide(append([]byte(nil), params.Coefficients...))
	params.Coefficients = nil
	return &Table{params, seed, coefficients, newCoder(s, h, len(params.Layout)), make([]uint64, params.Layout.Cells()*s.lanes())}, nil
}

func (t *Table) isZero() bool { return t == nil || t.cells == nil }

// Params returns the table's parameters, with the seed and layout filled in.
// A table made from them can be subtracted from this one. If the table came from
// a peer, first check them with [Params.Within].
func (t *Table) Params() Params {
	if t.isZero() {
		return Params{}
	}
	params := t.params
	params.Seed, params.Layout = t.seed.Get(), slices.Clone(params.Layout)
	params.Coefficients = bytes.Clone(t.coefficients.Get())
	return params
}

// FailureLog2 returns an upper bound on the base-2 logarithm of the probability
// that ListEntries fails or errs on at most Capacity entries. It covers stopping
// sets, mixed cells that pass the check, and the bias and collisions of the
// hashing. For [Avoiding] it takes the bijection to be a random one.
func (t *Table) FailureLog2() float64 {
	if t.isZero() {
		return 0
	}
	c := &t.params
	if c.Hashing == LowRandomness {
		return -float64(c.FailureBits)
	}
	// The parameters are valid, so neither call fails.
	stopping, _ := c.Layout.FailureLog2(c.Capacity)
	pairs, _ := c.Layout.PairFailureLog2(c.Capacity)
	switch {
	case c.Hashing != Avoiding:
	case c.Capacity < 3:
		stopping = math.Inf(-1)
	case pairs < 0:
		// A random bijection is a random function, given that no pair collides.
		stopping = stopset.New(c.Capacity).Log2WithoutPairs(c.Layout) - math.Log2(1-math.Exp2(pairs))
	}
	const otherSources = 3 // the check, and two pseudorandom functions
	return min(0, math.Log2(math.Exp2(stopping+c.biasLog2())+math.Ldexp(otherSources, -c.FailureBits-spareBits)))
}

// Insert adds an entry. The value is nil where there are no values. Insert does
// not allocate, and an error leaves the table as it was.
func (t *Table) Insert(key, value []byte) error { return t.update(key, value, 1) }

// Delete removes an entry, and must be given the value that it was inserted
// with. An entry that was never inserted is listed with Sign -1.
func (t *Table) Delete(key, value []byte) error { return t.update(key, value, -1) }

func (t *Table) update(key, value []byte, sign int) error {
	if t.isZero() {
		return errNoTable
	}
	if err := t.coder.encode(key, value, sign); err != nil {
		return err
	}
	cellsum.Scatter(t.cells, t.coder.entry, t.coder.at)
	return nil
}

// A Presence is what [Table.Get] could tell about a key.
type Presence int

const (
	// Unknown means that each of the key's cells holds several entries.
	Unknown Presence = iota
	// Absent means that the key is not in the table, or only with Sign -1.
	Absent
	// Found means that the key is in the table.
	Found
)

// String returns the constant's name.
func (p Presence) String() string {
	if p < Unknown || p > Found {
		return fmt.Sprintf("Presence(%d)", int(p))
	}
	return [...]string{"Unknown", "Absent", "Found"}[p]
}

// Get looks for key in its own cells alone, and returns its value if it is
// Found. Layouts are planned for listing, so near capacity Get often answers
// Unknown where [Table.ListEntries] would succeed.
func (t *Table) Get(key []byte) (value []byte, presence Presence, err error) {
	if t.isZero() {
		return nil, Unknown, errNoTable
	}
	c := &t.coder
	if err := c.encode(key, c.value(), 1); err != nil { // any value has the same cells
		return nil, Unknown, err
	}
	for _, index := range slices.Clone(c.at) {
		cell := c.cell(t.cells, int(index))
		if c.isEmpty(cell) {
			return nil, Absent, nil
		}
		if sign := c.decode(cell); sign == 1 && bytes.Equal(c.key(), key) {
			return append([]byte(nil), c.value()...), Found, nil
		} else if sign != 0 {
			return nil, Absent, nil
		}
	}
	return nil, Unknown, nil
}

// ListEntries returns the entries in the order of their keys, and leaves the
// table as it was. If some cannot be listed, it returns the others with
// [ErrIncomplete]. Whatever the cells hold, it ends after at most one entry for
// each cell.
func (t *Table) ListEntries() ([]Entry, error) {
	if t.isZero() {
		return nil, errNoTable
	}
	cells := t.params.Layout.Cells()
	l := listing{coder: &t.coder, cells: slices.Clone(t.cells), known: cells, spent: make([]bool, cells)}
	peel.All(&l, cells)
	sortEntries(l.entries)
	if left := l.occupied(0); left > 0 {
		return l.entries, fmt.Errorf("%w: after %d entries, with a capacity of %d, %d cells are not empty: %s",
			ErrIncomplete, len(l.entries), t.params.Capacity, left, l.cause())
	}
	return l.entries, nil
}

// Add adds other's entries to t. The tables must have the same [Table.Params];
// if not, Add returns [ErrMismatch] and changes nothing.
func (t *Table) Add(other *Table) error { return t.combine(other, 1) }

// Subtract deletes other's entries from t, on the same terms as [Table.Add].
// Listing then gives those only in t with Sign +1, and those only in other with
// Sign -1.
func (t *Table) Subtract(other *Table) error { return t.combine(other, -1) }

func (t *Table) combine(other *Table, sign int) error {
	if t.isZero() || other.isZero() {
		return errNoTable
	}
	if err := t.Params().mismatch(other.Params()); err != nil {
		return err
	}
	cellsum.AddTimes(t.cells, other.cells, sign)
	return nil
}

// Clone returns an independent copy. That of a nil or zero table is nil.
func (t *Table) Clone() *Table {
	if t.isZero() {
		return nil
	}
	return &Table{t.params, t.seed, t.coefficients, t.coder.clone(), slices.Clone(t.cells)}
}
