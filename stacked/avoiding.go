package stacked

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"math/bits"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/prf"
)

const (
	maxAvoidingRows = 64
	shufflePasses   = 4
)

// An avoidingHasher writes a key in mixed radix, a digit for each row, and
// shuffles the digits with a Feistel network. Both steps are one to one, so
// distinct keys differ in some row. The paper's experiment leaves the digits as
// they are, which suits only random keys: a run of integers forms stopping sets.
type avoidingHasher struct {
	layout Layout
	block  secret.Box[cipher.Block]
	verify expander
	key    []byte
	digits []byte // 4 bytes each, padded to whole blocks
	mac    [aes.BlockSize]byte
}

func newAvoidingHasher(c *Params, s shape) (*avoidingHasher, error) {
	key := prf.New(c.Seed).Derive("stacked/v1/avoiding")
	block, err := aes.NewCipher(key[:16])
	if err != nil {
		return nil, err
	}
	h := &avoidingHasher{layout: c.Layout, block: secret.Hide(block), key: make([]byte, c.KeySize)}
	h.digits = make([]byte, (len(c.Layout)+3)/4*aes.BlockSize)
	h.verify, err = newVerifier(c, s)
	return h, err
}

func (h *avoidingHasher) clone() hasher {
	return &avoidingHasher{
		layout: h.layout, block: h.block, verify: h.verify.clone(),
		key: make([]byte, len(h.key)), digits: make([]byte, len(h.digits)),
	}
}

func (h *avoidingHasher) hash(data, check []byte, at []uint32) ([]uint32, bool) {
	copy(h.key, data)
	for row, width := range h.layout {
		binary.LittleEndian.PutUint32(h.digits[4*row:], divide(h.key, width))
	}
	for _, b := range h.key {
		if b != 0 {
			return at, false
		}
	}
	for pass := range shufflePasses {
		for row := range h.layout {
			h.shift(pass, row)
		}
	}
	start := 0
	for row, width := range h.layout {
		at = append(at, uint32(start)+binary.LittleEndian.Uint32(h.digits[4*row:]))
		start += width
	}
	copy(check, h.verify.expand(data))
	return at, true
}

// shift adds to one digit a CBC-MAC of the others. The digit's own place holds
// the pass, with a top bit that no digit has.
func (h *avoidingHasher) shift(pass, row int) {
	place, width := h.digits[4*row:], uint64(h.layout[row])
	digit := uint64(binary.LittleEndian.Uint32(place))
	binary.LittleEndian.PutUint32(place, 1<<31|uint32(pass))
	h.block.Get().Encrypt(h.mac[:], h.digits)
	for rest := h.digits[aes.BlockSize:]; len(rest) > 0; rest = rest[aes.BlockSize:] {
		subtle.XORBytes(h.mac[:], h.mac[:], rest)
		h.block.Get().Encrypt(h.mac[:], h.mac[:])
	}
	offset, _ := bits.Mul64(binary.LittleEndian.Uint64(h.mac[:]), width)
	binary.LittleEndian.PutUint32(place, uint32((digit+offset)%width))
}

// divide divides a big-endian number in place, and returns the remainder.
func divide(number []byte, divisor int) uint32 {
	var rest uint64
	for i, b := range number {
		rest = rest<<8 | uint64(b)
		number[i], rest = byte(rest/uint64(divisor)), rest%uint64(divisor)
	}
	return uint32(rest)
}
