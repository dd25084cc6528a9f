package lattice

import (
	"slices"

	"github.com/winnow/winnow/he/internal/kernel"
)

// Half of a ciphertext is its mask c1, which holds no sum. One last key switch
// gives a few outputs the same mask, each under a secret of its own. It is linear,
// so shards still add.

// sharing returns the digits of that key switch, and how many outputs share a mask.
// The key grows with the square of that number.
func (r digestRing) sharing() (digits digestRing, outputs int) {
	if r.limbs > 1 {
		return r, 4
	}
	r.digits, r.width, r.drop = 4, 10, 10
	return r, 8
}

// A sharingKey has a term for each output i and each digit: a mask A, and for each
// secret s_j a body e − A·s_j, to which the digit's multiple of the tree's secret
// is added where j = i.
type sharingKey struct {
	*decomposer
	outputs int
	key     switchKey // by term, then the bodies, the mask and a spare, then limb
}

// shareMasks switches the tree's sums.
func (j *job) shareMasks(k *sharingKey) error {
	s, d := j.tree.sums, k.decomposer
	outputs := span{0, s.c1.n / d.n}.chunks(k.outputs)
	masks, each := newPolys(d.limbs, len(outputs)*d.n), d.terms()*d.limbs
	var digits, products []polys
	for range j.workers {
		digits, products = append(digits, j.arena.polys(k.outputs*each, d.n)), append(products, j.arena.polys(k.outputs+2, d.n))
	}
	err := j.each(len(outputs), func(w *worker, task int) {
		group, digits, products := outputs[task], digits[w.index], products[w.index]
		if !slices.Contains(j.tree.filled[group.first:group.end], true) {
			return
		}
		for o := range group.len() {
			for i := range d.primes {
				d.split(digits.from(o*each), i, s.c1.at(i)[(group.first+o)*d.n:][:d.n])
			}
		}
		terms := group.len() * d.terms()
		for i, l := range d.primes {
			dot := kernel.Dot{
				OutPair: products.pitch, XAt: k.key.terms[:terms], XPair: d.limbs * k.key.pitch,
				Y: digits.from(i).data, YAt: digits.offsets(terms, d.limbs), Cols: 1, Len: d.n,
			}
			for pair := 0; pair <= k.outputs; pair += 2 {
				if pair < group.len() || pair == k.outputs {
					dot.Out, dot.X = products.from(pair).data, k.key.from(pair*d.limbs+i).data
					l.Dot(&dot)
				}
			}
			l.ntt.Inverse(masks.at(i)[task*d.n:], products.at(k.outputs), 1)
			for o := range group.len() {
				s.addBody(i, group.first+o, products.at(o))
			}
		}
	})
	s.c1, s.shared = masks, true
	return err
}
