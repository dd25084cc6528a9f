package codes

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

// A wholeCode needs its check sums for spent noise, which would pass for entries,
// and for a value that overflows its digit.
type wholeCode struct {
	wholeDesign
	goal Goal
	sums checkSums
}

func (d wholeDesign) Bind(g Goal, seed *prf.PRF) (Code, error) {
	c := &wholeCode{wholeDesign: d, goal: g}
	_, err := d.Figures(g)
	if err == nil && d.checks > 0 {
		c.sums, err = newCheckSums(g.Scheme.Field, d.checks, seed)
	}
	return c, err
}

// parts has d's cells, and then any check sums.
func (c *wholeCode) parts(d wholeDesign, words int, weights, checked he.Table) []he.Part {
	part := he.Part{Rows: []int{d.cells(c.goal)}, Words: words, Weights: weights, Stripes: d.stripes(c.goal)}
	part.Code = entryFunc(func(entry int) uint64 {
		cell, _ := d.place(entry, c.goal.Scheme.Slots)
		return uint64(cell)
	})
	if part.Stripes != nil {
		part.Stripes.Weights = weights
	}
	if c.checks == 0 {
		return []he.Part{part}
	}
	return []he.Part{part, c.sums.part(words, checked)}
}

func (c *wholeCode) Parts() []he.Part {
	if c.digits == 1 {
		return c.parts(c.wholeDesign, 1, nil, nil)
	}
	powers := []uint64{1}
	for len(powers) < c.digits {
		powers = append(powers, powers[len(powers)-1]*(c.goal.MaxValue+1))
	}
	return c.parts(c.wholeDesign, 1, entryFunc(func(entry int) uint64 {
		_, digit := c.place(entry, c.goal.Scheme.Slots)
		return powers[digit]
	}), nil)
}

// unpacked has a cell for each entry, as payloads need.
func (c *wholeCode) unpacked() wholeDesign {
	if c.width == 0 {
		return wholeDesign{digits: 1}
	}
	return wholeDesign{width: c.goal.Scheme.Slots, digits: 1}
}

func (c *wholeCode) PayloadParts(words int, payloads he.Table) []he.Part {
	return c.parts(c.unpacked(), words, payloads, payloads)
}

func (c *wholeCode) Decode(sums *he.Sums, payloadWords int) (entries []Entry, payloads [][]uint64, _ error) {
	if c.goal.Scheme.Field == nil {
		entries, err := c.search(&logarithms{Exponents: sums.Exponents, goal: c.goal, count: c.goal.Length})
		return entries, nil, err
	}
	entries, values, ok := c.unpack(sums.Parts[0])
	if !ok || c.checks == 0 && sums.Noisy {
		return nil, nil, ErrUndecodable
	}
	if c.checks > 0 && !c.sums.hold(byCell(sums.Parts[1], max(1, c.goal.Scheme.Record)), entries, values) {
		if c.digits == 1 || c.goal.Selector || sums.Noisy {
			return nil, nil, ErrUndecodable
		}
		return nil, nil, fmt.Errorf("%w: an entry is above the plan's MaxValue of %d", he.ErrValueRange, c.goal.MaxValue)
	}
	if len(entries) > c.goal.MaxNonZero {
		return nil, nil, ErrUndecodable
	}
	if payloadWords == 0 {
		return entries, nil, nil
	}
	for _, e := range entries {
		cell, _ := c.unpacked().place(e.Index, c.goal.Scheme.Slots)
		payloads = append(payloads, sums.Parts[2][cell*payloadWords:][:payloadWords])
	}
	if !c.sums.hold(byCell(sums.Parts[3], payloadWords), entries, payloads) {
		return nil, nil, ErrUndecodable
	}
	return entries, payloads, nil
}

// unpack returns the entries, and each one's value or record. It gives up on more
// than MaxNonZero of them could spill into.
func (c *wholeCode) unpack(sums []uint64) (entries []Entry, values [][]uint64, ok bool) {
	size, base := max(1, c.goal.Scheme.Record), c.goal.MaxValue+1
	value := make([]uint64, size)
	for cell := range len(sums) / size {
		rest := sums[cell*size:][:size]
		for digit := 0; digit < c.digits && slices.Max(rest) > 0; digit++ {
			for i, v := range rest {
				if value[i], rest[i] = v, 0; digit < c.digits-1 {
					value[i], rest[i] = v%base, v/base
				}
			}
			e := Entry{Index: c.entry(cell, digit, c.goal.Scheme.Slots)}
			if slices.Max(value) == 0 || e.Index >= c.goal.Length { // the checks judge a spill past the end
				continue
			}
			if values = append(values, slices.Clone(value)); c.goal.Scheme.Record > 0 {
				e.Record = values[len(values)-1]
			} else {
				e.Value = value[0]
			}
			if entries = append(entries, e); len(entries) > c.digits*c.goal.MaxNonZero {
				return nil, nil, false
			}
		}
	}
	return entries, values, true
}

func (c *wholeCode) search(cells *logarithms) (entries []Entry, _ error) {
	var indices []int
	for index := range c.goal.Length {
		if cells.IsZero(index) {
			continue
		}
		if indices = append(indices, index); len(indices) > c.goal.MaxNonZero {
			return nil, cells.overfull(indices[0])
		}
	}
	for _, index := range indices {
		entry, ok := cells.value(index)
		if !ok {
			return nil, cells.outOfRange(index, index)
		}
		entry.Index = index
		entries = append(entries, entry)
	}
	return entries, nil
}
