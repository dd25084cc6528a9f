package stacked

import (
	"encoding/binary"
	"math/bits"
)

// maxSharedWord limits the product of the widths of rows that share one random
// word, and so their bias to 2^-40.
const maxSharedWord = 1 << 24

// A keyedHasher takes a key's cells from pseudorandom words. In a set, the
// check is the bytes that follow them. Otherwise it covers the value too, and
// has a function of its own.
type keyedHasher struct {
	keySize       int
	words         []Layout // the rows that each word serves
	place, verify expander
}

func newKeyedHasher(c *Params, s shape) (h *keyedHasher, err error) {
	h = &keyedHasher{keySize: c.KeySize}
	for rows := c.Layout; len(rows) > 0; {
		sharing := 1
		for product := int64(rows[0]); sharing < len(rows); sharing++ {
			if product *= int64(rows[sharing]); product > maxSharedWord {
				break
			}
		}
		h.words, rows = append(h.words, rows[:sharing]), rows[sharing:]
	}
	placeSize := 8 * len(h.words)
	if c.ValueSize == 0 {
		placeSize += s.size - s.checkAt
	} else if h.verify, err = newVerifier(c, s); err != nil {
		return nil, err
	}
	h.place, err = newExpander(c.Seed, "stacked/v1/cells", c.KeySize, placeSize, c.budget())
	return h, err
}

func newVerifier(c *Params, s shape) (expander, error) {
	return newExpander(c.Seed, "stacked/v1/check", c.KeySize+c.ValueSize, s.size-s.checkAt, c.budget())
}

func (h *keyedHasher) clone() hasher {
	return &keyedHasher{h.keySize, h.words, h.place.clone(), h.verify.clone()}
}

func (h *keyedHasher) hash(data, check []byte, at []uint32) ([]uint32, bool) {
	random := h.place.expand(data[:h.keySize])
	start := 0
	for _, rows := range h.words {
		fraction := binary.LittleEndian.Uint64(random)
		random = random[8:]
		for _, width := range rows {
			var column uint64
			column, fraction = bits.Mul64(fraction, uint64(width))
			at = append(at, uint32(start)+uint32(column))
			start += width
		}
	}
	if len(data) > h.keySize {
		random = h.verify.expand(data)
	}
	copy(check, random)
	return at, true
}

// biasLog2 bounds the base-2 logarithm of the factor by which scaling words
// into rows raises the probability of any event.
func (c *Params) biasLog2() float64 {
	const log2e = 1.4427
	return log2e * float64(c.Capacity) * (float64(c.Layout.Cells()) + float64(len(c.Layout))*maxSharedWord) / 0x1p64
}
