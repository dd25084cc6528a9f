package kernel

// An NTT is the negacyclic number-theoretic transform of one length.
//
// The transform is a binary tree. Node 1 is the whole polynomial, and the
// butterflies of node i, with root i of one table, split it into nodes 2i and
// 2i+1. The inverse needs no table of its own: within a layer, the inverse of
// each root is minus the root that mirrors it.
type NTT struct {
	m        *Modulus
	n        int
	nInverse uint64
	topRoot  uint64 // root 1
	transformer
}

// A transformer does the work of an NTT, on slices of exactly its length.
type transformer interface {
	forward(dst, src []uint64)
	// inverse ends with the butterflies (x, y) → ((x+y)·even, (y−x)·odd).
	inverse(dst, src []uint64, even, odd uint64)
}

// NewNTT prepares transforms of length N = 2^logN. psi is a primitive 2N-th
// root of unity modulo m.
func NewNTT(m *Modulus, logN int, psi uint64) *NTT {
	n := 1 << logN
	if m.Pow(psi, uint64(n)) != m.Q-1 {
		panic("kernel: psi is not a primitive 2N-th root of unity")
	}
	// Root i is psi^bitreverse(i).
	roots := make([]uint64, n)
	roots[0] = 1
	for known := 1; known < n; known *= 2 {
		m.MulScalar(roots[known:2*known], roots, m.Pow(psi, uint64(n/known/2)))
	}
	t := &NTT{m: m, n: n, nInverse: m.Q - (m.Q-1)>>logN, topRoot: roots[1%n]}
	if t.transformer = newVectorNTT(m, roots); t.transformer == nil {
		t.transformer = newPlainNTT(m, roots)
	}
	return t
}

// Forward evaluates the polynomial f whose N coefficients start src, and leaves
// f(psi^(2·bitreverse(i)+1)) in dst[i].
func (t *NTT) Forward(dst, src []uint64) { t.forward(prefix(dst, t.n), prefix(src, t.n)) }

// Inverse undoes Forward and multiplies the result by scale.
func (t *NTT) Inverse(dst, src []uint64, scale uint64) {
	even := t.m.Mul(scale, t.nInverse)
	if t.n == 1 {
		dst[0] = t.m.Mul(src[0], even)
		return
	}
	t.inverse(prefix(dst, t.n), prefix(src, t.n), even, t.m.Mul(even, t.topRoot))
}
