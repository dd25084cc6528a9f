package stacked

import (
	"encoding/binary"
	"math/bits"
)

// Row r of a stream has 2^r cells, so r rows have 2^r − 1.
//
// In a plain stream, a light key takes one cell in each row. A heavy one takes a
// cell in each quarter of a row. Heavy keys come out early and thin the cells for
// the light ones, which brings the cells for each difference from 1.53 to 1.33.
const (
	maxStreamRows = 25
	heavyIn16     = 3

	// maxStreamCells is the limit on cells of any size.
	maxStreamCells = 1<<maxStreamRows - 1
	mostKeyCells   = maxStreamRows * mostParts
)

// rowOf returns the row of a cell.
func rowOf(index int) int { return bits.Len(uint(index+1)) - 1 }

// cellsIn returns the number of cells in the first rows.
func cellsIn(rows int) int { return 1<<rows - 1 }

// A walk is the pseudorandom state from which all of a key's cells follow. One
// folded multiplication gives each. That is no cipher, but its state is secret,
// and it decides only how many cells are needed, never what is listed.
type walk struct{ start, salt uint64 }

// Constants with no pattern: the fractions of the golden ratio and of π.
const walkStep, partStep = 0x9e3779b97f4a7c15, 0x243f6a8885a308d3

func fold(x, salt uint64) uint32 {
	high, low := bits.Mul64(x, x^salt)
	return uint32((high ^ low) >> 32)
}

// appendCells appends a key's cells in rows [first, end). at has room for them.
func (s shape) appendCells(at []uint32, w walk, first, end int) []uint32 {
	if s.isCompact() {
		return w.appendCompact(at, first, end)
	}
	return w.appendPlain(at, first, end)
}

func (w walk) appendPlain(at []uint32, first, end int) []uint32 {
	x := w.start + uint64(first)*walkStep
	start := uint32(cellsIn(first)) // also the mask of the row's columns
	if w.salt>>60 >= heavyIn16 {
		cells := at[len(at):][:end-first]
		for i := range cells {
			cells[i] = start + fold(x, w.salt)&start
			x, start = x+walkStep, 2*start+1
		}
		return at[:len(at)+len(cells)]
	}
	for range end - first {
		switch quarter, mask := (start+1)/4, start/4; start {
		case 0:
			at = append(at, 0)
		case 1:
			at = append(at, 1, 2)
		default:
			at = append(at,
				start+fold(x, w.salt)&mask,
				start+quarter+fold(x+1*partStep, w.salt)&mask,
				start+2*quarter+fold(x+2*partStep, w.salt)&mask,
				start+3*quarter+fold(x+3*partStep, w.salt)&mask)
		}
		x, start = x+walkStep, 2*start+1
	}
	return at
}

// A walkHasher gives keys their cells in the first rows of a stream.
type walkHasher struct {
	shape    shape
	function expander
	rows     int
	latest   walk
}

const walkLanes, walkSize = 2, 16

func (c StreamParams) budget() budget {
	const testBits, blocks = 32, 3 // maxStreamCells entries, of under 128 cells on average
	return budget{c.FailureBits, testBits, blocks}
}

func (c StreamParams) shape() shape {
	s := keyedShape(c.KeySize, 0, c.budget())
	if c.Compact {
		s.stampBits = compactStampBits
	}
	return s
}

func (h *walkHasher) clone() hasher { return h.cloneWithRows(h.rows) }

func (h *walkHasher) cloneWithRows(rows int) *walkHasher {
	return &walkHasher{shape: h.shape, function: h.function.clone(), rows: rows}
}

func (h *walkHasher) hash(key, check []byte, at []uint32) ([]uint32, bool) {
	random := h.function.expand(key)
	h.latest.start, h.latest.salt = binary.LittleEndian.Uint64(random), binary.LittleEndian.Uint64(random[8:])
	at = h.shape.appendCells(at, h.latest, 0, h.rows)
	copy(check, random[walkSize:])
	return at, true
}
