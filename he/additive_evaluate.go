package he

import (
	"context"
	"sync"

	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/he/internal/columns"
	"github.com/winnow/winnow/internal/parallel"
)

const (
	entriesPerTile = 32
	// wordsPerRead keeps long payloads from taking much memory.
	wordsPerRead = 256
	// spareBucketBytes is about what a thread may spend to save additions,
	// where a sum takes bucketOverhead more than its encoding.
	spareBucketBytes = 64 << 20
	bucketOverhead   = 64
	mostSpareBuckets = 1 << 14
)

func (a *additive[C]) add(dst, x, y *C) { *dst = a.scheme.Get().Add(*x, *y) }

// scale sets dst to k·c.
func (a *additive[C]) scale(dst *bands.Sum[C], c C, k uint64) {
	if k > 1 {
		c = a.scheme.Get().Scale(c, k)
	}
	dst.Value, dst.Started = c, k > 0
}

func (a *additive[C]) Evaluate(ctx context.Context, s *Sketch, blocks []Block[C], run Run) ([]byte, error) {
	count, err := a.count(s)
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	var done, work float64 // in entries times words
	for _, part := range s.Parts {
		work += float64(len(blocks)) * float64(part.Words)
	}
	report := func(more int) {
		mu.Lock()
		defer mu.Unlock()
		done += float64(more)
		run.Progress(done / work)
	}
	shares := make([]bands.Sums[C], max(1, min(run.Threads, len(blocks)/entriesPerTile)))
	each := (len(blocks) + len(shares) - 1) / len(shares)
	err = parallel.For(ctx, run.Threads, len(shares), func(_, share int) {
		shares[share] = make(bands.Sums[C], count)
		own, sums := blocks[min(share*each, len(blocks)):min((share+1)*each, len(blocks))], shares[share]
		for _, part := range s.Parts {
			a.sumPart(ctx, sums, &part, own, report)
			sums = sums[part.Cells()*part.Words:]
		}
	})
	if err != nil {
		return nil, err
	}
	for _, share := range shares[1:] {
		shares[0].Add(a.add, share)
	}
	return a.encode(shares[0])
}

// sumPart sets sums to those of part over blocks. It gives up once ctx ends.
func (a *additive[C]) sumPart(ctx context.Context, sums bands.Sums[C], part *Part, blocks []Block[C], report func(int)) {
	spare := min(spareBucketBytes/(a.size+bucketOverhead)/max(1, part.Words), mostSpareBuckets)
	rows := bands.NewTable(bands.Choose(part.Rows, len(blocks), spare), part.Words, a.add)
	dense := sums[(part.Cells()-part.Dense)*part.Words:]
	var codeReader, weightReader columns.Reader
	weighted, scaled := make(bands.Sums[C], wordsPerRead), make(bands.Sums[C], 1)
	for ; len(blocks) > 0; blocks = blocks[min(len(blocks), entriesPerTile):] {
		positions := make([]int, min(len(blocks), entriesPerTile))
		for i := range positions {
			positions[i] = blocks[i].Position
		}
		code := codeReader.Read(part.Code, 0, len(part.Rows)+part.Dense, positions)
		for first := 0; first < part.Words; first += wordsPerRead {
			weights := weightReader.Read(part.Weights, first, min(wordsPerRead, part.Words-first), positions)
			for i := range positions {
				if ctx.Err() != nil {
					return
				}
				terms := weighted[:len(weights)]
				for word, line := range weights {
					a.scale(&terms[word], blocks[i].Ciphertext, line[i])
				}
				rows.Add(code, i, first, terms)
				for cell, line := range code[len(part.Rows):] {
					for word, term := range terms {
						if term.Started {
							a.scale(&scaled[0], term.Value, line[i])
							dense[cell*part.Words+first+word:].Add(a.add, scaled)
						}
					}
				}
			}
			report(len(positions) * len(weights))
		}
	}
	rows.Split(ctx, func(cell int, split bands.Sums[C]) { copy(sums[cell*part.Words:], split) })
}
