package kernel

import "math/bits"

// An NTT is the negacyclic number-theoretic transform of one length.
type NTT struct {
	m                *Modulus
	n                int
	forward, inverse []factor
}

// NewNTT prepares transforms of length N = 2^logN. psi is a primitive 2N-th
// root of unity modulo m.
func NewNTT(m *Modulus, logN int, psi uint64) *NTT {
	n := 1 << logN
	t := &NTT{m: m, n: n, forward: make([]factor, n), inverse: make([]factor, n)}
	f, g, psiInv := uint64(1), uint64(1), m.Inv(psi)
	for i := range n {
		at := bits.Reverse64(uint64(i)) >> (64 - logN)
		t.forward[at], t.inverse[at] = m.factor(f), m.factor(g)
		f, g = m.Mul(f, psi), m.Mul(g, psiInv)
	}
	return t
}

// Forward evaluates the polynomial f with coefficients src, and leaves
// f(psi^(2·bitreverse(i)+1)) in dst[i].
func (t *NTT) Forward(dst, src []uint64) {
	dst, q := prefix(dst, t.n), t.m.Q
	copy(dst, prefix(src, t.n))
	for groups, half := 1, t.n/2; half > 0; groups, half = 2*groups, half/2 {
		for g, w := range t.forward[groups : 2*groups] {
			a := dst[2*g*half:][:2*half]
			for j := range half {
				x, y := a[j], fold(w.times(a[j+half], q), q)
				a[j], a[j+half] = fold(x+y, q), fold(x+q-y, q)
			}
		}
	}
}

// Inverse undoes Forward and multiplies the result by scale.
func (t *NTT) Inverse(dst, src []uint64, scale uint64) {
	dst, q := prefix(dst, t.n), t.m.Q
	copy(dst, prefix(src, t.n))
	for groups, half := t.n/2, 1; groups > 0; groups, half = groups/2, 2*half {
		for g, w := range t.inverse[groups : 2*groups] {
			a := dst[2*g*half:][:2*half]
			for j := range half {
				x, y := a[j], a[j+half]
				a[j], a[j+half] = fold(x+y, q), fold(w.times(x+q-y, q), q)
			}
		}
	}
	t.m.MulScalar(dst, dst, t.m.Mul(scale, q-(q-1)/uint64(t.n)))
}
