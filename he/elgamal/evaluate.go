package elgamal

import (
	"context"
	"slices"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/he/internal/columns"
	"github.com/winnow/winnow/internal/parallel"
)

const (
	// entriesPerTile are summed between two looks at the context.
	entriesPerTile = 64
	// leastShare is the fewest entries that are worth buckets of their own.
	leastShare = 256
	// spareBuckets bounds a job's memory, at about 1 KB each.
	spareBuckets = 1 << 14
)

// An evaluation is one call of Evaluate. Its jobs are the two halves of the
// ciphertexts, cut into shares where there are more than two threads.
type evaluation[P any] struct {
	curve     curve[P]
	part      *he.Part
	blocks    []he.Block[*Ciphertext]
	positions []int
	bands     []bands.Band
	spans     spans
	windows   []window

	mu       sync.Mutex
	done     int // points summed
	progress func(float64)
}

func (g *groupOf[P]) evaluate(ctx context.Context, part *he.Part, blocks []he.Block[*Ciphertext], run he.Run) ([]byte, error) {
	e := &evaluation[P]{curve: g.curve, part: part, blocks: blocks, progress: run.Progress}
	for _, block := range blocks {
		e.positions = append(e.positions, block.Position)
	}
	shares := run.Threads
	if shares%2 == 0 {
		shares /= 2
	}
	shares = max(1, min(shares, len(blocks)/leastShare))
	each := (len(blocks) + shares - 1) / shares
	e.bands = bands.Choose(part.Rows, each, spareBuckets)
	e.spans = measureWeights(part, e.positions)
	e.windows = chooseWindows(e.spans.lengths, each, len(e.bands), part.Cells())

	results := make([]bands.Sums[P], 2*shares)
	err := parallel.For(ctx, run.Threads, len(results), func(_, job int) {
		first := min(job/2*each, len(blocks))
		results[job] = e.sum(ctx, job%2, first, min(first+each, len(blocks)))
	})
	if err != nil {
		return nil, err
	}

	size, count := g.pointSize(), part.Cells()*part.Words
	encoded := make([]byte, 2*size*count)
	err = parallel.For(ctx, run.Threads, 2*count, func(_, at int) {
		total := g.identity()
		for job := at % 2; job < len(results); job += 2 {
			if term := &results[job][at/2]; term.Started {
				g.add(&total, &total, &term.Value)
			}
		}
		g.encode(encoded[at*size:][:size], &total)
	})
	if err != nil {
		return nil, err
	}
	return encoded, nil
}

// sum returns the sums, by cell and then word, of one half of the blocks from
// first to end. It returns nil once ctx ends.
func (e *evaluation[P]) sum(ctx context.Context, half, first, end int) bands.Sums[P] {
	windows := len(e.windows)
	table := bands.NewTable(e.bands, windows, e.curve.add)
	var codeReader, weightReader columns.Reader
	m := multiplier[P]{curve: e.curve, windows: e.windows, products: make(bands.Sums[P], windows)}
	for ; first < end; first += entriesPerTile {
		if ctx.Err() != nil {
			return nil
		}
		tile := e.positions[first:min(first+entriesPerTile, end)]
		code := codeReader.Read(e.part.Code, 0, len(e.part.Rows), tile)
		weights := weightReader.Read(e.part.Weights, 0, e.part.Words, tile)
		e.spans.lower(weights)
		for i := range tile {
			m.multiply(&halvesOf[P](e.blocks[first+i].Ciphertext.pair)[half], weights, i)
			table.Add(code, i, 0, m.products)
		}
		e.report(len(tile))
	}
	result := make(bands.Sums[P], e.part.Cells()*e.part.Words)
	table.Split(ctx, func(cell int, sums bands.Sums[P]) { e.join(result[cell*e.part.Words:], sums) })
	return result
}

func (e *evaluation[P]) report(points int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.done += points
	e.progress(float64(e.done) / float64(2*len(e.blocks)))
}

// join shifts a cell's sum for each window into its word, by Horner's rule, and
// puts the floors back.
func (e *evaluation[P]) join(words, windows bands.Sums[P]) {
	for i, w := range slices.Backward(e.windows) {
		total := words[w.word:][:1]
		if total[0].Started {
			for range w.width {
				e.curve.double(&total[0].Value, &total[0].Value)
			}
		}
		total.Add(e.curve.add, windows[i:][:1])
	}
	for word, floor := range e.spans.floors {
		if floor > 0 && words[e.spans.ones].Started {
			term := bands.Sums[P]{{Started: true}}
			e.curve.mulVarTime(&term[0].Value, floor, &words[e.spans.ones].Value)
			words[word:].Add(e.curve.add, term)
		}
	}
}
