package stacked

import (
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A table stores a seed or, in the later version, coefficients.
const seedVersion, coefficientsVersion = 1, 3

var tableFormat = wire.Format{Name: "table", Magic: "WNST", Version: coefficientsVersion, Oldest: seedVersion}

// storedCells returns how many of a row's cells are written. All rows have the
// same sum, so the first implies the last cell of each other. A row of one cell
// is written anyway, so that a table is never far larger than its encoding.
func storedCells(row, width int) int {
	if row > 0 && width > 1 {
		return width - 1
	}
	return width
}

// MarshalBinary encodes the table with its parameters. They include the seed or
// coefficients, so keep the bytes from anyone who can choose keys.
func (t *Table) MarshalBinary() ([]byte, error) {
	if t.isZero() {
		return nil, errNoTable
	}
	c, s := t.Params(), t.coder.shape
	body := make([]byte, 0, 64+5*len(c.Layout)+s.size*c.Layout.Cells())
	body = wire.AppendInt(body, int(c.Hashing), c.Capacity, c.FailureBits, c.KeySize, c.ValueSize)
	format := tableFormat
	if len(c.Coefficients) > 0 {
		body = wire.AppendBlob(body, c.Coefficients)
	} else {
		body, format = append(body, c.Seed[:]...), format.At(seedVersion)
	}
	body = wire.AppendInt(wire.AppendInt(body, len(c.Layout)), c.Layout...)
	start := 0
	for row, width := range c.Layout {
		for column := range storedCells(row, width) {
			body = cellsum.Append(body, s.cell(t.cells, start+column), s.size)
		}
		start += width
	}
	return format.Seal(body), nil
}

// UnmarshalBinary replaces t with an encoded table. An error, which is
// [ErrCorrupt] or [ErrVersion] for bad data, leaves t as it was.
func (t *Table) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(t, tableFormat, data)
	if err != nil {
		return err
	}
	params := readParams(r)
	if r.Err() != nil {
		return r.Err()
	}
	s, stored := params.shape(), 0
	for row, width := range params.Layout {
		stored += storedCells(row, width)
	}
	cells := r.Bytes(stored * s.size)
	if err := r.Close(); err != nil {
		return err
	}
	table, err := newTable(params)
	if err != nil {
		r.Failf("%v", err)
		return r.Err()
	}
	table.load(cells)
	*t = *table
	return nil
}

func readParams(r *wire.Reader) (c Params) {
	c.Hashing = Hashing(r.Int("the hashing", int(Keyed), int(Avoiding)))
	c.Capacity = r.Int("the capacity", 1, MaxCapacity)
	c.FailureBits = r.Int("the failure bits", 1, maxFailureBits)
	c.KeySize = r.Int("the key size", 1, MaxEntrySize)
	c.ValueSize = r.Int("the value size", 0, MaxEntrySize)
	if r.Version == seedVersion {
		c.Seed = readSeed(r)
	} else if c.Coefficients = r.Blob("the coefficients"); len(c.Coefficients) == 0 {
		r.Failf("there are no coefficients")
	}
	c.Layout = make(Layout, r.Int("the number of rows", 1, min(MaxRows, r.Len())))
	for row := range c.Layout {
		c.Layout[row] = r.Int("a row's width", 1, MaxCells)
	}
	if r.Err() == nil {
		if err := c.resolve(); err != nil {
			r.Failf("%v", err)
		}
	}
	return c
}

// readSeed refuses the zero seed, which Params could not pass on.
func readSeed(r *wire.Reader) (seed [32]byte) {
	if r.Fill(seed[:]); seed == [32]byte{} {
		r.Failf("the seed is zero")
	}
	return seed
}

// load fills an empty table from its stored cells.
func (t *Table) load(data []byte) {
	s := t.coder.shape
	total, start := make([]uint64, s.lanes()), 0
	for row, width := range t.params.Layout {
		// sum gathers the first row's total, or the cell that another row leaves out.
		sum, sign, stored := total, 1, storedCells(row, width)
		if row > 0 {
			sum, sign = s.cell(t.cells, start+width-1), -1
			copy(sum, total)
		}
		for column := range stored {
			cell := s.cell(t.cells, start+column)
			cellsum.Load(cell, data[:s.size])
			if data = data[s.size:]; row == 0 || stored < width {
				cellsum.AddTimes(sum, cell, sign)
			}
		}
		start += width
	}
}
