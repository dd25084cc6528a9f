package lattice

import (
	"math/bits"
	"sync"

	"github.com/winnow/winnow/he/internal/kernel"
)

// A tree packs ciphertexts of the digest ring that each have a few wanted
// coefficients, evenly spaced among garbage. A node stands for an aligned span
// of the digest's sums, and sum i is its coefficient reverse(i). Leaves may come
// in any order, from any worker, and each node is computed once. A node without
// data is zero, and costs nothing.
type tree struct {
	keys   *Keys
	sums   *sums
	filled []bool // by output: whether its root had data

	mutex   sync.Mutex
	waiting map[span]polys // nodes whose sibling is yet to come
	spare   []polys
}

func newTree(keys *Keys, s *sums) *tree {
	return &tree{keys: keys, sums: s, filled: make([]bool, s.c1.n/keys.decomposer.n), waiting: map[span]polys{}}
}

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
			node = t.join(w, node, other, at.first < sibling.first, log2(size))
		}
		at = span{min(at.first, sibling.first), max(at.end, sibling.end)}
	}
	if node.data == nil {
		return
	}
	t.filled[at.first/d.n] = true
	for i, l := range d.primes {
		l.ntt.Inverse(t.sums.c1.at(i)[at.first:at.end], node.at(d.limbs+i), 1)
		t.sums.addBody(i, at.first/d.n, node.at(i))
	}
}

// addZero stands for all the leaves of a span.
func (t *tree) addZero(w *worker, all span) {
	for first := all.first; first < all.end; {
		size := 1 << min(log2(first|maxCoefficients), bits.Len(uint(all.end-first))-1)
		t.add(w, polys{}, span{first, first + size})
		first += size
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
	if t.waiting[at] = node; node.data == nil {
		return polys{}, false
	}
	if len(t.spare) == 0 {
		t.spare = append(t.spare, newPolys(2*t.keys.decomposer.limbs, node.n))
	}
	last := len(t.spare) - 1
	copy(t.spare[last].data, node.data)
	t.waiting[at], t.spare = t.spare[last], t.spare[:last]
	return polys{}, false
}

// join returns the parent of node and of the sibling that was waiting.
func (t *tree) join(w *worker, node, other polys, nodeIsEven bool, level int) polys {
	zero := func() polys { return newPolys(2*t.keys.decomposer.limbs, t.keys.decomposer.n) }
	switch {
	case node.data == nil && other.data == nil:
		return node
	case node.data == nil:
		node = zero()
	case other.data == nil:
		other = zero()
	}
	if nodeIsEven {
		t.merge(w, node, node, other, level)
	} else {
		t.merge(w, node, other, node, level)
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.spare = append(t.spare, other)
	return node
}

// merge sets dst, which is even or odd, to (even + X·odd)/2 + σ((even − X·odd)/2)
// for the level's monomial X and automorphism σ. Halving modulo q is undone
// exactly on the wanted coefficients, so their noise does not double on each
// level. It overwrites both children.
func (t *tree) merge(w *worker, dst, even, odd polys, level int) {
	d, shifted := t.keys.decomposer, w.small.at(0)
	for at := range 2 * d.limbs {
		l := d.primes[at%d.limbs]
		l.MulVec(shifted, odd.at(at), t.keys.shifts.at(level*d.limbs+at%d.limbs))
		l.HalfDifference(shifted, even.at(at), shifted)
		l.Sub(dst.at(at), even.at(at), shifted)
		t.turn(w, dst, shifted, at, level)
	}
	t.switchBack(w, dst, level)
}

// addTurned adds σ(node) to dst, for the automorphism of a level.
func (t *tree) addTurned(w *worker, dst, node polys, level int) {
	for at := range 2 * t.keys.decomposer.limbs {
		t.turn(w, dst, node.at(at), at, level)
	}
	t.switchBack(w, dst, level)
}

// turn applies σ to one half and limb of a node. It adds c0 to dst, and leaves the
// digits of c1 for switchBack.
func (t *tree) turn(w *worker, dst polys, points []uint64, at, level int) {
	d, turned := t.keys.decomposer, w.small.at(1)
	t.keys.packing[level].permutation.Apply(turned, points)
	if l := d.primes[at%d.limbs]; at < d.limbs {
		l.Add(dst.at(at), dst.at(at), turned)
	} else {
		l.ntt.Inverse(turned, turned, 1)
		d.split(w.small.from(2), at-d.limbs, turned)
	}
}

func (t *tree) switchBack(w *worker, dst polys, level int) {
	d, digits := t.keys.decomposer, w.small.from(2)
	terms := digits.offsets(d.terms(), d.limbs)
	for i, l := range d.primes {
		t.keys.packing[level].multiply(l, i, kernel.Dot{Out: dst.from(i).data, OutPair: d.limbs * dst.pitch, Y: digits.from(i).data, YAt: terms, Cols: 1, Accumulate: true})
	}
}
