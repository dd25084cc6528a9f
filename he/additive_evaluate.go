package he

import (
	"context"
	"sync"

	"github.com/winnow/winnow/he/internal/columns"
	"github.com/winnow/winnow/internal/parallel"
)

// A task covers few entries, so that it ends soon however slow the scheme is,
// and reads few words at a time, so that long payloads take little memory.
const (
	entriesPerTask = 32
	wordsPerRead   = 256
)

// A sum is a running total that does not spend an addition on its first term.
type sum[C any] struct {
	value   C
	started bool
}

func (s *sum[C]) add(scheme Additive[C], term C) {
	if s.started {
		term = scheme.Add(s.value, term)
	}
	s.value, s.started = term, true
}

func (a *additive[C]) Evaluate(ctx context.Context, s *Sketch, blocks []Block[C], run Run) ([]byte, error) {
	count, err := a.count(s)
	if err != nil {
		return nil, err
	}
	tasks := (len(blocks) + entriesPerTask - 1) / entriesPerTask
	workers := make([]additiveWorker[C], max(1, min(run.Threads, tasks)))
	for i := range workers {
		workers[i] = additiveWorker[C]{scheme: a.scheme, sums: make([]sum[C], count)}
	}
	var mu sync.Mutex
	var done int
	err = parallel.For(ctx, len(workers), tasks, func(worker, task int) {
		rest := blocks[task*entriesPerTask:]
		workers[worker].take(ctx, s, rest[:min(len(rest), entriesPerTask)])
		mu.Lock()
		defer mu.Unlock()
		if done++; ctx.Err() == nil {
			run.Progress(float64(done) / float64(tasks))
		}
	})
	if err == nil {
		err = ctx.Err() // the last tasks may have been cut short
	}
	if err != nil {
		return nil, err
	}
	total := workers[0].sums
	for _, w := range workers[1:] {
		for i, term := range w.sums {
			if term.started {
				total[i].add(a.scheme, term.value)
			}
		}
	}
	return a.encode(total)
}

// An additiveWorker sums its share of the entries.
type additiveWorker[C any] struct {
	scheme        Additive[C]
	sums          []sum[C]
	code, weights columns.Reader
	cells         []scaledCell
}

// A scaledCell is a cell in which an entry's coefficient is not zero.
type scaledCell struct {
	cell        int
	coefficient uint64
}

// take adds blocks to the sums. It gives up once ctx ends.
func (w *additiveWorker[C]) take(ctx context.Context, s *Sketch, blocks []Block[C]) {
	positions := make([]int, len(blocks))
	for i, block := range blocks {
		positions[i] = block.Position
	}
	sums := w.sums
	for _, part := range s.Parts {
		code := w.code.Read(part.Code, 0, len(part.Rows)+part.Dense, positions)
		for first := 0; first < part.Words; first += wordsPerRead {
			weights := w.weights.Read(part.Weights, first, min(wordsPerRead, part.Words-first), positions)
			for i, block := range blocks {
				if ctx.Err() != nil {
					return
				}
				w.findCells(&part, code, i)
				for word, line := range weights {
					if line[i] == 0 {
						continue
					}
					weighted := w.scale(block.Ciphertext, line[i])
					for _, c := range w.cells {
						sums[c.cell*part.Words+first+word].add(w.scheme, w.scale(weighted, c.coefficient))
					}
				}
			}
		}
		sums = sums[part.Cells()*part.Words:]
	}
}

// findCells sets w.cells from one column of a part's code.
func (w *additiveWorker[C]) findCells(part *Part, code [][]uint64, column int) {
	w.cells = w.cells[:0]
	start := 0
	for row, width := range part.Rows {
		if at := code[row][column]; at < uint64(width) {
			w.cells = append(w.cells, scaledCell{start + int(at), 1})
		}
		start += width
	}
	for cell, line := range code[len(part.Rows):] {
		if line[column] != 0 {
			w.cells = append(w.cells, scaledCell{start + cell, line[column]})
		}
	}
}

func (w *additiveWorker[C]) scale(c C, k uint64) C {
	if k == 1 {
		return c
	}
	return w.scheme.Scale(c, k)
}
