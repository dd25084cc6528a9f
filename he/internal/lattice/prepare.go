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
	blocks    []polys // each by word, then limb
}

// preparedFrom returns the encodings of weights, if it has ones that j can use.
func (j *job) preparedFrom(weights he.Table) *prepared {
	if p, ok := weights.(*prepared); ok && p.n == j.n && p.plaintext == j.Plaintext && p.limbs >= len(j.working) {
		return p
	}
	return nil
}

// Prepare implements he.Preparer.
func (e *Engine) Prepare(ctx context.Context, s *he.Sketch, part int, run he.Run) (he.Table, error) {
	l, err := e.layoutOf(s)
	if err != nil {
		return nil, err
	}
	if part < 0 || part >= len(s.Parts) {
		return nil, fmt.Errorf("%w: the sketch has no part %d", he.ErrParams, part)
	}
	weights, words := s.Parts[part].Weights, s.Parts[part].Words
	if l.parts[part].method != factored {
		return weights, nil // the others multiply weights into the code
	}
	j := e.newJob(ctx, s, min(e.workingLimbs(s, l), maxWorkingLimbs), run.Threads, new(arena))
	defer j.team.Close()
	p := &prepared{Table: weights, n: e.n, limbs: len(j.working), plaintext: e.Plaintext}
	table := clearTable{source: weights, values: newPolys(min(words, wordsPerChunk), e.Slots)}
	for position := range e.blockCount(s) {
		j.blocks, p.blocks = append(j.blocks, j.blockAt(position)), append(p.blocks, newPolys(words*p.limbs, e.n))
		for _, chunk := range (span{0, words}).chunks(wordsPerChunk) {
			if err := j.load(&table, span{position, position + 1}, chunk, 0); err != nil {
				return nil, err
			}
			err := j.each(chunk.len(), func(w *worker, task int) {
				word := chunk.first + task
				j.encodeLine(w, p.blocks[position].from(word*p.limbs), table.line(position, word), nil)
			})
			if err != nil {
				return nil, err
			}
		}
		run.Progress(float64(position+1) / float64(e.blockCount(s)))
	}
	return p, nil
}
