package compress

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

// The words of a cell under a scheme of exponents. No quotient of two group
// elements can be taken, so the key has a short half that a logarithm finds,
// the index, and a long half that is only confirmed, the tag.
const (
	valueWord = iota
	indexWord
	firstTagWord

	maxTagWordBits = 63
)

// maxStalledCells bounds the slow search for a value that is too large.
const maxStalledCells = 256

type exponentKeys struct {
	spec     *spec
	tag      *prf.Func
	tagWords int
}

func newExponentKeys(s *spec, seed *prf.PRF) (*exponentKeys, error) {
	if s.keyBits < 1 {
		return nil, fmt.Errorf("%w: keys of no bits", ErrParams)
	}
	words := (s.keyBits + maxTagWordBits - 1) / maxTagWordBits
	tag, err := prf.New(seed.Derive("keys")).Codomain(1 << ((s.keyBits + words - 1) / words))
	return &exponentKeys{s, tag, words}, err
}

func (k *exponentKeys) words() int { return firstTagWord + k.tagWords }

func (k *exponentKeys) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		switch word := firstLine + l; word {
		case valueWord:
			ones{}.Fill(dst[l:l+1], 0, 0)
		case indexWord:
			for i := range line {
				line[i] = uint64(firstEntry + i)
			}
		default:
			k.tag.Fill(line, uint64(word-firstTagWord), uint64(firstEntry))
		}
	}
}

func (k *exponentKeys) open(sums *he.Sums) keyedCells { return &exponentCells{k, sums.Exponents} }

type exponentCells struct {
	*exponentKeys
	elements he.Exponents
}

func (c *exponentCells) at(cell, word int) int { return cell*c.words() + word }

func (c *exponentCells) grow(count int) { c.elements.Grow(count * c.words()) }

func (c *exponentCells) add(dst, src int) {
	for word := range c.words() {
		c.elements.Add(c.at(dst, word), c.at(src, word))
	}
}

func (c *exponentCells) sub(dst, src int) {
	for word := range c.words() {
		c.elements.Sub(c.at(dst, word), c.at(src, word))
	}
}

func (c *exponentCells) isEmpty(cell int) bool {
	for word := range c.words() {
		if !c.elements.IsZero(c.at(cell, word)) {
			return false
		}
	}
	return true
}

func (c *exponentCells) pure(cell int) (Entry, bool) {
	if c.elements.IsZero(c.at(cell, valueWord)) {
		return Entry{}, false
	}
	value, ok := c.elements.Log(c.at(cell, valueWord), 1, c.spec.MaxValue)
	if !ok {
		return Entry{}, false
	}
	index, ok := c.elements.Log(c.at(cell, indexWord), value, uint64(c.spec.Length-1))
	return Entry{Index: int(index), Value: value}, ok && c.hasTag(cell, index)
}

func (c *exponentCells) hasTag(cell int, index uint64) bool {
	for word := range c.tagWords {
		if !c.elements.IsMultiple(c.at(cell, firstTagWord+word), c.at(cell, valueWord), c.tag.At(uint64(word), index)) {
			return false
		}
	}
	return true
}

// stalled looks for a cell that is pure but for the size of its value.
func (c *exponentCells) stalled(cells []int) error {
	for _, cell := range cells[:min(len(cells), maxStalledCells)] {
		if c.elements.IsZero(c.at(cell, valueWord)) {
			continue
		}
		index, ok := c.elements.Ratio(c.at(cell, indexWord), c.at(cell, valueWord), uint64(c.spec.Length-1))
		if ok && c.hasTag(cell, index) {
			return valueTooLarge(int(index), c.spec.MaxValue)
		}
	}
	return errUndecodable
}
