package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// pointsPerTask is how many NTT points a worker takes at a time.
const pointsPerTask = 512

// addMerged multiplies once, by diagonals that have the weights in them.
func (r *diagonalRun) addMerged(p pass, blocks, groups, words span) error {
	limbs, terms := len(r.working), blocks.len()*r.fold
	xAt, yAt := r.rotated.offsets(terms, 2*limbs), r.diagonalOffsets(blocks)
	for word := words.first; word < words.end; word++ {
		chunk := diagonalChunk{blocks, groups, noWord}
		if r.part.Weights != nil {
			chunk.word = word
		}
		if err := r.encodeDiagonals(chunk); err != nil {
			return err
		}
		out := r.sum(p, groups.first, word)
		err := r.each(limbs*r.n/pointsPerTask, func(_ *worker, task int) {
			i, first := task%limbs, task/limbs*pointsPerTask
			r.working[i].Dot(&kernel.Dot{
				Out: out.from(i).data[first:], OutPair: limbs * out.pitch, OutCol: 2 * limbs * out.pitch,
				X: r.rotated.from(i).data[first:], XAt: xAt, XPair: limbs * r.rotated.pitch,
				Y: r.diagonals.from(i).data[first%(r.n/2):], YAt: yAt[first/(r.n/2)], YCol: terms * limbs * r.diagonals.pitch,
				Cols: groups.len(), Len: pointsPerTask, Accumulate: blocks.first > 0,
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}
