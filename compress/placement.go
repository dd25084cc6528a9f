package compress

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/stacked"
)

// A placement says which cells of a peeling code hold an entry.
type placement interface {
	he.Table
	// sent returns the widths of the rows that the server computes.
	sent() []int
	// restore appends the cells that were not sent, and returns how many
	// cells there then are.
	restore(cells cellStore) int
	// appendCells appends the cells of the entry at index.
	appendCells(dst []int, index int) []int
}

// hashedRows places an entry in one cell of each row, by PRF. Every row sums to
// the same total, so the last cell of each but the first is not sent.
type hashedRows struct {
	hashes []*prf.Func
	widths []int // as sent
	starts []int // of each row among the sent cells, and their total
}

func newHashedRows(layout stacked.Layout, seed *prf.PRF) (*hashedRows, error) {
	rows, hashes := &hashedRows{starts: []int{0}}, map[int]*prf.Func{}
	keyed := prf.New(seed.Derive("rows"))
	for row, width := range layout {
		if hashes[width] == nil {
			hash, err := keyed.Codomain(uint64(width))
			if err != nil {
				return nil, err
			}
			hashes[width] = hash
		}
		rows.hashes = append(rows.hashes, hashes[width])
		rows.widths = append(rows.widths, width-min(row, 1))
		rows.starts = append(rows.starts, rows.starts[row]+rows.widths[row])
	}
	return rows, nil
}

func (h *hashedRows) sent() []int { return slices.Clone(h.widths) }

func (h *hashedRows) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		h.hashes[firstLine+l].Fill(line, uint64(firstLine+l), uint64(firstEntry))
	}
}

// unsent returns the cell that is restored for a row after the first.
func (h *hashedRows) unsent(row int) int { return h.starts[len(h.widths)] + row - 1 }

func (h *hashedRows) restore(cells cellStore) int {
	total := h.unsent(len(h.widths)) // a scratch cell, past the real ones
	cells.grow(len(h.widths))
	for cell := range h.widths[0] {
		cells.add(total, cell)
	}
	for row := 1; row < len(h.widths); row++ {
		cells.add(h.unsent(row), total)
		for cell := h.starts[row]; cell < h.starts[row+1]; cell++ {
			cells.sub(h.unsent(row), cell)
		}
	}
	return total
}

func (h *hashedRows) appendCells(dst []int, index int) []int {
	for row, hash := range h.hashes {
		if at := int(hash.At(uint64(row), uint64(index))); at < h.widths[row] {
			dst = append(dst, h.starts[row]+at)
		} else {
			dst = append(dst, h.unsent(row))
		}
	}
	return dst
}

// maxMatrixRows bounds the guaranteed code, whose table has a line for each
// cell. Far below it, the stacked code is the smaller.
const maxMatrixRows = 1 << 14

// matrixRows places an entry by its column of a matrix. To a scheme, each cell
// is a row of width one.
type matrixRows struct{ matrix guaranteed.Matrix }

func newMatrixRows(s *spec) (matrixRows, error) {
	matrix := new(guaranteed.Mapping)
	switch err := matrix.UnmarshalBinary(s.matrix); {
	case err != nil:
		return matrixRows{}, err
	case matrix.Universe() < uint64(s.Length):
		return matrixRows{}, fmt.Errorf("%w: the matrix has %d columns for %d entries", ErrParams, matrix.Universe(), s.Length)
	case matrix.List() < s.MaxNonZero:
		return matrixRows{}, fmt.Errorf("%w: the matrix lists %d entries, fewer than the MaxNonZero of %d", ErrParams, matrix.List(), s.MaxNonZero)
	case matrix.Rows() > maxMatrixRows:
		return matrixRows{}, fmt.Errorf("%w: the guaranteed code would have %d cells, above its limit of %d: use the stacked code", ErrParams, matrix.Rows(), maxMatrixRows)
	}
	return matrixRows{matrix}, nil
}

func (m matrixRows) sent() []int { return slices.Repeat([]int{1}, m.matrix.Rows()) }

func (m matrixRows) Fill(dst [][]uint64, firstLine, firstEntry int) {
	if len(dst) == 0 {
		return
	}
	ones{}.Fill(dst, 0, 0) // the width: in no cell
	var column []int
	for i := range dst[0] {
		column = m.appendCells(column[:0], firstEntry+i)
		for _, row := range column {
			if l := row - firstLine; l >= 0 && l < len(dst) {
				dst[l][i] = 0
			}
		}
	}
}

func (m matrixRows) restore(cellStore) int { return m.matrix.Rows() }

func (m matrixRows) appendCells(dst []int, index int) []int {
	return m.matrix.AppendColumn(dst, uint64(index))
}
