package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// lanes is the number of NTT points in a vector register.
const lanes = 8

// positionOf returns where an NTT of n points holds the value at ψ^exponent.
func positionOf(exponent, n int) int { return reverse(exponent&(2*n-1)/2, n) }

// automorphism returns X → X^g as a permutation of n NTT points.
func automorphism(g, n int) *kernel.Permutation {
	source := make([]uint32, n)
	for i := range source {
		source[i] = uint32(positionOf(int(uint32(2*reverse(i, n)+1)*uint32(g)%uint32(2*n)), n))
	}
	return kernel.NewPermutation(source)
}

// orbitOrder lists NTT points so that a rotation is an offset. Each half, of
// the exponents ±5^k, is a run of vectors, and X → X^5 takes a vector to the
// next one lane for lane. Each half goes on for halo more vectors, so that a
// rotated window never wraps.
func orbitOrder(n, halo int) []uint32 {
	vectors, mask := n/2/lanes, uint32(2*n-1)
	laneStep := uint32(1)
	for range vectors {
		laneStep *= 5
	}
	order := make([]uint32, 0, n+2*lanes*halo)
	for _, first := range []uint32{1, mask} {
		for range vectors + halo {
			exponent := first
			for range lanes {
				order = append(order, uint32(positionOf(int(exponent&mask), n)))
				exponent *= laneStep
			}
			first *= 5
		}
	}
	return order
}

// An orbit is a way to order NTT points in which the first fold rotations are
// offsets. With one rotation, the identity, its permutations are nil.
type orbit struct {
	n, fold              int
	to, toWithHalo, back *kernel.Permutation
}

func newOrbit(n, fold int) orbit {
	o := orbit{n: n, fold: fold}
	if fold > 1 {
		order := orbitOrder(n, 0)
		o.to, o.back = kernel.NewPermutation(order), kernel.NewPermutation(inverseOrder(order))
		o.toWithHalo = kernel.NewPermutation(orbitOrder(n, fold/2))
	}
	return o
}

// reorder is p.Apply, where a nil p changes no order.
func reorder(p *kernel.Permutation, dst, src []uint64) {
	if p == nil {
		copy(dst, src)
		return
	}
	p.Apply(dst, src)
}

// sizeWithHalo returns the length of a polynomial that is to be rotated.
func (o orbit) sizeWithHalo() int { return o.n + o.fold/2*2*lanes }

// rotation returns the i-th rotation, X → X^(±5^step): first the steps, and then
// the flipped steps.
func (o orbit) rotation(i int) (step int, flip bool) {
	steps := max(1, o.fold/2)
	return i % steps, i >= steps
}

// element returns the exponent of the i-th rotation, modulo 2·fold.
func (o orbit) element(i int) int {
	step, flip := o.rotation(i)
	g := 1
	for range step {
		g = g * 5 % (2 * o.fold)
	}
	if flip {
		return 2*o.fold - g
	}
	return g
}

// offsets returns, for each half of the points, where that half of every
// rotation starts in each of count polynomials with halos, which lie stride apart.
// Rotation i is taken from step·i further on.
func (o orbit) offsets(count, stride, step int) (at [2][]int) {
	for half := range at {
		for term := range count * o.fold {
			i, source := term%o.fold, half
			vectors, flip := o.rotation(i)
			if flip {
				source = 1 - half
			}
			at[half] = append(at[half], term/o.fold*stride+i*step+source*o.sizeWithHalo()/2+vectors*lanes)
		}
	}
	return at
}

func inverseOrder(order []uint32) []uint32 {
	inverse := make([]uint32, len(order))
	for i, source := range order {
		inverse[source] = uint32(i)
	}
	return inverse
}

// gatherNegacyclic sets dst[i] to coefficient first + i·step of src, where
// X^len(src) = −1.
func gatherNegacyclic(l limb, dst, src []uint64, first, step int) {
	n := len(src)
	for at := first & (2*n - 1); len(dst) > 0; at &= 2*n - 1 {
		run, from := dst[:min(len(dst), ceilDiv(n-at%n, step))], src[at%n:]
		for i := range run {
			run[i] = from[i*step]
		}
		if at >= n {
			for i, v := range run {
				run[i] = l.neg(v)
			}
		}
		dst, at = dst[len(run):], at+len(run)*step
	}
}
