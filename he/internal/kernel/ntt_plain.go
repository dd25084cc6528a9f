package kernel

import "math/bits"

// plainNTT is the transform in plain Go, two layers to a pass. It reduces
// lazily, as in Harvey's "Faster arithmetic for number-theoretic transforms".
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

// roomyBound is the modulus below which a word holds 128q, so that the forward
// transform need not reduce until its end.
const roomyBound = 1 << 57

// forwardButterfly returns values that exceed x by at most 2q.
func forwardButterfly(x, y uint64, w *factor, q uint64) (uint64, uint64) {
	y = w.times(y, q)
	return x + y, x + 2*q - y
}

func (t *plainNTT) forward(dst, src []uint64) {
	copy(dst, src)
	n, q, nodes := len(dst), t.m.Q, 1
	if q >= roomyBound || n < 4 {
		for ; nodes < n; nodes *= 2 {
			forwardLayer(dst, t.roots[nodes:2*nodes], q)
		}
		for i, x := range dst {
			dst[i] = fold(fold(x, 2*q), q)
		}
		return
	}
	if bits.TrailingZeros(uint(n))%2 == 1 {
		forwardLayer(dst, t.roots[1:2], q)
		nodes = 2
	}
	for ; nodes < n/4; nodes *= 4 {
		size := n / nodes
		for i := range nodes {
			node := nodes + i
			forwardQuarters(dst[i*size:][:size], &[3]factor{t.roots[node], t.roots[2*node], t.roots[2*node+1]}, q)
		}
	}
	forwardLeaves(dst, t.roots[n/4:n/2], t.roots[n/2:], q, t.m.reciprocal)
}

// forwardLayer splits every node of one layer, and keeps values below 4q.
func forwardLayer(v []uint64, roots []factor, q uint64) {
	half := len(v) / len(roots) / 2
	for node := range roots {
		x, y := v[2*node*half:][:half], v[(2*node+1)*half:][:half]
		for i := range x {
			x[i], y[i] = forwardButterfly(fold(x[i], 2*q), y[i], &roots[node], q)
		}
	}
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
func forwardLeaves(v []uint64, upper, lower []factor, q, reciprocal uint64) {
	for i := range upper {
		x, w := (*[4]uint64)(v[4*i:4*i+4]), (*[2]factor)(lower[2*i:2*i+2])
		x0, x2 := forwardButterfly(x[0], x[2], &upper[i], q)
		x1, x3 := forwardButterfly(x[1], x[3], &upper[i], q)
		x0, x1 = forwardButterfly(x0, x1, &w[0], q)
		x[0], x[1] = reduce(x0, q, reciprocal), reduce(x1, q, reciprocal)
		x2, x3 = forwardButterfly(x2, x3, &w[1], q)
		x[2], x[3] = reduce(x2, q, reciprocal), reduce(x3, q, reciprocal)
	}
}
