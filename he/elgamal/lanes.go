package elgamal

import (
	"context"
	"slices"

	"filippo.io/edwards25519/field"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/elgamal/internal/pointlanes"
	"github.com/winnow/winnow/he/internal/bands"
)

// pointsAtOnce is the most points that a bulkDecoder takes.
const pointsAtOnce = pointlanes.Width

// lanes does a curve's work on many public points at once, with our own kernels.
type lanes[P any] interface {
	newTable(joined []bands.Band, windows []window) table[P]
	newDecoder() bulkDecoder[P]
}

// A bulkDecoder decodes points that stand end to end, and returns a bit for each
// that it has set. It refuses none: the others go to the curve's own decode.
type bulkDecoder[P any] func(dst []*P, encoded []byte) (done uint64)

type edwardsLanes struct{ engine *fieldlanes.Engine }

func (l edwardsLanes) newDecoder() bulkDecoder[edwardsPoint] {
	return pointlanes.NewDecoder(l.engine).Edwards
}

type ristrettoLanes struct{ edwardsLanes }

func (l ristrettoLanes) newDecoder() bulkDecoder[edwardsPoint] {
	decoder := pointlanes.NewDecoder(l.engine)
	var decodings [pointsAtOnce]ristrettoDecoding
	var roots [pointsAtOnce]field.Element
	return func(dst []*edwardsPoint, encoded []byte) (done uint64) {
		for i := range dst {
			decodings[i].start(&roots[i], encoded[32*i:][:32])
		}
		decoder.InverseRoots(roots[:len(dst)])
		for i, point := range dst {
			if decodings[i].finish(point, &roots[i]) {
				done |= 1 << i
			}
		}
		return done
	}
}

func (l edwardsLanes) newTable(joined []bands.Band, windows []window) table[edwardsPoint] {
	return &laneTable{sums: pointlanes.NewTable(l.engine, bands.NewLayout(joined), len(windows)), windows: windows}
}

type laneTable struct {
	sums    *pointlanes.Table
	windows []window
	digits  []pointlanes.Digits
}

func (t *laneTable) add(points []*edwardsPoint, weights, code [][]uint64) {
	first := 0
	for chunk := range slices.Chunk(points, pointlanes.Width) {
		t.digits = t.digits[:0]
		for _, w := range t.windows {
			for _, weight := range weights[w.word][first:][:len(chunk)] {
				plus, minus := w.digits(weight)
				t.digits = append(t.digits, pointlanes.Digits{Plus: plus, Minus: minus})
			}
		}
		t.sums.Add(chunk, t.digits, code, first)
		first += len(chunk)
	}
}

func (t *laneTable) split(ctx context.Context, emit func(int, bands.Sums[edwardsPoint])) error {
	return t.sums.Split(ctx, emit)
}
