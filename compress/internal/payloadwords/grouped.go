package payloadwords

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// grouped follows the payload's bits by a one, which marks its end, and then
// zeros. Each group of groupBits of them is written as groupWords digits in base q.
type grouped struct {
	order                 uint64 // q, or 0 for 2^64
	groupBits, groupWords int
	maxBytes, words       int
}

// Grouped returns the encoding that writes groups of bits as a few words each. It
// picks the group below 2^64 that has the most bits to a word, the shortest among
// equals.
func Grouped(f *field.Field, maxBytes int) Encoding {
	p := grouped{order: f.Max() + 1, groupBits: 64, groupWords: 1, maxBytes: maxBytes}
	if p.order != 0 {
		p.groupBits = 0
		for words, power, overflow := 1, p.order, uint64(0); overflow == 0; words++ {
			if held := bits.Len64(power) - 1; held*p.groupWords > p.groupBits*words {
				p.groupBits, p.groupWords = held, words
			}
			overflow, power = bits.Mul64(power, p.order)
		}
	}
	p.words = p.wordsOf(maxBytes)
	return p
}

func (p grouped) wordsOf(length int) int { return (8*length/p.groupBits + 1) * p.groupWords }

func (p grouped) UsedWords(payloads [][]byte) int {
	longest := 0
	for _, payload := range payloads {
		longest = max(longest, len(payload))
	}
	return p.wordsOf(longest)
}

// groups sets values to the bits of each payload, marker included, from the given
// one on.
func (p grouped) groups(values []uint64, payloads [][]byte, bit int) {
	at, skip, mask := bit>>3, uint(bit&7), uint64(1)<<p.groupBits-1
	oneLoad := bit&7+p.groupBits <= 64
	for i, payload := range payloads[:len(values)] {
		if oneLoad && at+8 <= len(payload) {
			values[i] = binary.LittleEndian.Uint64(payload[at:]) >> skip & mask
			continue
		}
		values[i] = 0
		if marker := 8*len(payload) - bit; marker >= 0 {
			values[i] = wire.BitsAt(payload, int64(bit), p.groupBits) | 1<<marker&mask
		}
	}
}

// divide moves the lowest digit of each value to digits.
func (p grouped) divide(digits, values []uint64) {
	order, reciprocal := p.order, math.MaxUint64/p.order
	for i, v := range values[:len(digits)] {
		quotient, _ := bits.Mul64(v, reciprocal) // exact, or one short
		digit := v - quotient*order
		if digit >= order {
			quotient, digit = quotient+1, digit-order
		}
		values[i], digits[i] = quotient, digit
	}
}

func (p grouped) Decode(words []uint64) ([]byte, bool) {
	groups := make([]uint64, 0, len(words)/p.groupWords)
	for digits := range slices.Chunk(words, p.groupWords) {
		var v uint64
		for _, digit := range slices.Backward(digits) {
			v = v*p.order + digit
		}
		if bits.Len64(v) > p.groupBits {
			return nil, false
		}
		groups = append(groups, v)
	}
	data := wire.AppendPacked(nil, groups, p.groupBits)
	end := len(data) - 1
	for end >= 0 && data[end] == 0 {
		end--
	}
	if end < 0 || end > p.maxBytes || data[end] != 1 {
		return nil, false
	}
	return data[:end:end], true
}

// groupedTable has a line for each word of the payloads.
type groupedTable struct {
	grouped
	source Source
}

func (p grouped) Words() int { return p.words }

func (p grouped) Table(source Source) he.Table { return groupedTable{p, source} }

func (t groupedTable) Fill(dst [][]uint64, firstLine, firstEntry int) {
	// A tile's payloads stay in cache while its lines are written in turn.
	const tile = 64
	var groups, unwanted [tile]uint64
	lastLine := firstLine + len(dst)
	for done := 0; len(dst) > 0 && done < len(dst[0]); {
		payloads := t.source(firstEntry+done, min(tile, len(dst[0])-done))
		values := groups[:len(payloads)]
		for line := firstLine - firstLine%t.groupWords; line < lastLine; line++ {
			digit := line % t.groupWords
			if digit == 0 {
				t.groups(values, payloads, line/t.groupWords*t.groupBits)
			}
			switch {
			case line < firstLine:
				t.divide(unwanted[:len(values)], values)
			case digit == t.groupWords-1:
				copy(dst[line-firstLine][done:], values)
			default:
				t.divide(dst[line-firstLine][done:][:len(values)], values)
			}
		}
		done += len(payloads)
	}
}
