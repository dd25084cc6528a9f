package field

// maxOddDegree is the largest degree in odd characteristic: 3^41 > 2^64.
const maxOddDegree = 40

// extension is arithmetic in GF(p^m), for odd p and m ≥ 3. Then p < 2^22, so a
// word holds a sum of a million products of digits.
type extension struct {
	base   prime
	degree int
	// wrap is x^m in terms of lower powers, without leading zeros.
	wrap []uint64
}

func newExtension(base prime, modulus []uint64) extension {
	degree := len(modulus) - 1
	wrap := make([]uint64, degree)
	for i := range wrap {
		wrap[i] = base.fold(base.p - modulus[i])
	}
	for len(wrap) > 0 && wrap[len(wrap)-1] == 0 {
		wrap = wrap[:len(wrap)-1]
	}
	return extension{base, degree, wrap}
}

// addProduct adds the polynomial product of a and b to sum, without reduction.
func (e *extension) addProduct(sum []uint64, a uint64, b []uint64) {
	for i := range e.degree {
		var digit uint64
		a, digit = e.base.divide(a)
		window := sum[i:][:len(b)]
		for j, y := range b {
			window[j] += digit * y
		}
	}
}

// element reduces a polynomial of 2m − 1 coefficients, which it overwrites.
func (e *extension) element(sum []uint64) uint64 {
	for i := e.degree - 2; i >= 0; i-- {
		top := e.base.reduce(sum[e.degree+i])
		for j, c := range e.wrap {
			sum[i+j] += top * c
		}
	}
	return e.base.join(sum[:e.degree])
}

func (e *extension) mulAdd(dst, src []uint64, scalar uint64) {
	var scratch [3 * maxOddDegree]uint64
	digits, sum := scratch[:e.degree], scratch[e.degree:3*e.degree-1]
	e.base.split(digits, scalar)
	for i, a := range src {
		e.base.split(sum[:e.degree], dst[i])
		clear(sum[e.degree:])
		e.addProduct(sum, a, digits)
		dst[i] = e.element(sum)
	}
}

func (e *extension) dot(a, b []uint64) uint64 {
	const lazyTerms = 1 << 14 // times m products, each below 2^44
	var scratch [3 * maxOddDegree]uint64
	digits, sum := scratch[:e.degree], scratch[e.degree:3*e.degree-1]
	for i, x := range a {
		e.base.split(digits, b[i])
		e.addProduct(sum, x, digits)
		if i%lazyTerms == lazyTerms-1 {
			for j, c := range sum {
				sum[j] = e.base.reduce(c)
			}
		}
	}
	return e.element(sum)
}
