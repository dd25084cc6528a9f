package lattice

import "github.com/winnow/winnow/he"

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

// usedLines returns how many lines of a part's weights, from the first, may not be
// zero in some blocks.
func (j *job) usedLines(part *he.Part, blocks span) (used int) {
	lines := part.Words
	if part.Stripes != nil {
		lines /= max(1, part.Stripes.Powers)
	}
	if part.UsedLines == nil {
		return lines
	}
	for _, b := range j.blocks[blocks.first:blocks.end] {
		used = max(used, part.UsedLines(b.position))
	}
	return min(used, lines)
}
