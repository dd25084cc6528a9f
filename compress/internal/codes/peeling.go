package codes

import (
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/peel"
	"github.com/winnow/winnow/prf"
)

// A peelingCode is an IBLT without counts. A cell sums its entries' values, and
// their values times their keys; it is pure if the quotient is a key.
type peelingCode struct {
	placement placement
	weights   cellWeights
	checks    checkSums // of the payloads alone: keys check the rest
}

// A placement says which cells of a peeling code hold an entry.
type placement interface {
	he.Table
	// sent returns the widths of the rows that the server computes.
	sent() []int
	// restore appends the cells that were not sent, and returns how many
	// cells there then are.
	restore(cells cellStore) int
	// appendCells appends the cells of the entry at index.
	appendCells(dst []int, index int) []int
}

// cellWeights is the table of an entry's weights: a one, then its key.
type cellWeights interface {
	he.Table
	words() int
	// open returns the decrypted cells, of which there are that many, ready to peel.
	open(sums *he.Sums, cells int) peelableCells
}

// A cellStore is a list of decrypted cells.
type cellStore interface {
	// grow appends empty cells.
	grow(count int)
	add(dst, src int)
	sub(dst, src int)
}

// peelableCells are cells whose words are those of cellWeights.
type peelableCells interface {
	cellStore
	isEmpty(cell int) bool
	// pure returns the entry that cell holds, if it holds just one.
	pure(cell int) (Entry, bool)
	// stalled names the reason why none of the given cells is pure.
	stalled(cells []int) error
}

func newPeelingCode(g Goal, p placement, sizes testSizes, seed *prf.PRF) (Code, error) {
	c := &peelingCode{placement: p}
	var err error
	if g.Scheme.Field == nil {
		c.weights, err = newTagWeights(g, sizes.keyBits, seed)
		return c, err
	}
	if c.weights, err = newVectorWeights(g, sizes.keyBits, seed); err != nil {
		return nil, err
	}
	c.checks, err = newCheckSums(g.Scheme.Field, sizes.checks, seed)
	return c, err
}

func (c *peelingCode) Parts() []he.Part {
	return []he.Part{{Rows: c.placement.sent(), Code: c.placement, Words: c.weights.words(), Weights: c.weights}}
}

func (c *peelingCode) PayloadParts(words int, payloads he.Table) []he.Part {
	rows := c.placement.sent()
	return []he.Part{{Rows: rows, Dense: c.checks.count, Code: joinedTables{c.placement, c.checks, len(rows)}, Words: words, Weights: payloads}}
}

func (c *peelingCode) Decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error) {
	p := &peeler{placement: c.placement, cells: c.weights.open(sums, c.Parts()[0].Cells()), taken: map[int]bool{}}
	count := c.placement.restore(p.cells)
	p.run(count)
	var left []int
	for cell := range count {
		if !p.cells.isEmpty(cell) {
			left = append(left, cell)
		}
	}
	if len(left) > 0 {
		return nil, nil, p.cells.stalled(left)
	}
	if payloadWords == 0 {
		return p.entries, nil, nil
	}

	// The payloads' cells are pure in the order in which the entries' were.
	all := sums.Parts[1]
	split := len(all) - c.checks.count*payloadWords
	cells := &fieldCells{field: c.checks.field, sums: all[:split:split], size: payloadWords}
	c.placement.restore(cells)
	payloads := make([][]uint64, len(p.entries))
	for i, from := range p.sources {
		payloads[i] = slices.Clone(cells.at(from))
		p.scratch = c.placement.appendCells(p.scratch[:0], p.entries[i].Index)
		takeOut(cells, from, p.scratch)
	}
	if !c.checks.hold(byCell(all[split:], payloadWords), p.entries, payloads) {
		return nil, nil, ErrUndecodable
	}
	return p.entries, payloads, nil
}

// A peeler is one run of the peeling decoder, ListEntries₂ of Figure 5.
type peeler struct {
	placement placement
	cells     peelableCells
	entries   []Entry
	sources   []int // the cell that each entry came from
	taken     map[int]bool
	scratch   []int
	reached   int // the last cell that has been tested
}

// run goes on to a new cell only when the earlier ones yield no more. The first
// few rows then give every entry, and a scheme that opens sums as they are looked
// at is spared the rest.
func (p *peeler) run(cells int) {
	var d peel.Decoder
	for p.reached = range cells {
		d.Touch(p.reached)
		d.Run(p, cells-len(p.entries))
	}
}

func (p *peeler) Peel(cell int, d *peel.Decoder) bool {
	entry, ok := p.cells.pure(cell)
	if !ok || p.taken[entry.Index] {
		return false
	}
	if p.scratch = p.placement.appendCells(p.scratch[:0], entry.Index); !slices.Contains(p.scratch, cell) {
		return false
	}
	takeOut(p.cells, cell, p.scratch)
	for _, touched := range p.scratch {
		if touched <= p.reached {
			d.Touch(touched)
		}
	}
	p.taken[entry.Index] = true
	p.entries, p.sources = append(p.entries, entry), append(p.sources, cell)
	return true
}

// takeOut subtracts the pure cell from each of its entry's cells, itself last:
// BasicDel₂ of Figure 6.
func takeOut(cells cellStore, pure int, holders []int) {
	for _, cell := range holders {
		if cell != pure {
			cells.sub(cell, pure)
		}
	}
	cells.sub(pure, pure)
}
