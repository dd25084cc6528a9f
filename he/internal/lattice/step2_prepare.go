package lattice

import (
	"context"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
)

// A line of weights is encoded as its multiplier modulo each working prime in turn,
// in the NTT's order. That depends on no key and no ciphertext.

// encodedWeights returns the encodings of a part's weights, by block and line, if
// it has ones that j can use.
func (j *job) encodedWeights(part *he.Part, blocks span) (all [][][]uint64) {
	encoded := part.Encoded
	if p, ok := part.Weights.(*prepared); ok && p.n == j.n && p.plaintext == j.Plaintext && p.generator == j.Generator {
		encoded = func(position int) [][]uint64 { return p.blocks[position] }
	}
	if encoded == nil {
		return nil
	}
	for block := blocks.first; block < blocks.end; block++ {
		lines := encoded(j.blocks[block].position)
		if len(lines) < j.usedLines(part, span{block, block + 1}) || slices.ContainsFunc(lines, func(line []uint64) bool { return len(line) < len(j.working)*j.n }) {
			return nil
		}
		all = append(all, lines)
	}
	return all
}

// Encode implements he.Encoder.
func (e *Engine) Encode(ctx context.Context, s *he.Sketch, weights he.Table, lines, entries int, run he.Run) ([][]uint64, error) {
	e, _ = e.serving(s, nil)
	m, err := e.modelOf(s)
	if err != nil {
		return nil, err
	}
	if weights == nil || lines < 0 || lines > s.Parts[len(s.Parts)-1].Words || entries < 1 || entries > e.EntriesPerCiphertext() {
		return nil, fmt.Errorf("%w: no weights, or %d lines of %d entries, are not those of one ciphertext", he.ErrParams, lines, entries)
	}
	return m.encodeBlock(ctx, len(s.Parts)-1, weights, lines, block{entries: entries}, run.Threads)
}

func (m *noiseModel) encodeBlock(ctx context.Context, part int, weights he.Table, lines int, b block, threads int) ([][]uint64, error) {
	if m.layout.parts[part].method != factored {
		return nil, nil // the others multiply weights into the code
	}
	lender, done := borrowArena()
	defer done()
	// The encoding outlives any digest's seed, so it is dithered by one of its own.
	j, err := m.newJob(ctx, nil, [32]byte{}, min(m.limbs(), maxWorkingLimbs), threads, lender)
	if err != nil {
		return nil, err
	}
	defer j.team.Close()
	j.blocks = []block{b}
	size, u := len(j.working)*j.n, make([]uint64, j.Slots)
	encoded := slices.Collect(slices.Chunk(allocate(lines*size), size))
	table := clearTable{source: weights, values: lender.polys(min(lines, wordsPerChunk), j.Slots)}
	j.dither.fill(u, 0, forWeights)
	for _, chunk := range (span{0, lines}).chunks(wordsPerChunk) {
		if err := j.load(&table, span{0, 1}, chunk, 0); err != nil {
			return nil, err
		}
		err := j.each(chunk.len(), func(w *worker, task int) {
			j.encodeLine(w, polys{encoded[chunk.first+task], j.n, j.n}, table.line(0, chunk.first+task), u, nil)
		})
		if err != nil {
			return nil, err
		}
	}
	return encoded, nil
}

// prepared is a table of weights together with its encodings.
type prepared struct {
	he.Table
	n, generator int
	plaintext    Prime
	blocks       [][][]uint64
}

// Prepare implements he.Preparer.
func (e *Engine) Prepare(ctx context.Context, s *he.Sketch, part int, run he.Run) (he.Table, error) {
	e, _ = e.serving(s, nil)
	m, err := e.modelOf(s)
	if err != nil {
		return nil, err
	}
	if part < 0 || part >= len(s.Parts) {
		return nil, fmt.Errorf("%w: the sketch has no part %d", he.ErrParams, part)
	}
	p := &prepared{Table: s.Parts[part].Weights, n: e.n, plaintext: e.Plaintext, generator: e.Generator}
	for position := range m.blocks {
		lines, err := m.encodeBlock(ctx, part, p.Table, s.Parts[part].Words, e.blockAt(s, position), run.Threads)
		if lines == nil {
			return p.Table, err
		}
		p.blocks = append(p.blocks, lines)
		run.Progress(float64(position+1) / float64(m.blocks))
	}
	return p, nil
}
