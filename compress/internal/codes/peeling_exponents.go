package codes

import (
	"fmt"
	"math"
	"slices"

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

// What is spent on finding out why peeling stalled.
const (
	// stalledSteps bounds the cells tried for purity, each of which costs about
	// √Length steps, but at least leastStalledCells are tried.
	stalledSteps      = 1 << 17
	leastStalledCells = 64
)

// tagWeights gives each entry its index and a seeded tag as its key.
type tagWeights struct {
	goal     Goal
	tag      *prf.Func
	tagWords int
}

func newTagWeights(g Goal, keyBits int, seed *prf.PRF) (*tagWeights, error) {
	if keyBits < 1 {
		return nil, fmt.Errorf("%w: keys of no bits", he.ErrParams)
	}
	words := (keyBits + maxTagWordBits - 1) / maxTagWordBits
	tag, err := prf.New(seed.Derive("keys")).Codomain(1 << ((keyBits + words - 1) / words))
	return &tagWeights{g, tag, words}, err
}

func (k *tagWeights) words() int { return firstTagWord + k.tagWords }

func (k *tagWeights) Fill(dst [][]uint64, firstLine, firstEntry int) {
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

func (k *tagWeights) open(sums *he.Sums, cells int) peelableCells {
	return &exponentCells{k, &logarithms{Exponents: sums.Exponents, goal: k.goal, count: cells * k.words()}}
}

type exponentCells struct {
	*tagWeights
	elements *logarithms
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
	// Where a value takes far longer to find than an index, only pure cells
	// should pay for one.
	if c.goal.MaxValue>>10 > uint64(c.goal.Length) {
		if _, ok := c.soleIndex(cell); !ok {
			return Entry{}, false
		}
	}
	entry, ok := c.elements.value(c.at(cell, valueWord))
	if !ok {
		return Entry{}, false
	}
	index, ok := c.elements.log(c.at(cell, indexWord), entry.Negative, entry.Value, uint64(c.goal.Length-1))
	entry.Index = int(index)
	return entry, ok && c.hasTag(cell, index)
}

// soleIndex returns the index of a cell's only entry, whatever its value.
func (c *exponentCells) soleIndex(cell int) (int, bool) {
	index, ok := c.elements.Ratio(c.at(cell, indexWord), c.at(cell, valueWord), uint64(c.goal.Length-1))
	return int(index), ok && c.hasTag(cell, index)
}

func (c *exponentCells) hasTag(cell int, index uint64) bool {
	for word := range c.tagWords {
		if !c.elements.IsMultiple(c.at(cell, firstTagWord+word), c.at(cell, valueWord), c.tag.At(uint64(word), index)) {
			return false
		}
	}
	return true
}

// stalled looks for a pure cell, which a value out of range leaves.
func (c *exponentCells) stalled(cells []int) error {
	cells = slices.DeleteFunc(slices.Clone(cells), func(cell int) bool { return c.elements.IsZero(c.at(cell, valueWord)) })
	if len(cells) == 0 {
		return ErrUndecodable
	}
	tried := max(leastStalledCells, int(stalledSteps/math.Sqrt(float64(c.goal.Length))))
	for _, cell := range cells[:min(len(cells), tried)] {
		if index, ok := c.soleIndex(cell); ok {
			return c.elements.outOfRange(c.at(cell, valueWord), index)
		}
	}
	return c.elements.overfull(c.at(cells[0], valueWord))
}
