package elgamal

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/he/internal/columns"
	"github.com/winnow/winnow/internal/parallel"
)

const (
	// entriesPerTile are summed between two looks at the context.
	entriesPerTile = 128
	// leastShare is the fewest entries that are worth buckets of their own.
	leastShare = 1024
	// spareBuckets bounds a job's memory, at about 1 KB each.
	spareBuckets = 1 << 14
)

// An evaluation is one call of Evaluate. A job sums one half of the ciphertexts'
// points into buckets of its own, a tile at a time. The first two jobs take a
// half each, and later ones help out if a thread is free.
type evaluation[P any] struct {
	*groupOf[P]
	part      *he.Part
	blocks    []he.Block[*Ciphertext]
	positions []int
	bands     []bands.Band
	spans     spans
	windows   []window

	taken [2]atomic.Int64 // entries, for each half

	mu       sync.Mutex
	done     int // points summed
	progress func(float64)
}

func (g *groupOf[P]) evaluate(ctx context.Context, part *he.Part, blocks []he.Block[*Ciphertext], key point, run he.Run) ([]byte, error) {
	e := &evaluation[P]{groupOf: g, part: part, blocks: blocks, progress: run.Progress}
	for _, block := range blocks {
		e.positions = append(e.positions, block.Position)
	}
	threads := max(1, min(run.Threads, 2+2*len(blocks)/leastShare))
	each := 2 * len(blocks) / max(2, threads)
	e.bands = bands.Choose(part.Rows, each, spareBuckets)
	e.spans = measureWeights(part, e.positions)
	e.windows = chooseWindows(e.spans.lengths, each, len(e.bands), part.Cells())

	results, errs := make([]bands.Sums[P], 2*threads), make([]error, 2*threads)
	err := parallel.For(ctx, threads, len(results), func(_, job int) {
		if half := job % 2; job < 2 || int64(len(blocks))-e.taken[half].Load() >= leastShare {
			results[job], errs[job] = e.sum(ctx, half)
		}
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}

	size, count := 2*g.pointSize(), part.Cells()*part.Words
	encoded := make([]byte, size*count)
	err = parallel.For(ctx, run.Threads, count, func(_, at int) {
		total := &pairOf[P]{group: g, halves: [2]P{g.identity(), g.identity()}}
		for job, sums := range results {
			if half := &total.halves[job%2]; sums != nil && sums[at].Started {
				g.add(half, half, &sums[at].Value)
			}
		}
		halves := &total.halves
		if key != nil {
			halves = halvesOf[P](g.rerandomize(key, total))
		}
		g.encodePair(encoded[at*size:][:size], halves)
	})
	if err != nil {
		return nil, err
	}
	return encoded, nil
}

// sum returns the sums, by cell and then word, of the tiles of one half that no
// other job takes. It gives up once ctx ends.
func (e *evaluation[P]) sum(ctx context.Context, half int) (bands.Sums[P], error) {
	table := e.newTable(e.bands, e.windows)
	var codeReader, weightReader columns.Reader
	points := make([]*P, entriesPerTile)
	for ctx.Err() == nil {
		first := int(e.taken[half].Add(entriesPerTile)) - entriesPerTile
		if first >= len(e.blocks) {
			break
		}
		tile := e.positions[first:min(first+entriesPerTile, len(e.blocks))]
		code := codeReader.Read(e.part.Code, 0, len(e.part.Rows), tile)
		weights := weightReader.Read(e.part.Weights, 0, e.part.Words, tile)
		e.spans.lower(weights)
		for i := range tile {
			points[i] = &halvesOf[P](e.blocks[first+i].Ciphertext.pair)[half]
		}
		table.add(points[:len(tile)], weights, code)
		e.report(len(tile))
	}
	result := make(bands.Sums[P], e.part.Cells()*e.part.Words)
	return result, table.split(ctx, func(cell int, sums bands.Sums[P]) { e.join(result[cell*e.part.Words:], sums) })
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
				e.double(&total[0].Value, &total[0].Value)
			}
		}
		total.Add(e.add, windows[i:][:1])
	}
	for word, floor := range e.spans.floors {
		if floor > 0 && words[e.spans.ones].Started {
			term := mulVarTime(e.curve, floor, &words[e.spans.ones].Value)
			words[word:].Add(e.add, bands.Sums[P]{{Value: term, Started: true}})
		}
	}
}
