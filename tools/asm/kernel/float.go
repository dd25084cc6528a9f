package main

import "math"

// float multiplies modulo q < 2^50 in doubles, where a fused multiply-add gives
// the exact error of a product. Values are signed integers of at most 4q, and
// factors at most q/2. A product is then at most 5q/8.
type float struct {
	isa
	q, reciprocal vec
	rounder       vec // adding it rounds anything within ±2^51 to an integer
}

func newFloat(s isa) float {
	a := float{isa: s, rounder: s.double(0x1.8p52)}
	a.q = a.enter(s.param("q"))
	a.reciprocal = s.op(asm.VDIVPD, a.q, s.double(1))
	return a
}

func (s isa) double(c float64) vec { return s.constant(math.Float64bits(c)) }
func (s isa) plus(a, b vec) vec    { return s.op(asm.VADDPD, b, a) }
func (s isa) minus(a, b vec) vec   { return s.op(asm.VSUBPD, b, a) }

// enter converts integers below 2^51.
func (a float) enter(x vec) vec {
	if a.isa == avx512 {
		return a.op(asm.VCVTQQ2PD, x)
	}
	return a.minus(a.add(a.rounder, x), a.rounder)
}

// integer converts values in (−q, q) to reduced integers.
func (a float) integer(x vec) vec {
	biased := a.plus(x, a.rounder)
	q := a.param("q")
	return a.fold(a.add(a.sub(biased, a.rounder), q), q)
}

// round returns the integer nearest to x·y.
func (a float) round(x, y vec) vec {
	return a.minus(emit(asm.VFMADD213PD, a.rounder, y, a.load(x)), a.rounder)
}

// reduce brings x to about q/2 at most, in place.
func (a float) reduce(x vec) vec {
	return emit(asm.VFNMADD231PD, a.q, a.round(x, a.reciprocal), x)
}

// times returns w·x. It overwrites x.
func (a float) times(x vec, w factor) vec {
	quotient := a.round(x, w(quotientWord))
	value := w(valueWord)
	high := a.op(asm.VMULPD, value, x)
	low := emit(asm.VFMSUB213PD, high, value, x)
	return a.plus(emit(asm.VFNMADD231PD, a.q, quotient, high), low)
}

func (a float) leave(x vec) vec             { return a.integer(a.reduce(x)) }
func (a float) product(x vec, w factor) vec { return a.integer(a.times(x, w)) }
func (a float) spread(x, y vec) (vec, vec)  { return a.plus(x, y), a.minus(y, x) }

// forward keeps values within q/2 + 3·5q/8.
func (a float) forward(x, y vec, w factor, layer int) (vec, vec) {
	y = a.times(y, w)
	if layer%3 == 0 {
		x = a.reduce(x)
	}
	return a.plus(x, y), a.minus(x, y)
}

// inverse keeps values within 2·5q/8.
func (a float) inverse(x, y vec, w factor, layer int) (vec, vec) {
	sum, difference := a.spread(x, y)
	difference = a.times(difference, w)
	if layer%2 == 0 {
		sum = a.reduce(sum)
	}
	return sum, difference
}
