package lattice

import (
	"sync"

	"github.com/winnow/winnow/he/internal/kernel"
)

// A tree packs ciphertexts of the digest ring that each have a few wanted
// coefficients, evenly spaced among garbage. A node stands for an aligned span
// of the digest's sums, and sum i is its coefficient reverse(i). Leaves may come
// in any order, from any worker, and each node is computed once.
type tree struct {
	keys *Keys
	sums *sums

	mutex   sync.Mutex
	waiting map[span]polys // nodes whose sibling is yet to come
	spare   []polys
}

func newTree(keys *Keys, s *sums) *tree { return &tree{keys: keys, sums: s, waiting: map[span]polys{}} }

// add takes a leaf, by half and limb in the NTT domain, and overwrites it.
func (t *tree) add(w *worker, node polys, at span) {
	d := t.keys.decomposer
	for size := at.len(); size < d.n; size = at.len() {
		sibling := span{at.first ^ size, at.first ^ size + size}
		if sibling.first < t.sums.c0.n {
			other, ok := t.meet(node, at, sibling)
			if !ok {
				return
			}
			if at.first < sibling.first {
				t.merge(w, node, node, other, log2(size))
			} else {
				t.merge(w, node, other, node, log2(size))
			}
			t.mutex.Lock()
			t.spare = append(t.spare, other)
			t.mutex.Unlock()
		}
		at = span{min(at.first, sibling.first), max(at.end, sibling.end)}
	}
	for i, l := range d.primes {
		l.ntt.Inverse(t.sums.c1.at(i)[at.first:at.end], node.at(d.limbs+i), 1)
		l.ntt.Inverse(node.at(i), node.at(i), 1)
		c0 := t.sums.c0.at(i)[at.first:min(at.end, t.sums.c0.n)]
		for k, v := range c0 {
			c0[k] = l.plus(v, node.at(i)[reverse(k, d.n)])
		}
	}
}

// meet returns the sibling if it has come, and otherwise leaves it a copy of node.
func (t *tree) meet(node polys, at, sibling span) (polys, bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if other, ok := t.waiting[sibling]; ok {
		delete(t.waiting, sibling)
		return other, true
	}
	if len(t.spare) == 0 {
		t.spare = append(t.spare, newPolys(2*t.keys.decomposer.limbs, node.n))
	}
	last := len(t.spare) - 1
	copy(t.spare[last].data, node.data)
	t.waiting[at], t.spare = t.spare[last], t.spare[:last]
	return polys{}, false
}

// merge sets dst, which is even or odd, to (even + X·odd)/2 + σ((even − X·odd)/2)
// for the level's monomial X and automorphism σ. Halving modulo q is undone
// exactly on the wanted coefficients, so their noise does not double on each
// level. It overwrites both children.
func (t *tree) merge(w *worker, dst, even, odd polys, level int) {
	d, key := t.keys.decomposer, &t.keys.packing[level]
	difference, turned, digits := w.small.at(0), w.small.at(1), w.small.from(2)
	for half := range 2 {
		for i, l := range d.primes {
			at := half*d.limbs + i
			l.MulVec(difference, odd.at(at), t.keys.shifts.at(level*d.limbs+i))
			l.HalfDifference(difference, even.at(at), difference)
			l.Sub(dst.at(at), even.at(at), difference)
			key.permutation.Apply(turned, difference)
			if half == 0 {
				l.Add(dst.at(at), dst.at(at), turned)
			} else {
				l.ntt.Inverse(turned, turned, 1)
				d.split(digits, i, turned)
			}
		}
	}
	terms := digits.offsets(d.terms(), d.limbs)
	for i, l := range d.primes {
		key.multiply(l, i, kernel.Dot{Out: dst.from(i).data, OutPair: d.limbs * dst.pitch, Y: digits.from(i).data, YAt: terms, Cols: 1, Accumulate: true})
	}
}
