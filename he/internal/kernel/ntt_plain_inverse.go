package kernel

import "math/bits"

func (t *plainNTT) inverse(dst, src []uint64, even, odd uint64) {
	copy(dst, src)
	n, q := len(dst), t.m.Q
	// Values stay below bound, a multiple of q. Those of a small modulus are
	// left to double in each layer.
	bound, rounding := 2*q, t.m.reciprocal/2
	small := q < rounding>>bits.TrailingZeros(uint(n))
	if small {
		bound = uint64(n) * q
	}

	nodes := n / 4
	if nodes >= 2 {
		if small {
			smallLeaves(dst, t.roots[n/4:n/2], t.roots[n/2:], q, rounding)
		} else {
			inverseLeaves(dst, t.roots[n/4:n/2], t.roots[n/2:], q)
		}
		nodes /= 4
	}
	for ; nodes >= 2; nodes /= 4 {
		size := n / nodes
		for i := range nodes {
			mirror := 2*nodes - 1 - i
			w := &[3]factor{t.roots[mirror], t.roots[2*mirror+1], t.roots[2*mirror]}
			if small {
				smallQuarters(dst[i*size:][:size], w, q, rounding)
			} else {
				inverseQuarters(dst[i*size:][:size], w, q)
			}
		}
	}
	if nodes == 1 {
		inverseHalves(dst[:n/2], t.roots[3], q, bound)
		inverseHalves(dst[n/2:], t.roots[2], q, bound)
	}
	x, y := dst[:n/2], dst[n/2:][:n/2]
	w := &[2]factor{t.m.factor(even), t.m.factor(odd)}
	for i := range x {
		x[i], y[i] = fold(w[0].times(x[i]+y[i], q), q), fold(w[1].times(y[i]+bound-x[i], q), q)
	}
}

// inverseHalves joins the two children of a node, given the mirror of its root.
func inverseHalves(v []uint64, w factor, q, bound uint64) {
	x, y := v[:len(v)/2], v[len(v)/2:][:len(v)/2]
	for i := range x {
		x[i], y[i] = fold(x[i]+y[i], bound), w.times(y[i]+bound-x[i], q)
	}
}

// inverseButterfly takes and returns values below 2q.
func inverseButterfly(x, y uint64, w *factor, q uint64) (uint64, uint64) {
	return fold(x+y, 2*q), w.times(y+2*q-x, q)
}

// smallButterfly needs |y−x|·q < 2^63. Then the low word of (y−x)·w.quotient is
// the fractional part of (y−x)·w/q to within 1/2q, and q times that, rounded,
// is the residue. rounding is 2^63/q.
func smallButterfly(x, y uint64, w *factor, q, rounding uint64) (uint64, uint64) {
	residue, _ := bits.Mul64((y-x)*w.quotient+rounding, q)
	return x + y, residue
}

// inverseQuarters undoes forwardQuarters, given the mirrors of its roots.
func inverseQuarters(v []uint64, w *[3]factor, q uint64) {
	a, b, c, d := quarters(v)
	for i := range a {
		x0, x1 := inverseButterfly(a[i], b[i], &w[1], q)
		x2, x3 := inverseButterfly(c[i], d[i], &w[2], q)
		a[i], c[i] = inverseButterfly(x0, x2, &w[0], q)
		b[i], d[i] = inverseButterfly(x1, x3, &w[0], q)
	}
}

// inverseLeaves undoes forwardLeaves.
func inverseLeaves(v []uint64, upper, lower []factor, q uint64) {
	for i := range upper {
		at := len(v) - 4*i
		x, w := (*[4]uint64)(v[at-4:at]), (*[2]factor)(lower[2*i:2*i+2])
		x0, x1 := inverseButterfly(x[0], x[1], &w[1], q)
		x2, x3 := inverseButterfly(x[2], x[3], &w[0], q)
		x[0], x[2] = inverseButterfly(x0, x2, &upper[i], q)
		x[1], x[3] = inverseButterfly(x1, x3, &upper[i], q)
	}
}

// smallQuarters is inverseQuarters for a small modulus.
func smallQuarters(v []uint64, w *[3]factor, q, rounding uint64) {
	a, b, c, d := quarters(v)
	for i := range a {
		x0, x1 := smallButterfly(a[i], b[i], &w[1], q, rounding)
		x2, x3 := smallButterfly(c[i], d[i], &w[2], q, rounding)
		a[i], c[i] = smallButterfly(x0, x2, &w[0], q, rounding)
		b[i], d[i] = smallButterfly(x1, x3, &w[0], q, rounding)
	}
}

// smallLeaves is inverseLeaves for a small modulus.
func smallLeaves(v []uint64, upper, lower []factor, q, rounding uint64) {
	for i := range upper {
		at := len(v) - 4*i
		x, w := (*[4]uint64)(v[at-4:at]), (*[2]factor)(lower[2*i:2*i+2])
		x0, x1 := smallButterfly(x[0], x[1], &w[1], q, rounding)
		x2, x3 := smallButterfly(x[2], x[3], &w[0], q, rounding)
		x[0], x[2] = smallButterfly(x0, x2, &upper[i], q, rounding)
		x[1], x[3] = smallButterfly(x1, x3, &upper[i], q, rounding)
	}
}
