package guaranteed

import (
	"crypto/rand"
	"fmt"

	"github.com/winnow/winnow/guaranteed/internal/cellscheme"
)

// A Table holds a set, of any size, and lists it whenever it has at most List
// elements. Insert and Delete cannot tell whether an element is present: insert
// only what is absent and delete only what is present. In a linear scheme both
// just toggle.
//
// Methods that do not change a Table are safe for concurrent use; Insert,
// Delete, Subtract and UnmarshalBinary need it to themselves. The zero value
// serves only UnmarshalBinary.
type Table struct {
	state  *cellscheme.State
	check  checksum
	matrix Matrix // nil unless the scheme takes one
	column []int  // scratch
}

var errNoTable = fmt.Errorf("%w: the table was not made by NewTable or UnmarshalBinary", ErrParams)

// NewTable returns an empty table: the smallest that it finds for p, among all
// schemes or within the one named. A later release may find a smaller one, so
// to match a table from elsewhere, start from its [Table.Clone].
//
// Set CheckBits unless the table can never be listed with more than List elements.
func NewTable(p TableParams) (*Table, error) {
	if p.CheckBits < 0 || p.CheckBits > maxCheckBits {
		return nil, fmt.Errorf("%w: CheckBits is %d, outside 0 to %d", ErrParams, p.CheckBits, maxCheckBits)
	}
	layout, matrix, err := p.layout()
	if err != nil {
		return nil, err
	}
	if p.CheckBits > 0 && p.Seed == [32]byte{} {
		_, _ = rand.Read(p.Seed[:]) // it never fails
	}
	return newTable(layout, matrix, p.CheckBits, p.Seed)
}

func newTable(layout cellscheme.Layout, matrix Matrix, checkBits int, seed [32]byte) (t *Table, err error) {
	t = &Table{matrix: matrix}
	var columns cellscheme.Columns
	if matrix != nil {
		columns = matrix.AppendColumn
	}
	if t.hasOwnMatrix() {
		columns = checkedColumns(matrix)
	}
	if t.state, err = cellscheme.New(layout, columns); err != nil {
		return nil, err
	}
	if t.check, err = newChecksum(checkBits, seed); err != nil {
		return nil, err
	}
	return t, nil
}

// hasOwnMatrix reports whether the matrix is the caller's, and so unchecked.
func (t *Table) hasOwnMatrix() bool {
	_, ours := t.matrix.(*Mapping)
	return t.matrix != nil && !ours
}

// checkedColumns makes a malformed column empty. No element with one is ever
// inserted, but an overflowed cell can name it.
func checkedColumns(m Matrix) cellscheme.Columns {
	rows := m.Rows()
	return func(dst []int, element uint64) []int {
		if out := m.AppendColumn(dst, element); checkColumn(out[len(dst):], element, rows) == nil {
			return out
		}
		return dst
	}
}

func (t *Table) layout() cellscheme.Layout {
	if t == nil || t.state == nil {
		return cellscheme.Layout{}
	}
	return t.state.Layout
}

// Params returns the table's parameters, with the scheme, the matrix if it has
// one, and the seed filled in.
func (t *Table) Params() TableParams {
	l := t.layout()
	if l.Cells == 0 {
		return TableParams{}
	}
	p := TableParams{Universe: l.N, List: l.D, Scheme: Scheme(l.Scheme.Name()), Matrix: t.matrix, CheckBits: t.check.bits, Seed: t.check.seed.Get()}
	if m, ok := t.matrix.(*Mapping); ok {
		p.Matrix = &Mapping{m.built}
	} else {
		p.Weight = l.Weight
	}
	return p
}

// Cells returns the number of cells.
func (t *Table) Cells() int { return t.layout().Cells }

// Bits returns the size of the cells and the checksum. MarshalBinary adds a
// header of about 35 bytes, the matrix's recipe, and the seed if it is used.
func (t *Table) Bits() uint64 {
	if t.Cells() == 0 {
		return 0
	}
	return t.state.Bits() + uint64(t.check.bits)
}

// Clone returns an independent copy. That of a nil or zero table is nil.
func (t *Table) Clone() *Table {
	if t.Cells() == 0 {
		return nil
	}
	return &Table{state: t.state.Clone(), check: t.check, matrix: t.matrix}
}

// Insert adds an element. On error the table is unchanged.
func (t *Table) Insert(element uint64) error { return t.add(element, 1) }

// Delete removes an element. On error the table is unchanged.
func (t *Table) Delete(element uint64) error { return t.add(element, -1) }

func (t *Table) checkElement(element uint64) error {
	if t.Cells() == 0 {
		return errNoTable
	}
	if element >= t.state.N {
		return fmt.Errorf("%w: element %d is outside the universe, which is 0 to %d", ErrParams, element, t.state.N-1)
	}
	return nil
}

func (t *Table) checkOwnColumn(column []int, element uint64) error {
	if len(column) == 0 {
		return fmt.Errorf("%w: column %d of the matrix is empty", ErrParams, element)
	}
	return checkColumn(column, element, t.Cells())
}

func (t *Table) add(element uint64, change int) error {
	if err := t.checkElement(element); err != nil {
		return err
	}
	if t.hasOwnMatrix() {
		t.column = t.matrix.AppendColumn(t.column[:0], element)
		if err := t.checkOwnColumn(t.column, element); err != nil {
			return err
		}
	}
	t.state.Add(element, change)
	t.check.toggle(element)
	return nil
}

// List returns the table's elements in ascending order, and leaves it as it is.
//
// With at most List elements it always returns exactly them. With more it
// returns them, or ErrTooMany, or another set that has the same table. That
// last never happens under SchemeStandard, and CheckBits makes it as rare as
// you like under the others. [Table.Checked] says whether either holds.
func (t *Table) List() ([]uint64, error) {
	if t.Cells() == 0 {
		return nil, errNoTable
	}
	set, ok := t.state.List()
	if !ok || !t.check.matches(set) {
		return nil, fmt.Errorf("%w: the table holds more than %d, or an element was inserted twice or deleted while absent", ErrTooMany, t.state.D)
	}
	return set, nil
}

// Checked reports whether List notices a table that holds too many elements: for
// certain under SchemeStandard, or but for 2^-CheckBits. If not, a list that
// comes with no error is right only if the table held at most List elements. Ask
// it of a table that was stored, or that a peer made.
func (t *Table) Checked() bool {
	return t.Cells() > 0 && (t.check.bits > 0 || t.state.Scheme == cellscheme.Standard)
}

// Contains reports whether an element is in the table, from that element's cells.
// It needs SchemeStandard, under which it is never wrong. It returns ErrTooMany if
// each of those cells holds several elements, which cannot happen while the table
// holds at most [Mapping.FalsePositiveFree].
func (t *Table) Contains(element uint64) (bool, error) {
	if err := t.checkElement(element); err != nil {
		return false, err
	}
	if t.state.Scheme != cellscheme.Standard {
		return false, fmt.Errorf("%w: Contains needs scheme %q, and the table has %q", ErrParams, SchemeStandard, t.state.Scheme.Name())
	}
	column := t.matrix.AppendColumn(nil, element)
	if err := t.checkOwnColumn(column, element); err != nil {
		return false, err
	}
	found, settled := t.state.Contains(element, column)
	if !settled {
		return false, fmt.Errorf("%w: every cell of element %d holds several; List may still succeed", ErrTooMany, element)
	}
	return found, nil
}

// Subtract leaves in t the elements that are in exactly one of t and other. The
// two need the same linear scheme, parameters and seed; if they differ, Subtract
// returns ErrMismatch and changes nothing. A Clone less its original is an empty
// table that matches.
func (t *Table) Subtract(other *Table) error {
	switch {
	case t.Cells() == 0 || other.Cells() == 0:
		return errNoTable
	case !t.state.Scheme.Linear():
		return fmt.Errorf("%w: scheme %q cannot subtract; the linear schemes are %v",
			ErrParams, t.state.Scheme.Name(), schemesWhere(cellscheme.Scheme.Linear))
	case t.state.Layout != other.state.Layout || t.check.bits != other.check.bits:
		return fmt.Errorf("%w: the tables differ: one has %s, and the other %s", ErrMismatch, t.describe(), other.describe())
	case t.check.seed.Get() != other.check.seed.Get():
		return fmt.Errorf("%w: the tables have different seeds; share a Seed, or make one table from the other's Params", ErrMismatch)
	}
	t.state.Xor(other.state)
	t.check.xor(other.check.sum)
	return nil
}

func (t *Table) describe() string {
	l := t.layout()
	return fmt.Sprintf("scheme %q for %s, in %d cells with %d check bits",
		l.Scheme.Name(), Params{Universe: l.N, List: l.D, Weight: l.Weight}.describe(), l.Cells, t.check.bits)
}
