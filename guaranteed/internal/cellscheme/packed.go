package cellscheme

import (
	"slices"

	"github.com/winnow/winnow/internal/wire"
)

// A packed is an array of numbers of up to 64 bits, with no gaps between them.
type packed struct {
	words         []uint64
	length, width int
}

func newPacked(length, width int) packed {
	return packed{make([]uint64, (wire.PackedSize(length, width)+7)/8), length, width}
}

func (p packed) clone() packed { return packed{slices.Clone(p.words), p.length, p.width} }

func (p packed) isZero() bool {
	return !slices.ContainsFunc(p.words, func(word uint64) bool { return word != 0 })
}

func (p packed) mask() uint64 { return 1<<p.width - 1 }

func (p packed) locate(i int) (word, shift int) {
	bit := uint64(i) * uint64(p.width)
	return int(bit / 64), int(bit % 64)
}

func (p packed) get(i int) uint64 {
	word, shift := p.locate(i)
	v := p.words[word] >> shift
	if shift+p.width > 64 {
		v |= p.words[word+1] << (64 - shift)
	}
	return v & p.mask()
}

// xor changes number i by v, which fits the width.
func (p packed) xor(i int, v uint64) {
	word, shift := p.locate(i)
	p.words[word] ^= v << shift
	if shift+p.width > 64 {
		p.words[word+1] ^= v >> (64 - shift)
	}
}

// add changes number i by v, modulo 2^width.
func (p packed) add(i int, v uint64) {
	old := p.get(i)
	p.xor(i, (old^(old+v))&p.mask())
}

// nonZero yields each number that is not zero, and skips empty words whole.
func (p packed) nonZero(yield func(i int, v uint64) bool) {
	i := 0
	for at, word := range p.words {
		if word == 0 {
			continue
		}
		for i = max(i, int(uint64(at)*64/uint64(p.width))); i < p.length; i++ {
			if start, _ := p.locate(i); start > at {
				break
			}
			if v := p.get(i); v != 0 && !yield(i, v) {
				return
			}
		}
	}
}

// append appends the numbers at the given width, which is p's own unless p
// keeps a word for each.
func (p packed) append(out []byte, width int) []byte {
	if p.width == 64 {
		return wire.AppendPacked(out, p.words, width)
	}
	return wire.AppendPacked(out, p.words, 64)[:len(out)+wire.PackedSize(p.length, width)]
}

// read fills p with what append wrote.
func (p packed) read(in *wire.Reader, width int) {
	if p.width == 64 {
		in.Packed(p.words, width)
		return
	}
	data := in.Bytes(wire.PackedSize(p.length, width))
	for i := range p.words {
		p.words[i] = wire.BitsAt(data, 64*int64(i), 64)
	}
	if wire.BitsAt(data, int64(p.length)*int64(width), 8) != 0 {
		in.Failf("padding bits are set")
	}
}
