package field

// quadratic is arithmetic in GF(p^2), for an odd p < 2^32, where x² = c0 + c1·x.
type quadratic struct {
	base   prime
	c0, c1 uint64
}

func newQuadratic(base prime, modulus []uint64) quadratic {
	return quadratic{base, base.fold(base.p - modulus[0]), base.fold(base.p - modulus[1])}
}

// element returns s0 + s1·x + s2·x², for s0 and s1 with room for one product.
func (q *quadratic) element(s0, s1, s2 uint64) uint64 {
	m := &q.base
	s2 = m.reduce(s2)
	return m.reduce(s0+s2*q.c0) + m.p*m.reduce(s1+s2*q.c1)
}

func (q *quadratic) mul(a, b uint64) uint64 {
	m := &q.base
	a1, a0 := m.divide(a)
	b1, b0 := m.divide(b)
	if m.lazyTerms < 3 {
		return q.element(m.reduce(a0*b0), m.reduce(m.reduce(a0*b1)+a1*b0), a1*b1)
	}
	return q.element(a0*b0, a0*b1+a1*b0, a1*b1)
}

// inv divides the conjugate of a by the norm, which lies in F_p.
func (q *quadratic) inv(a uint64) uint64 {
	m := &q.base
	a1, a0 := m.divide(a)
	conjugate := m.reduce(a0+a1*q.c1) + m.p*m.fold(m.p-a1)
	return q.mul(conjugate, m.inv(q.mul(a, conjugate)))
}

func (q *quadratic) mulAdd(dst, src []uint64, scalar uint64) {
	m := &q.base
	// The scalar acts as the matrix whose columns are scalar and scalar·x.
	s1, s0 := m.divide(scalar)
	t0, t1 := m.reduce(s1*q.c0), m.reduce(s0+s1*q.c1)
	dst = dst[:len(src)]
	for i, a := range src {
		a1, a0 := m.divide(a)
		d1, d0 := m.divide(dst[i])
		low, high := d0+a0*s0, d1+a0*s1
		if m.lazyTerms < 2 {
			low, high = m.reduce(low), m.reduce(high)
		}
		dst[i] = m.reduce(low+a1*t0) + m.p*m.reduce(high+a1*t1)
	}
}

func (q *quadratic) dot(a, b []uint64) uint64 {
	m := &q.base
	b = b[:len(a)]
	if len(a) >= m.lazyTerms/2 {
		var sum uint64
		for i, x := range a {
			sum = m.addDigits(sum, q.mul(x, b[i]), 1, 2)
		}
		return sum
	}
	var s0, s1, s2 uint64
	for i, x := range a {
		a1, a0 := m.divide(x)
		b1, b0 := m.divide(b[i])
		s0 += a0 * b0
		s2 += a1 * b1
		s1 += a0*b1 + a1*b0
	}
	return q.element(s0, s1, s2)
}
