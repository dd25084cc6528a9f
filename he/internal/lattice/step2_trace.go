package lattice

import "github.com/winnow/winnow/he/internal/kernel"

// Of an accumulator's c0 the digest wants only a few evenly spaced coefficients.
// They are a polynomial of that small degree, whose value at each root is the mean
// of a class of NTT points. So c0 needs sums and a small transform, not a large one.

// A tracer takes such coefficients modulo the working primes.
type tracer struct {
	small []limb // at the small degree
	width int
	// vectors has the vector of each class in orbit order, or is nil for the NTT's.
	vectors []int
	// back, if set, leaves an orbit order that mixes classes in a vector.
	back *kernel.Permutation
}

func (j *job) newTracer(width int, o orbit) tracer {
	t := tracer{small: ownBasis(firstWorkingPrime, len(j.working), log2(width)), width: width}
	if o.to == nil || width*lanes > j.n {
		t.back = o.back
		return t
	}
	t.vectors = make([]int, width)
	for k, exponent := 0, 1; k < width/2; k, exponent = k+1, exponent*5%(2*width) {
		t.vectors[positionOf(exponent, width)], t.vectors[positionOf(-exponent, width)] = k, j.n/2/lanes+k
	}
	return t
}

// trace returns the coefficients times scale, at the start of dst, and overwrites
// points.
func (t tracer) trace(i int, dst, points []uint64, scale uint64) []uint64 {
	l, run := t.small[i], len(points)/t.width
	if t.back != nil {
		t.back.Apply(dst, points)
		points = dst[:len(points)]
	}
	for size := len(points) / 4; t.vectors != nil && size >= t.width/2*lanes; size /= 2 {
		for _, half := range [][]uint64{points, points[len(points)/2:]} {
			l.Add(half[:size], half, half[size:])
		}
	}
	for class := range t.width {
		if t.vectors == nil {
			dst[class] = l.sum(points[class*run:][:run])
		} else {
			dst[class] = l.sum(points[t.vectors[class]*lanes:][:lanes])
		}
	}
	l.ntt.Inverse(dst[:t.width], dst[:t.width], l.Mul(scale, l.Q-(l.Q-1)/uint64(run)))
	return dst[:t.width]
}

// sum overwrites a power of two of residues.
func (l limb) sum(values []uint64) (sum uint64) {
	for size := len(values) / 2; size >= 64; size /= 2 {
		l.Add(values[:size], values, values[size:])
		values = values[:size]
	}
	for _, v := range values {
		sum += v
	}
	return l.Reduce(sum)
}
