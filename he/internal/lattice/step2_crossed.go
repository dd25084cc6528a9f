package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// The factored method's matrix product takes half as many products if it is crossed:
// see kernel.Dot. Each step is paired with its flip. The excess X₀X₁ then serves every
// word, and Y₀Y₁ is a sliding sum along the weights. One more pair takes both off, as
// (ΣX₀X₁ + ΣY₀Y₁)·(−1 + 0).

// leastCrossedWords repay the excess of the ciphertexts.
const leastCrossedWords = 12

// What follows the terms in a tile, two polynomials each.
const (
	excessInTile = 2 * iota
	minusOneInTile
	scratchInTile
	crossedInTile = scratchInTile + 4
)

func (r *diagonalRun) crossingPays() bool {
	return r.working[0].CrossingPays() && r.fold >= termsPerBatch && r.fold*lanes <= r.n && r.words >= leastCrossedWords
}

// appendExcess follows a line of weights by ΣY₀Y₁, which is the same for both halves
// of the points, and then by a tile of zeros.
func (r *diagonalRun) appendExcess(w *worker, l limb, weights []uint64) {
	half := r.orbit.sizeWithHalo() / 2
	sums, spare := w.big.at(0)[:half], w.big.at(1)
	l.MulVec(sums, weights, weights[half:])
	for reach := lanes; reach < r.fold/2*lanes; reach *= 2 {
		l.Add(spare[:len(sums)-reach], sums, sums[reach:])
		sums, spare = spare[:len(sums)-reach], sums
	}
	copy(weights[2*half:], sums)
	clear(weights[2*half+r.n/2:])
}

// paired puts each step's offset beside its flip's, and then those of the last pair.
func paired(offsets []int, first, second int) (pairs []int) {
	for step, flips := 0, offsets[len(offsets)/2:]; step < len(flips); step++ {
		pairs = append(pairs, offsets[step], flips[step])
	}
	return append(pairs, first, second)
}

// fillExcess completes a tile, given where its terms are.
func (r *diagonalRun) fillExcess(l limb, tile polys, at []int) {
	rest := tile.from(2 * r.fold)
	l.Dot(&kernel.Dot{
		Out: rest.from(scratchInTile).data, OutPair: tile.pitch, OutCol: 2 * tile.pitch, Cols: 2, Len: tile.n,
		X: tile.data, XAt: at[:r.fold/2], XPair: tile.pitch, Y: tile.data, YAt: at[r.fold/2:], YCol: tile.pitch,
	})
	for half := range 2 {
		l.MulScalar(rest.at(excessInTile+half), rest.at(scratchInTile+3*half), 1<<kernel.DotShift)
		minusOne := rest.at(minusOneInTile + half)
		for k := range minusOne {
			minusOne[k] = l.Q - 1
		}
	}
}
