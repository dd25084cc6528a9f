package stacked

import (
	"fmt"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A receiver reads a remote stream's cells in turn, and notices damage in transit
// as early as the format allows.
type receiver interface {
	// receive loads the cell of the given index into lanes.
	receive(lanes []uint64, cell []byte, index int) error
}

// stampedCells receives a compact stream.
type stampedCells struct {
	stamper *stamper
	bare    []byte
}

func (s *stampedCells) receive(lanes []uint64, cell []byte, index int) error {
	s.bare = append(s.bare[:0], cell...)
	if s.stamper.toggle(s.bare, index); s.bare[0]&s.stamper.shape.stampMask() != 0 {
		return fmt.Errorf("%w: cell %d is not the one that was made for its place: "+
			"it, or one shortly before it, was lost, repeated, reordered or altered", ErrCorrupt, index)
	}
	cellsum.Load(lanes, s.bare)
	return nil
}

// summedCells receives a plain stream. With L the sum of its light keys and H of
// its heavy ones, row 0 adds up to L + H, row 1 to L + 2H, and every other to
// L + 4H, which is three times the second less twice the first.
type summedCells struct {
	shape      shape
	total, due []uint64 // of a row, and of the rest of the present one
}

func (s *summedCells) receive(lanes []uint64, cell []byte, index int) error {
	cellsum.Load(lanes, cell)
	row := rowOf(index)
	if row < 2 {
		cellsum.AddTimes(s.total, lanes, [...]int{-2, 3}[row])
		return nil
	}
	if index == cellsIn(row) {
		copy(s.due, s.total)
	}
	if cellsum.AddTimes(s.due, lanes, -1); index+1 == cellsIn(row+1) && !s.shape.isEmpty(s.due) {
		return fmt.Errorf("%w: cells %d to %d do not add up as cells 0 to 2 say: "+
			"a cell was lost, repeated, reordered or altered, or the remote set changed", ErrCorrupt, cellsIn(row), index)
	}
	return nil
}

func (s *Stream) newReceiver() receiver {
	if s.stamper != nil {
		return &stampedCells{stamper: s.stamper.clone()}
	}
	return &summedCells{s.coder.shape, make([]uint64, s.coder.lanes()), make([]uint64, s.coder.lanes())}
}
