package compress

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
	keys      keys
	checks    checkSums // of the payloads alone: keys check the rest
	spec      *spec
}

// keys is the table of an entry's weights: a one, then its key.
type keys interface {
	he.Table
	words() int
	// open returns the decrypted cells, ready to peel.
	open(sums *he.Sums) keyedCells
}

// A cellStore is a list of decrypted cells.
type cellStore interface {
	// grow appends empty cells.
	grow(count int)
	add(dst, src int)
	sub(dst, src int)
}

// keyedCells are cells whose words are those of keys.
type keyedCells interface {
	cellStore
	isEmpty(cell int) bool
	// pure returns the entry that cell holds, if it holds just one.
	pure(cell int) (Entry, bool)
	// stalled names the reason why none of the given cells is pure.
	stalled(cells []int) error
}

func newPeelingCode(s *spec, info he.Info, seed *prf.PRF) (*peelingCode, error) {
	c := &peelingCode{spec: s}
	var err error
	if s.Code == Stacked {
		c.placement, err = newHashedRows(s.Rows, seed)
	} else {
		c.placement, err = newMatrixRows(s)
	}
	if err != nil {
		return nil, err
	}
	if info.Field == nil {
		c.keys, err = newExponentKeys(s, seed)
		return c, err
	}
	if c.keys, err = newFieldKeys(s, info, seed); err != nil {
		return nil, err
	}
	c.checks, err = newCheckSums(info.Field, seed)
	return c, err
}

func (c *peelingCode) parts() []he.Part {
	return []he.Part{{Rows: c.placement.sent(), Code: c.placement, Words: c.keys.words(), Weights: c.keys}}
}

func (c *peelingCode) payloadCells() he.Part {
	rows := c.placement.sent()
	return he.Part{Rows: rows, Dense: c.spec.checks, Code: stackedTables{c.placement, c.checks, len(rows)}}
}

func (c *peelingCode) decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error) {
	p := &peeler{placement: c.placement, cells: c.keys.open(sums), taken: map[int]bool{}}
	count := c.placement.restore(p.cells)
	peel.All(p, count)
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
	split := len(all) - c.spec.checks*payloadWords
	cells := &fieldCells{field: c.checks.field, sums: all[:split:split], size: payloadWords}
	c.placement.restore(cells)
	payloads := make([][]uint64, len(p.entries))
	for i, from := range p.sources {
		payloads[i] = slices.Clone(cells.at(from))
		p.scratch = c.placement.appendCells(p.scratch[:0], p.entries[i].Index)
		takeOut(cells, from, p.scratch)
	}
	if !c.checks.hold(byCell(all[split:], payloadWords), p.entries, payloads) {
		return nil, nil, errUndecodable
	}
	return p.entries, payloads, nil
}

// A peeler is one run of the peeling decoder.
type peeler struct {
	placement placement
	cells     keyedCells
	entries   []Entry
	sources   []int // the cell that each entry came from
	taken     map[int]bool
	scratch   []int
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
		d.Touch(touched)
	}
	p.taken[entry.Index] = true
	p.entries, p.sources = append(p.entries, entry), append(p.sources, cell)
	return true
}

// takeOut subtracts the pure cell from each of its entry's cells, itself last.
func takeOut(cells cellStore, pure int, holders []int) {
	for _, cell := range holders {
		if cell != pure {
			cells.sub(cell, pure)
		}
	}
	cells.sub(pure, pure)
}
