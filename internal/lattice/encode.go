package lattice

import (
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/kernel"
)

// encode turns slots, in NTT order and times factor, into a multiplier in each
// working limb of dst, with its points in the given order or else the NTT's. It
// overwrites slots and w.big.
func (j *job) encode(w *worker, dst polys, slots []uint64, factor uint64, order *kernel.Permutation) {
	j.plain.ntt.Inverse(slots, slots, factor)
	coefficients := slots
	if j.gap > 1 {
		coefficients = w.big.at(1)
		clear(coefficients)
		for i, c := range slots {
			coefficients[i*j.gap] = c
		}
	}
	for i, l := range j.working {
		points := w.big.at(0)
		l.Lift(points, coefficients, j.plain.Q)
		if order == nil {
			l.ntt.Forward(dst.at(i), points)
		} else {
			l.ntt.Forward(points, points)
			order.Apply(dst.at(i), points)
		}
	}
}

// toNTTOrder reorders a plaintext's slots. It reads in sequence, since bySlot may
// have left the cache and dst has not.
func (e *Engine) toNTTOrder(dst, bySlot []uint64) {
	for slot, v := range bySlot[:len(e.positions)] {
		dst[e.positions[slot]] = v
	}
}

// A span is the indices from first up to end.
type span struct{ first, end int }

func (s span) len() int { return s.end - s.first }

// chunks cuts s into spans of at most size.
func (s span) chunks(size int) (chunks []span) {
	for first := s.first; first < s.end; first += size {
		chunks = append(chunks, span{first, min(first+size, s.end)})
	}
	return chunks
}

// A clearTable holds some lines of a table for some blocks.
type clearTable struct {
	source       he.Table
	inNTTOrder   bool  // or else by slot
	values       polys // by block, then line
	blocks, held span
}

func (t *clearTable) line(block, line int) []uint64 {
	return t.values.at((block-t.blocks.first)*t.held.len() + line - t.held.first)
}

// noCell is a place in a row that is beyond any width.
const noCell = ^uint64(0)

// load fills t, unless it holds that already. Slots past the vector's end get
// noCell in the first rowLines lines of the table, and zero in the others.
func (j *job) load(t *clearTable, blocks, lines span, rowLines int) error {
	if t.blocks == blocks && t.held.first <= lines.first && lines.end <= t.held.end {
		return nil
	}
	t.blocks, t.held = blocks, lines
	const tileSize = 1024
	tiles := span{0, j.Slots}.chunks(tileSize)
	err := j.each(blocks.len()*len(tiles), func(_ *worker, task int) {
		b, tile := j.blocks[blocks.first+task/len(tiles)], tiles[task%len(tiles)]
		values := t.values.from(task / len(tiles) * lines.len())
		end := min(max(b.entries, tile.first), tile.end)
		if end > tile.first {
			t.source.Fill(values.lines(lines.len(), tile.first, end), lines.first, b.position*j.Slots+tile.first)
		}
		for l := 0; l < lines.len() && end < tile.end; l++ {
			padding := uint64(0)
			if lines.first+l < rowLines {
				padding = noCell
			}
			for i := end; i < tile.end; i++ {
				values.at(l)[i] = padding
			}
		}
	})
	if err != nil || !t.inNTTOrder {
		return err
	}
	return j.each(blocks.len()*lines.len(), func(w *worker, line int) {
		j.toNTTOrder(w.slots.at(0), t.values.at(line))
		copy(t.values.at(line), w.slots.at(0))
	})
}

// A cellIndex finds a cell's line in a part's code.
type cellIndex struct {
	lines  []int32
	places []int32 // within its row, or −1 for a dense cell
}

func newCellIndex(part *he.Part) (index cellIndex) {
	for row, width := range part.Rows {
		for place := range width {
			index.lines, index.places = append(index.lines, int32(row)), append(index.places, int32(place))
		}
	}
	for dense := range part.Dense {
		index.lines, index.places = append(index.lines, int32(len(part.Rows)+dense)), append(index.places, -1)
	}
	return index
}

// linesOf returns the lines that some cells need.
func (c cellIndex) linesOf(cells span) span {
	return span{int(c.lines[cells.first]), int(c.lines[min(cells.end, len(c.lines))-1]) + 1}
}
