package elgamal

import (
	"context"
	"math/bits"

	"github.com/winnow/winnow/he/internal/bands"
)

// A table sums points into cells, which have a sum for each window of the weights.
type table[P any] interface {
	// add takes a column of weights and of code for each point.
	add(points []*P, weights, code [][]uint64)
	// split calls emit with the sums of cells, in no order. It may skip empty ones.
	split(ctx context.Context, emit func(cell int, windows bands.Sums[P])) error
}

func (g *groupOf[P]) newTable(joined []bands.Band, windows []window) table[P] {
	if g.lanes != nil {
		return g.lanes.newTable(joined, windows)
	}
	return &libraryTable[P]{
		curve: g.curve, windows: windows,
		sums: bands.NewTable(joined, len(windows), g.add), products: make(bands.Sums[P], len(windows)),
	}
}

// A libraryTable takes one point at a time, with the library's group law.
type libraryTable[P any] struct {
	curve    curve[P]
	windows  []window
	sums     *bands.Table[P]
	powers   [mostWindowBits + 1]P // the point times 2^i
	products bands.Sums[P]
}

func (t *libraryTable[P]) add(points []*P, weights, code [][]uint64) {
	for column, p := range points {
		t.multiply(p, weights, column)
		t.sums.Add(code, column, 0, t.products)
	}
}

func (t *libraryTable[P]) split(ctx context.Context, emit func(int, bands.Sums[P])) error {
	t.sums.Split(ctx, emit)
	return ctx.Err()
}

// multiply sets the products of one point by every window of its weights.
func (t *libraryTable[P]) multiply(p *P, weights [][]uint64, column int) {
	t.powers[0] = *p
	doubled := 0
	for i, w := range t.windows {
		plus, minus := signedDigits(w.of(weights[w.word][column]))
		product := &t.products[i]
		if product.Started = plus != 0; !product.Started {
			continue
		}
		top := bits.Len64(plus) - 1
		for ; doubled < top; doubled++ {
			t.curve.double(&t.powers[doubled+1], &t.powers[doubled])
		}
		product.Value = t.powers[top]
		for plus &^= 1 << top; plus != 0; plus &= plus - 1 {
			t.curve.add(&product.Value, &product.Value, &t.powers[bits.TrailingZeros64(plus)])
		}
		for ; minus != 0; minus &= minus - 1 {
			t.curve.sub(&product.Value, &product.Value, &t.powers[bits.TrailingZeros64(minus)])
		}
	}
}
