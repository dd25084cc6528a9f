package elgamal

import (
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/columns"
	"github.com/winnow/winnow/internal/parallel"
)

const (
	// entriesPerTile are summed between two looks at the context.
	entriesPerTile = 64
	// leastShare is the fewest entries that are worth buckets of their own.
	leastShare = 256
)

// An evaluation is one call of Evaluate. Its jobs are the two halves of the
// ciphertexts, cut into shares where there are more than two threads.
type evaluation[P any] struct {
	curve     curve[P]
	part      *he.Part
	blocks    []he.Block[*Ciphertext]
	positions []int
	bands     []band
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
	e.bands = chooseBands(part.Rows, each)
	e.windows = chooseWindows(e.weightLengths(), each, len(e.bands), part.Cells())

	results := make([]sums[P], 2*shares)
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
			if term := &results[job][at/2]; term.started {
				g.add(&total, &total, &term.point)
			}
		}
		g.encode(encoded[at*size:][:size], &total)
	})
	if err != nil {
		return nil, err
	}
	return encoded, nil
}

// weightLengths returns the bit length of each word's largest weight.
func (e *evaluation[P]) weightLengths() []int {
	lengths := make([]int, e.part.Words)
	var weights columns.Reader
	for tile := range slices.Chunk(e.positions, 16*entriesPerTile) {
		for word, line := range weights.Read(e.part.Weights, 0, len(lengths), tile) {
			lengths[word] = max(lengths[word], bits.Len64(slices.Max(line)))
		}
	}
	return lengths
}

// sum returns the sums, by cell and then word, of one half of the blocks from
// first to end. It returns nil once ctx ends.
func (e *evaluation[P]) sum(ctx context.Context, half, first, end int) sums[P] {
	windows := len(e.windows)
	buckets := make([]sums[P], len(e.bands))
	for i, b := range e.bands {
		buckets[i] = make(sums[P], b.buckets*windows)
	}
	var codeReader, weightReader columns.Reader
	m := multiplier[P]{curve: e.curve, windows: e.windows, products: make(sums[P], windows)}
	for ; first < end; first += entriesPerTile {
		if ctx.Err() != nil {
			return nil
		}
		tile := e.positions[first:min(first+entriesPerTile, end)]
		code := codeReader.Read(e.part.Code, 0, len(e.part.Rows), tile)
		weights := weightReader.Read(e.part.Weights, 0, e.part.Words, tile)
		for i := range tile {
			m.multiply(&halvesOf[P](e.blocks[first+i].Ciphertext.pair)[half], weights, i)
			for b := range e.bands {
				if bucket := e.bands[b].bucket(code, i); bucket > 0 {
					buckets[b][bucket*windows:].add(e.curve, m.products)
				}
			}
		}
		e.report(len(tile))
	}
	result := make(sums[P], e.part.Cells()*e.part.Words)
	for i, b := range e.bands {
		e.split(ctx, result, b.rows, buckets[i])
	}
	return result
}

func (e *evaluation[P]) report(points int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.done += points
	e.progress(float64(e.done) / float64(2*len(e.blocks)))
}

// split turns the buckets of some rows into those rows' cells of result. It
// gives up once ctx ends.
func (e *evaluation[P]) split(ctx context.Context, result sums[P], rows []bandRow, buckets sums[P]) {
	windows := len(e.windows)
	if len(rows) == 1 {
		for cell := 0; cell < rows[0].width && ctx.Err() == nil; cell++ {
			e.join(result[(rows[0].firstCell+cell)*e.part.Words:], buckets[(cell+1)*windows:])
		}
		return
	}
	// The buckets are a matrix, whose two margins are those of fewer rows.
	lowRows, highRows := rows[:len(rows)/2], rows[len(rows)/2:]
	lowCount, highCount := bucketsOf(lowRows), bucketsOf(highRows)
	low, high := make(sums[P], lowCount*windows), make(sums[P], highCount*windows)
	for bucket := 0; bucket < lowCount*highCount && ctx.Err() == nil; bucket++ {
		terms := buckets[bucket*windows:][:windows]
		if l := bucket % lowCount; l > 0 {
			low[l*windows:].add(e.curve, terms)
		}
		if h := bucket / lowCount; h > 0 {
			high[h*windows:].add(e.curve, terms)
		}
	}
	e.split(ctx, result, lowRows, low)
	e.split(ctx, result, highRows, high)
}

// join shifts a cell's sum for each window into its word, by Horner's rule.
func (e *evaluation[P]) join(words, windows sums[P]) {
	for i, w := range slices.Backward(e.windows) {
		total := words[w.word:][:1]
		if total[0].started {
			for range w.width {
				e.curve.double(&total[0].point, &total[0].point)
			}
		}
		total.add(e.curve, windows[i:][:1])
	}
}

// A sum is a running total that does not spend an addition on its first term.
type sum[P any] struct {
	point   P
	started bool
}

type sums[P any] []sum[P]

// add adds terms to the first sums of s.
func (s sums[P]) add(c curve[P], terms sums[P]) {
	for i := range terms {
		switch term, total := &terms[i], &s[i]; {
		case !term.started:
		case total.started:
			c.add(&total.point, &total.point, &term.point)
		default:
			*total = *term
		}
	}
}

// A multiplier multiplies one point by every window of its weights.
type multiplier[P any] struct {
	curve    curve[P]
	windows  []window
	powers   [mostWindowBits + 1]P // the point times 2^i
	products sums[P]
}

func (m *multiplier[P]) multiply(p *P, weights [][]uint64, column int) {
	m.powers[0] = *p
	doubled := 0
	for i, w := range m.windows {
		plus, minus := signedDigits(w.of(weights[w.word][column]))
		product := &m.products[i]
		if product.started = plus != 0; !product.started {
			continue
		}
		top := bits.Len64(plus) - 1
		for ; doubled < top; doubled++ {
			m.curve.double(&m.powers[doubled+1], &m.powers[doubled])
		}
		product.point = m.powers[top]
		for plus &^= 1 << top; plus != 0; plus &= plus - 1 {
			m.curve.add(&product.point, &product.point, &m.powers[bits.TrailingZeros64(plus)])
		}
		for ; minus != 0; minus &= minus - 1 {
			m.curve.sub(&product.point, &product.point, &m.powers[bits.TrailingZeros64(minus)])
		}
	}
}
