package codes

import (
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/stacked"
)

// The stacked code is Appendix A of Fleischhacker, Larsen, Obremski and Simkin,
// "Invertible Bloom Lookup Tables with Less Memory and Randomness":
//
//	Figure 8, Compress            Stacked.Bind derives s₁ and s₂ from the seed
//	Figure 5, Insert₂             Stacked.Rows: the rows of all the basic IBLTs
//	Figure 6, PRF(s₁, γ, …)       hashedRows
//	Figure 6, BasicInsert₂        peelingCode.Parts: M sums m, and K sums m·Entry(s₂, d)
//	Figure 7, under encryption    a scheme's Evaluate, on that part
//	Figure 8, Decompress          peelingCode.Decode, after the scheme's Decrypt
//	Figure 5, ListEntries₂        peeler.Peel
//	Figure 6, BasicListEntries₂   vectorCells.pure: d = Index(s₂, K/M)
//	Figure 6, BasicDel₂           takeOut
//
// Package prf is its Section A.2, and prvector A.3. We depart from it in three
// ways. The widths come from a search, unless they are stacked.PaperLayout's.
// Peeling returns to a row whenever an entry leaves it, where the paper passes
// once. And a cell that the others imply is not sent.

const (
	stackedName = "stacked"
	// stoppingShareBits is −log2(3/4), rounded up: see MinorShareBits.
	stoppingShareBits = 0.4151
)

// Stacked is the design of the stacked code.
type Stacked struct {
	Rows stacked.Layout
	testSizes
}

func planStacked(g Goal) (Design, Figures, error) {
	rows, allowed := g.Rows, float64(g.FailureBits)+stoppingShareBits
	var err error
	if rows == nil {
		if rows, err = stacked.NewLayout(g.MaxNonZero, allowed); err != nil {
			return nil, Figures{}, err
		}
	}
	stall, err := rows.FailureLog2(g.MaxNonZero)
	if err != nil {
		return nil, Figures{}, fmt.Errorf("the given Rows: %w", err)
	}
	if stall > -allowed {
		return nil, Figures{}, fmt.Errorf("%w: Rows stall on %d entries with probability up to 2^%.2f, and the plan allows 2^-%.2f", he.ErrParams, g.MaxNonZero, stall, allowed)
	}
	d := newStacked(g, rows)
	return d, d.figures(g, stall), nil
}

// StackedFloor returns a design that does not meet g, and costs less than any
// that does where a syndrome could serve: there a layout has over 3t/2 cells.
func StackedFloor(g Goal) Option {
	d := newStacked(g, stacked.Layout{g.MaxNonZero * 3 / 2})
	return Option{d, d.figures(g, 0)}
}

func newStacked(g Goal, rows stacked.Layout) Stacked {
	return Stacked{rows, peelingShape{rows.Cells(), len(rows)}.chooseSizes(g)}
}

// Name implements Design.
func (Stacked) Name() string { return stackedName }

// Verify implements Design.
func (Stacked) Verify(Goal) error { return nil }

// Figures implements Design.
func (d Stacked) Figures(g Goal) (Figures, error) {
	stall, err := d.Rows.FailureLog2(g.MaxNonZero)
	return d.figures(g, stall), err
}

func (d Stacked) figures(g Goal, stallLog2 float64) Figures {
	// A hash value is at most 1 + width/2^64 times as likely as if uniform,
	// and stalling depends on t values in each row.
	stallLog2 += float64(g.MaxNonZero) * float64(d.Rows.Cells()) * 0x1p-64 * math.Log2E
	return peelingShape{d.Rows.Cells(), len(d.Rows)}.figures(g, d.testSizes, stallLog2)
}

// Bind implements Design.
func (d Stacked) Bind(g Goal, seed *prf.PRF) (Code, error) {
	rows, err := newHashedRows(d.Rows, seed)
	if err != nil {
		return nil, err
	}
	return newPeelingCode(g, rows, d.testSizes, seed)
}

func (d Stacked) appendFields(out []byte) []byte {
	return d.testSizes.appendFields(wire.AppendInt(wire.AppendInt(out, len(d.Rows)), d.Rows...))
}

func readStacked(r *wire.Reader) Design {
	rows, room := make(stacked.Layout, r.Int("the number of rows", 1, min(stacked.MaxRows, r.Len()))), MaxSums
	for i := range rows {
		rows[i] = r.Int("a row's width", 1, room)
		room -= rows[i]
	}
	return Stacked{rows, readTestSizes(r)}
}

// hashedRows places an entry in one cell of each row, by PRF. Every row sums to
// the same total, so the last cell of each but the first is not sent.
type hashedRows struct {
	hashes []*prf.Func
	widths []int // as sent
	starts []int // of each row among the sent cells, and their total
}

func newHashedRows(layout stacked.Layout, seed *prf.PRF) (*hashedRows, error) {
	rows, hashes := &hashedRows{starts: []int{0}}, map[int]*prf.Func{}
	keyed := prf.New(seed.Derive("rows"))
	for row, width := range layout {
		if hashes[width] == nil {
			hash, err := keyed.Codomain(uint64(width))
			if err != nil {
				return nil, err
			}
			hashes[width] = hash
		}
		rows.hashes = append(rows.hashes, hashes[width])
		rows.widths = append(rows.widths, width-min(row, 1))
		rows.starts = append(rows.starts, rows.starts[row]+rows.widths[row])
	}
	return rows, nil
}

func (h *hashedRows) sent() []int { return slices.Clone(h.widths) }

func (h *hashedRows) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		h.hashes[firstLine+l].Fill(line, uint64(firstLine+l), uint64(firstEntry))
	}
}

// unsent returns the cell that is restored for a row after the first.
func (h *hashedRows) unsent(row int) int { return h.starts[len(h.widths)] + row - 1 }

func (h *hashedRows) restore(cells cellStore) int {
	total := h.unsent(len(h.widths)) // a scratch cell, past the real ones
	cells.grow(len(h.widths))
	for cell := range h.widths[0] {
		cells.add(total, cell)
	}
	for row := 1; row < len(h.widths); row++ {
		cells.add(h.unsent(row), total)
		for cell := h.starts[row]; cell < h.starts[row+1]; cell++ {
			cells.sub(h.unsent(row), cell)
		}
	}
	return total
}

func (h *hashedRows) appendCells(dst []int, index int) []int {
	for row, hash := range h.hashes {
		if at := int(hash.At(uint64(row), uint64(index))); at < h.widths[row] {
			dst = append(dst, h.starts[row]+at)
		} else {
			dst = append(dst, h.unsent(row))
		}
	}
	return dst
}
