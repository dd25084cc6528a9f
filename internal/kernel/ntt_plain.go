package kernel

import "math/bits"

// plainNTT is the transform in plain Go, two layers to a pass. As in Harvey's
// "Faster arithmetic for number-theoretic transforms", values stay below 4q
// going forward and below 2q going back.
type plainNTT struct {
	m     *Modulus
	roots []factor
}

func newPlainNTT(m *Modulus, roots []uint64) *plainNTT {
	t := &plainNTT{m: m, roots: make([]factor, len(roots))}
	for i, w := range roots {
		t.roots[i] = m.factor(w)
	}
	return t
}

func forwardButterfly(x, y uint64, w *factor, q uint64) (uint64, uint64) {
	x, y = fold(x, 2*q), w.times(y, q)
	return x + y, x + 2*q - y
}

func inverseButterfly(x, y uint64, w *factor, q uint64) (uint64, uint64) {
	return fold(x+y, 2*q), w.times(y+2*q-x, q)
}

func (t *plainNTT) forward(dst, src []uint64) {
	copy(dst, src)
	n, q, nodes := len(dst), t.m.Q, 1
	if bits.TrailingZeros(uint(n))%2 == 1 {
		x, y := dst[:n/2], dst[n/2:][:n/2]
		for i := range x {
			x[i], y[i] = forwardButterfly(x[i], y[i], &t.roots[1], q)
		}
		nodes = 2
	}
	for ; nodes < n/4; nodes *= 4 {
		size := n / nodes
		for i := range nodes {
			node := nodes + i
			forwardQuarters(dst[i*size:][:size], &[3]factor{t.roots[node], t.roots[2*node], t.roots[2*node+1]}, q)
		}
	}
	if n < 4 {
		for i, x := range dst {
			dst[i] = fold(fold(x, 2*q), q)
		}
		return
	}
	forwardLeaves(dst, t.roots[n/4:n/2], t.roots[n/2:], q)
}

func quarters(v []uint64) (a, b, c, d []uint64) {
	n := len(v) / 4
	return v[:n], v[n:][:n], v[2*n:][:n], v[3*n:][:n]
}

// forwardQuarters splits a node and its children, whose roots are w.
func forwardQuarters(v []uint64, w *[3]factor, q uint64) {
	a, b, c, d := quarters(v)
	for i := range a {
		x0, x2 := forwardButterfly(a[i], c[i], &w[0], q)
		x1, x3 := forwardButterfly(b[i], d[i], &w[0], q)
		a[i], b[i] = forwardButterfly(x0, x1, &w[1], q)
		c[i], d[i] = forwardButterfly(x2, x3, &w[2], q)
	}
}

// forwardLeaves does the last two layers and reduces the results.
func forwardLeaves(v []uint64, upper, lower []factor, q uint64) {
	for i := range upper {
		x, w := (*[4]uint64)(v[4*i:4*i+4]), (*[2]factor)(lower[2*i:2*i+2])
		x0, x2 := forwardButterfly(x[0], x[2], &upper[i], q)
		x1, x3 := forwardButterfly(x[1], x[3], &upper[i], q)
		x0, x1 = forwardButterfly(x0, x1, &w[0], q)
		x[0], x[1] = fold(fold(x0, 2*q), q), fold(fold(x1, 2*q), q)
		x2, x3 = forwardButterfly(x2, x3, &w[1], q)
		x[2], x[3] = fold(fold(x2, 2*q), q), fold(fold(x3, 2*q), q)
	}
}

func (t *plainNTT) inverse(dst, src []uint64, even, odd uint64) {
	copy(dst, src)
	n, q := len(dst), t.m.Q
	nodes := n / 4
	if nodes >= 2 {
		inverseLeaves(dst, t.roots[n/4:n/2], t.roots[n/2:], q)
		nodes /= 4
	}
	for ; nodes >= 2; nodes /= 4 {
		size := n / nodes
		for i := range nodes {
			mirror := 2*nodes - 1 - i
			inverseQuarters(dst[i*size:][:size], &[3]factor{t.roots[mirror], t.roots[2*mirror+1], t.roots[2*mirror]}, q)
		}
	}
	if nodes == 1 {
		a, b, c, d := quarters(dst)
		w := (*[2]factor)(t.roots[2:])
		for i := range a {
			a[i], b[i] = inverseButterfly(a[i], b[i], &w[1], q)
			c[i], d[i] = inverseButterfly(c[i], d[i], &w[0], q)
		}
	}
	x, y := dst[:n/2], dst[n/2:][:n/2]
	w := &[2]factor{t.m.factor(even), t.m.factor(odd)}
	for i := range x {
		x[i], y[i] = fold(w[0].times(x[i]+y[i], q), q), fold(w[1].times(y[i]+2*q-x[i], q), q)
	}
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
