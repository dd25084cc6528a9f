package codes

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/prf"
)

const (
	guaranteedName = "guaranteed"
	// maxMatrixRows bounds the guaranteed code, whose table has a line for each
	// cell. Far below it, the stacked code is the smaller.
	maxMatrixRows = 1 << 14
)

// A guaranteedDesign peels the stacked code's cells, placed by a matrix that has
// no small stopping set.
type guaranteedDesign struct {
	recipe []byte // of the matrix
	testSizes
}

func planGuaranteed(g Goal) (Design, Figures, error) {
	matrix, err := guaranteed.NewMatrix(guaranteed.Params{Universe: uint64(g.Length), List: g.MaxNonZero})
	if err != nil {
		return nil, Figures{}, fmt.Errorf("%w: the guaranteed code has no matrix for Length %d and MaxNonZero %d: use the stacked code", he.ErrParams, g.Length, g.MaxNonZero)
	}
	recipe, err := matrix.MarshalBinary()
	shape := matrixRows{matrix}.shape()
	d := guaranteedDesign{recipe, shape.chooseSizes(g)}
	return d, shape.figures(g, d.testSizes, math.Inf(-1)), err
}

func (guaranteedDesign) Name() string { return guaranteedName }

func (d guaranteedDesign) Verify(g Goal) error {
	_, err := d.rows(g)
	return err
}

func (d guaranteedDesign) Figures(g Goal) (Figures, error) {
	rows, err := d.rows(g)
	if err != nil {
		return Figures{}, err
	}
	return rows.shape().figures(g, d.testSizes, math.Inf(-1)), nil
}

func (d guaranteedDesign) Bind(g Goal, seed *prf.PRF) (Code, error) {
	rows, err := d.rows(g)
	if err != nil {
		return nil, err
	}
	return newPeelingCode(g, rows, d.testSizes, seed)
}

func (d guaranteedDesign) rows(g Goal) (matrixRows, error) {
	matrix := new(guaranteed.Mapping)
	switch err := matrix.UnmarshalBinary(d.recipe); {
	case err != nil:
		return matrixRows{}, err
	case matrix.Universe() < uint64(g.Length):
		return matrixRows{}, fmt.Errorf("%w: the matrix has %d columns for %d entries", he.ErrParams, matrix.Universe(), g.Length)
	case matrix.List() < g.MaxNonZero:
		return matrixRows{}, fmt.Errorf("%w: the matrix lists %d entries, fewer than the MaxNonZero of %d", he.ErrParams, matrix.List(), g.MaxNonZero)
	case matrix.Rows() > maxMatrixRows:
		return matrixRows{}, fmt.Errorf("%w: the guaranteed code would have %d cells, above its limit of %d: use the stacked code", errs.ErrTooLarge, matrix.Rows(), maxMatrixRows)
	}
	return matrixRows{matrix}, nil
}

func (d guaranteedDesign) appendFields(out []byte) []byte {
	return d.testSizes.appendFields(wire.AppendBlob(out, d.recipe))
}

func readGuaranteed(r *wire.Reader) Design {
	return guaranteedDesign{bytes.Clone(r.Blob("the matrix")), readTestSizes(r)}
}

// matrixRows places an entry by its column of a matrix. To a scheme, each cell
// is a row of width one.
type matrixRows struct{ matrix guaranteed.Matrix }

func (m matrixRows) shape() peelingShape { return peelingShape{m.matrix.Rows(), m.matrix.Rows()} }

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
