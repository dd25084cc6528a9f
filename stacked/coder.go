package stacked

import (
	"fmt"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// A shape lays out the bytes of a cell. An entry is
//
//	0x01 ‖ key ‖ value ‖ check
//
// and a cell is the signed sum of its entries, in 64-bit lanes. So its first
// byte counts them modulo 256. The check lies above the data, where its carries
// cannot reach them. A compact stream's entries start with 0x10, so they count
// modulo 16, and leave four bits for a stamp.
type shape struct {
	keySize, valueSize int
	checkAt, size      int
	stampBits          uint8 // below the count
}

// count returns the net number of entries in a cell, as far as its bits tell.
func (s shape) count(cell []uint64) int { return int(int8(cell[0]) >> (s.stampBits & 7)) }

func (s shape) lanes() int    { return cellsum.Lanes(s.size) }
func (s shape) maxCells() int { return MaxBytes / (8 * s.lanes()) }

// cell returns one of a run of cells.
func (s shape) cell(cells []uint64, index int) []uint64 {
	return cells[index*s.lanes():][:s.lanes()]
}

func (s shape) isEmpty(cell []uint64) bool { return cellsum.IsZero(cell, s.size) }

// A hasher gives an entry its cells and its check.
type hasher interface {
	// hash fills check from data, which is key ‖ value, and appends the key's
	// cells to at. It returns false for a key outside its domain.
	hash(data, check []byte, at []uint32) ([]uint32, bool)
	// clone returns an equal hasher with scratch space of its own.
	clone() hasher
}

// A coder turns entries into lanes and back. It holds the latest entry.
type coder struct {
	shape
	hasher hasher
	bytes  []byte   // the entry, padded to whole lanes
	entry  []uint64 // the entry, times its sign
	at     []uint32 // its cells
}

func newCoder(s shape, h hasher, mostCells int) coder {
	return coder{s, h, make([]byte, 8*s.lanes()), make([]uint64, s.lanes()), make([]uint32, 0, mostCells)}
}

func (c *coder) clone() coder { return newCoder(c.shape, c.hasher.clone(), cap(c.at)) }

func (c *coder) key() []byte   { return c.bytes[1:][:c.keySize] }
func (c *coder) value() []byte { return c.bytes[1+c.keySize:][:c.valueSize] }
func (c *coder) data() []byte  { return c.bytes[1:][:c.keySize+c.valueSize] }

// encode makes (key, value) the latest entry, with a sign of ±1.
func (c *coder) encode(key, value []byte, sign int) error {
	if len(key) != c.keySize {
		return fmt.Errorf("%w: the key has %d bytes, not %d", ErrParams, len(key), c.keySize)
	}
	if len(value) != c.valueSize {
		return fmt.Errorf("%w: the value has %d bytes, not %d", ErrParams, len(value), c.valueSize)
	}
	copy(c.key(), key)
	copy(c.value(), value)
	if !c.finish(sign) {
		return fmt.Errorf("%w: key %x is not below the product of the rows' widths, as Avoiding needs", ErrParams, c.key())
	}
	return nil
}

// finish completes the entry whose key and value are in place.
func (c *coder) finish(sign int) (ok bool) {
	c.bytes[0] = 1 << c.stampBits
	c.at, ok = c.hasher.hash(c.data(), c.bytes[c.checkAt:c.size], c.at[:0])
	cellsum.Load(c.entry, c.bytes)
	if sign < 0 {
		cellsum.Negate(c.entry)
	}
	return ok
}

// decode returns the sign of the one entry in cell, or 0 if there is not just
// one. It makes the opposite entry, which cancels it, the latest.
func (c *coder) decode(cell []uint64) (sign int) {
	if sign = c.count(cell); sign != 1 && sign != -1 {
		return 0
	}
	clear(c.entry)
	cellsum.AddTimes(c.entry, cell, sign)
	cellsum.Append(c.bytes[:0], c.entry, c.size)
	clear(c.bytes[1+c.keySize+c.valueSize:])
	if !c.finish(-sign) {
		return 0
	}
	cellsum.AddTimes(c.entry, cell, 1)
	pure := c.isEmpty(c.entry)
	cellsum.AddTimes(c.entry, cell, -1)
	if !pure {
		return 0
	}
	return sign
}
