package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// encode turns slots, in NTT order and times factor, into a multiplier dithered
// by u in each working limb of dst, with its points in the given order or else the
// NTT's. It overwrites slots and w.big.
func (j *job) encode(w *worker, dst polys, slots []uint64, factor uint64, u []uint64, order *kernel.Permutation) {
	j.plain.ntt.Inverse(slots, slots, factor)
	j.plain.Add(slots, slots, u)
	for i, l := range j.working {
		points := w.big.at(0)
		if j.gap == 1 {
			j.liftDithered(l, points, slots, u)
		} else {
			lifted := w.big.at(1)[:j.Slots]
			j.liftDithered(l, lifted, slots, u)
			clear(points)
			for k, c := range lifted {
				points[k*j.gap] = c
			}
		}
		if order == nil {
			l.ntt.Forward(dst.at(i), points)
		} else {
			l.ntt.Forward(points, points)
			order.Apply(dst.at(i), points)
		}
	}
}

// toNTTOrder reorders a plaintext's slots. It reads in sequence, since bySlot may
// have left the cache and dst has not.
func (e *Engine) toNTTOrder(dst, bySlot []uint64) {
	for slot, v := range bySlot[:len(e.positions)] {
		dst[e.positions[slot]] = v
	}
}
