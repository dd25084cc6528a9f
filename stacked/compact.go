package stacked

import (
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
)

// In a compact stream, a key is light, middling or heavy. From row 4 on, a light
// one takes a cell in a row, a middling one in each half of a row, and a heavy one
// in each eighth. From row 6 on, a light key skips one of every two rows. The
// numbers come from a search by simulation.
//
// Before that lies the head, where a key takes each cell by chance. Dense cells
// suit the smallest differences, which a [pairSolver] finds there.
const (
	compactStampBits = 4
	firstSkippedRow  = 6

	headRows, headCells      = 4, 1<<headRows - 1
	lightIn16, middlingIn16  = 8, 6
	middlingParts, mostParts = 2, 8
)

func (s shape) isCompact() bool { return s.stampBits > 0 }
func (s shape) stampMask() byte { return 1<<s.stampBits - 1 }

func (w walk) appendCompact(at []uint32, first, end int) []uint32 {
	class := w.salt >> 60
	if first < headRows {
		at = w.appendHead(at, first, min(end, headRows), class >= lightIn16+middlingIn16)
		first = headRows
	}
	switch {
	case first >= end:
		return at
	case class < lightIn16:
		return w.appendLight(at, first, end)
	case class < lightIn16+middlingIn16:
		return w.appendParts(at, first, end, middlingParts)
	}
	return w.appendParts(at, first, end, mostParts)
}

// appendHead takes cell 0, cells 1 and 2 with probability 1/2, and the others
// with probability 1/4, or 1/2 for a heavy key.
func (w walk) appendHead(at []uint32, first, end int, heavy bool) []uint32 {
	coins := fold(w.start, w.salt)
	second := coins>>16 | 0b110
	if heavy {
		second = 1<<headCells - 1
	}
	for taken := (coins&second | 1) & (1<<cellsIn(end) - 1<<cellsIn(first)); taken != 0; taken &= taken - 1 {
		at = append(at, uint32(bits.TrailingZeros32(taken)))
	}
	return at
}

// appendLight pairs the rows in one of the two ways, and tosses a coin for each pair.
func (w walk) appendLight(at []uint32, first, end int) []uint32 {
	cell := func(row int) uint32 {
		start := uint32(cellsIn(row))
		return start + fold(w.start+uint64(row)*walkStep, w.salt)&start
	}
	for ; first < min(end, firstSkippedRow); first++ {
		at = append(at, cell(first))
	}
	shift := int(w.salt & 1)
	for pair := (first + shift) / 2; 2*pair-shift < end; pair++ {
		if row := 2*pair - shift + int(w.salt>>pair&1); row >= first && row < end {
			at = append(at, cell(row))
		}
	}
	return at
}

// appendParts takes a cell in each of an even number of equal parts of a row.
func (w walk) appendParts(at []uint32, first, end, parts int) []uint32 {
	width := uint32(1<<first) / uint32(parts)
	for row := first; row < end; row++ {
		x, start := w.start+uint64(row)*walkStep, uint32(cellsIn(row))
		for range parts / 2 {
			at = append(at, start+fold(x, w.salt)&(width-1), start+width+fold(x+partStep, w.salt)&(width-1))
			x, start = x+partStep+partStep, start+2*width
		}
		width *= 2
	}
	return at
}

// A stamper ties a compact stream's cells to their indices, at no cost in bytes.
// It masks a cell's check with a pseudorandom function of the index and the rest
// of the cell, so a cell out of its place, or altered, has a random check. Four more
// bits of that function go below the count, and give such a cell away at once 15
// times in 16.
type stamper struct {
	shape    shape
	function expander
	input    []byte
}

func newStamper(c StreamParams) (*stamper, error) {
	const indexSize = 4
	s := c.shape()
	function, err := newExpander(c.Seed, "stacked/v3/stamp", indexSize+s.checkAt, 1+s.size-s.checkAt, c.budget())
	return &stamper{s, function, make([]byte, indexSize+s.checkAt)}, err
}

func (s *stamper) clone() *stamper {
	if s == nil {
		return nil
	}
	return &stamper{s.shape, s.function.clone(), make([]byte, len(s.input))}
}

// toggle stamps a cell, or takes its stamp off.
func (s *stamper) toggle(cell []byte, index int) {
	checkAt, mask := s.shape.checkAt, s.shape.stampMask()
	copy(s.input, cell[:checkAt])
	s.input[0] &^= mask
	binary.LittleEndian.PutUint32(s.input[checkAt:], uint32(index))
	random := s.function.expand(s.input)
	cell[0] ^= random[0] & mask
	subtle.XORBytes(cell[checkAt:], cell[checkAt:], random[1:])
}
