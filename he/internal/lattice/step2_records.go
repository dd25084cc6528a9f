package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
)

// sumRecords serves one ciphertext for each entry: a sum is the cell's members
// times scalars, and all of its plaintext is wanted.
func (j *job) sumRecords(part *he.Part, p *partLayout) error {
	const wordsPerTask = 6
	cells, code := newCellIndex(part), j.columns(part.Code, len(part.Rows)+part.Dense)
	weights := [][]uint64{slices.Repeat([]uint64{1}, len(j.blocks))}
	if part.Weights != nil {
		weights = j.columns(part.Weights, part.Words)
	}
	combiners := j.newCombiners(min(wordsPerTask, part.Words), j.newWideExtractors(p.width))
	chunks := span{0, part.Words}.chunks(wordsPerTask)
	return j.eachReported(len(chunks)*p.groups, 1, func(w *worker, task int) {
		c, words, cell := combiners[w.index], chunks[task/p.groups], task%p.groups
		c.members, c.scalars = c.members[:0], make([][]uint64, words.len())
		for m, coefficient := range code[cells.lines[cell]] {
			if place := cells.places[cell]; place >= 0 {
				if coefficient != uint64(place) {
					continue
				}
				coefficient = 1
			}
			c.members = append(c.members, m)
			for i := range c.scalars {
				scalar := j.plain.Mul(j.plain.Mul(coefficient, j.blocks[m].factor), weights[words.first+i][m])
				c.scalars[i] = append(c.scalars[i], scalar)
			}
		}
		starts := make([]int, words.len())
		for i := range starts {
			starts[i] = p.start(cell, words.first+i)
		}
		c.deliverC0(make([]int, len(starts)), starts, p.width)
		c.combine(1, j.n)
		for sum, start := range starts {
			c.selectC1(sum)
			c.extractWide(w, start, p.width)
		}
	})
}

// columns returns every line of a table at the job's blocks, each one entry.
func (j *job) columns(t he.Table, lines int) [][]uint64 {
	values := j.arena.polys(lines, len(j.blocks))
	for first := 0; first < len(j.blocks); {
		end := first + 1
		for end < len(j.blocks) && j.blocks[end].position == j.blocks[end-1].position+1 {
			end++
		}
		t.Fill(values.lines(lines, first, end), 0, j.blocks[first].position)
		first = end
	}
	return values.lines(lines, 0, len(j.blocks))
}
