package kernel

// Each method here hands its slices to the vector path, which returns how far
// it got, and does the rest in the plain Go that defines it.

// Add sets dst = a + b.
func (m *Modulus) Add(dst, a, b []uint64) {
	a, b = prefix(a, len(dst)), prefix(b, len(dst))
	q := m.Q
	for i := uint(m.addVector(dst, a, b)); i < uint(len(dst)); i++ {
		dst[i] = fold(a[i]+b[i], q)
	}
}

// Sub sets dst = a − b.
func (m *Modulus) Sub(dst, a, b []uint64) {
	a, b = prefix(a, len(dst)), prefix(b, len(dst))
	q := m.Q
	for i := uint(m.subVector(dst, a, b)); i < uint(len(dst)); i++ {
		dst[i] = fold(a[i]+q-b[i], q)
	}
}

// HalfDifference sets dst = (a − b) / 2.
func (m *Modulus) HalfDifference(dst, a, b []uint64) {
	a, b = prefix(a, len(dst)), prefix(b, len(dst))
	q := m.Q
	for i := uint(m.halfDifferenceVector(dst, a, b)); i < uint(len(dst)); i++ {
		d := fold(a[i]+q-b[i], q)
		dst[i] = (d + q&-(d&1)) >> 1
	}
}

// MulVec sets dst = a · b, element by element.
func (m *Modulus) MulVec(dst, a, b []uint64) {
	a, b = prefix(a, len(dst)), prefix(b, len(dst))
	q, shift, barrett := m.Q, m.shift, m.barrett
	for i := uint(m.mulVecVector(dst, a, b)); i < uint(len(dst)); i++ {
		dst[i] = fold(fold(barrettProduct(a[i], b[i], q, barrett, shift), q), q)
	}
}

// MulScalar sets dst = src · scalar.
func (m *Modulus) MulScalar(dst, src []uint64, scalar uint64) {
	src, scalar = prefix(src, len(dst)), m.Reduce(scalar)
	q, w := m.Q, m.factor(scalar)
	for i := uint(m.mulScalarVector(dst, src, scalar)); i < uint(len(dst)); i++ {
		dst[i] = fold(w.times(src[i], q), q)
	}
}

// Lift takes residues modulo the odd number from, below 2^62, and sets dst to
// their representatives in (−from/2, from/2), modulo Q. It multiplies nothing
// if from < 2Q.
func (m *Modulus) Lift(dst, src []uint64, from uint64) {
	src = prefix(src, len(dst))
	q, half := m.Q, from/2
	if half < q {
		wrap := q - from
		for i := uint(m.liftNearVector(dst, src, half, wrap)); i < uint(len(dst)); i++ {
			dst[i] = src[i] + wrap&above(src[i], half)
		}
		return
	}
	wrap, reciprocal := q-m.Reduce(from), m.reciprocal
	for i := uint(m.mulLiftedVector(dst, src, from, 1, wrap, false)); i < uint(len(dst)); i++ {
		dst[i] = fold(reduce(src[i], q, reciprocal)+wrap&above(src[i], half), q)
	}
}

// AddLifted adds to dst scalar times what Lift makes of src.
func (m *Modulus) AddLifted(dst, src []uint64, from, scalar uint64) {
	src, scalar = prefix(src, len(dst)), m.Reduce(scalar)
	q, w := m.Q, m.factor(scalar)
	half, wrap := from/2, q-m.Mul(from, scalar)
	for i := uint(m.mulLiftedVector(dst, src, from, scalar, wrap, true)); i < uint(len(dst)); i++ {
		sum := dst[i] + w.times(src[i], q) + wrap&above(src[i], half)
		dst[i] = fold(fold(sum, 2*q), q)
	}
}

// Digit sets dst to a balanced digit of src + offset: the width bits from bit
// shift up, less 2^(width−1), which must be below Q. src may hold any words.
func (m *Modulus) Digit(dst, src []uint64, offset uint64, shift, width int) {
	src = prefix(src, len(dst))
	if shift < 0 || width < 1 || width > 62 || 1<<(width-1) >= m.Q {
		panic("kernel: digit out of range")
	}
	q, mask, bias := m.Q, uint64(1)<<width-1, m.Q-1<<(width-1)
	for i := uint(m.digitVector(dst, src, offset, shift, mask, bias)); i < uint(len(dst)); i++ {
		dst[i] = fold((src[i]+offset)>>shift&mask+bias, q)
	}
}

// above returns all ones if x > bound and zero if not, for values below 2^63.
func above(x, bound uint64) uint64 { return uint64(int64(bound-x) >> 63) }

// prefix returns s[:n], but panics where that would reach into spare capacity.
func prefix(s []uint64, n int) []uint64 { return s[:len(s):len(s)][:n] }
