package lattice

import (
	"context"
	"fmt"

	"github.com/winnow/winnow/he"
)

// prepared is a table of weights together with its encodings. They are modulo
// our own primes, so they depend on no key and no ciphertext.
type prepared struct {
	he.Table
	n, limbs  int
	plaintext Prime
	generator int
	blocks    []polys // each by word, then limb
}

// preparedFrom returns the encodings of weights, if it has ones that j can use.
func (j *job) preparedFrom(weights he.Table) *prepared {
	if p, ok := weights.(*prepared); ok && p.n == j.n && p.plaintext == j.Plaintext && p.generator == j.Generator && p.limbs >= len(j.working) {
		return p
	}
	return nil
}

// Prepare implements he.Preparer.
func (e *Engine) Prepare(ctx context.Context, s *he.Sketch, part int, run he.Run) (he.Table, error) {
	m, err := e.modelOf(s)
	if err != nil {
		return nil, err
	}
	if part < 0 || part >= len(s.Parts) {
		return nil, fmt.Errorf("%w: the sketch has no part %d", he.ErrParams, part)
	}
	weights, words := s.Parts[part].Weights, s.Parts[part].Words
	if m.layout.parts[part].method != factored {
		return weights, nil // the others multiply weights into the code
	}
	// The table outlives any digest's seed, so it is dithered by one of its own.
	j, err := e.newJob(ctx, s, [32]byte{}, min(m.limbs(), maxWorkingLimbs), run.Threads, new(arena))
	if err != nil {
		return nil, err
	}
	defer j.team.Close()
	p := &prepared{Table: weights, n: e.n, limbs: len(j.working), plaintext: e.Plaintext, generator: e.Generator}
	table := clearTable{source: weights, values: newPolys(min(words, wordsPerChunk), e.Slots)}
	u := make([]uint64, e.Slots)
	for position := range e.blockCount(s) {
		j.dither.fill(u, position, forWeights)
		j.blocks, p.blocks = append(j.blocks, j.blockAt(position)), append(p.blocks, newPolys(words*p.limbs, e.n))
		for _, chunk := range (span{0, words}).chunks(wordsPerChunk) {
			if err := j.load(&table, span{position, position + 1}, chunk, 0); err != nil {
				return nil, err
			}
			err := j.each(chunk.len(), func(w *worker, task int) {
				word := chunk.first + task
				j.encodeLine(w, p.blocks[position].from(word*p.limbs), table.line(position, word), u, nil)
			})
			if err != nil {
				return nil, err
			}
		}
		run.Progress(float64(position+1) / float64(e.blockCount(s)))
	}
	return p, nil
}
