package main

import "github.com/mmcloughlin/avo/operand"

// An arithmetic multiplies modulo q in one way. It works on an inner form of
// the residues, which need not be reduced, or integers at all. Its methods may
// overwrite the residues that they are given.
type arithmetic interface {
	// enter takes integers to the inner form.
	enter(x vec) vec
	// leave takes the output of forward to reduced integers.
	leave(x vec) vec
	// product returns w·x as reduced integers.
	product(x vec, w factor) vec
	// forward returns x + w·y and x − w·y. layer counts from the start of a pass.
	forward(x, y vec, w factor, layer int) (vec, vec)
	// inverse returns x + y and w·(y − x).
	inverse(x, y vec, w factor, layer int) (vec, vec)
	// spread returns x + y and y − x, fit only for product.
	spread(x, y vec) (vec, vec)
}

// A factor gives the words of a constant multiplier w, in the form that the Go
// package's engine.factor prepares. It may load them only when asked, which
// keeps registers free.
type factor func(word int) vec

// The words of a factor.
const (
	valueWord    = iota
	quotientWord // w/q
)

// An engine is an arithmetic on one width of vector.
type engine struct {
	isa
	suffix string
	// batch is the size of batch that the registers can hold.
	batch int
	// words is how many words of a factor the arithmetic reads.
	words int
	// setUp loads the constants, from the parameter q.
	setUp func(isa) arithmetic
}

var (
	ifmaEngine  = engine{avx512, "IFMA", 4, 2, func(s isa) arithmetic { return newLazy(s, newIFMA(s)) }}
	smallEngine = engine{avx512, "Small", 4, 1, newSmall}
	wideEngine  = engine{avx512, "Wide", 2, 2, func(s isa) arithmetic { return newLazy(s, newWide(s)) }}
	float512    = engine{avx512, avx512.name, 4, 2, func(s isa) arithmetic { return newFloat(s) }}
	float256    = engine{avx2, avx2.name, 1, 2, func(s isa) arithmetic { return newFloat(s) }}
)

// factorParam returns the factor in the parameters name and nameQuotient.
func (s isa) factorParam(name string) factor {
	return func(word int) vec { return s.param(name + [...]string{"", "Quotient"}[word]) }
}

// hold loads a factor now, and keeps it in registers.
func (e engine) hold(w factor) factor {
	words := make([]vec, e.words)
	for i := range words {
		words[i] = w(i)
	}
	return func(word int) vec { return words[word] }
}

// shoup is Shoup's multiplication by a constant.
type shoup interface {
	// times returns w·x in [0, 2q). It may overwrite x.
	times(x vec, w factor) vec
	bounds() (q, twoQ vec)
}

// lazy is the arithmetic of Harvey's "Faster arithmetic for number-theoretic
// transforms": values stay below 4q going forward, and below 2q going back.
type lazy struct {
	isa
	shoup
	q, twoQ vec
}

func newLazy(s isa, multiplier shoup) lazy {
	q, twoQ := multiplier.bounds()
	return lazy{s, multiplier, q, twoQ}
}

func (a lazy) enter(x vec) vec             { return x }
func (a lazy) leave(x vec) vec             { return a.fold(a.fold(x, a.twoQ), a.q) }
func (a lazy) product(x vec, w factor) vec { return a.fold(a.times(x, w), a.q) }

func (a lazy) forward(x, y vec, w factor, _ int) (vec, vec) {
	y = a.times(y, w)
	x = a.fold(x, a.twoQ)
	raised := a.add(x, a.twoQ)
	return a.add(x, y), a.sub(raised, y)
}

func (a lazy) inverse(x, y vec, w factor, _ int) (vec, vec) {
	sum, difference := a.spread(x, y)
	difference = a.times(difference, w)
	return a.fold(sum, a.twoQ), difference
}

func (a lazy) spread(x, y vec) (vec, vec) {
	return a.add(x, y), a.add(a.sub(y, x), a.twoQ)
}

// ifma multiplies values below 2^52 modulo q < 2^50.
type ifma struct {
	isa
	q, minusQ, mask vec
}

func newIFMA(s isa) ifma {
	q := s.param("q")
	return ifma{isa: s, q: q, minusQ: s.sub(s.zero(q), q), mask: s.constant(1<<52 - 1)}
}

// addLow and addHigh add one half of a 104-bit product to sum, in place.
func addLow(sum, a, b vec) vec  { return emit(asm.VPMADD52LUQ, b, a, sum) }
func addHigh(sum, a, b vec) vec { return emit(asm.VPMADD52HUQ, b, a, sum) }

func (a ifma) bounds() (q, twoQ vec) { return a.q, a.add(a.q, a.q) }

// times forms the product on top of x, for which the factor holds w − 1.
func (a ifma) times(x vec, w factor) vec {
	quotient := addHigh(a.zero(x), x, w(quotientWord))
	return a.remainder(addLow(x, x, w(valueWord)), quotient)
}

// remainder returns x − quotient·q modulo 2^52. It overwrites x.
func (a ifma) remainder(x, quotient vec) vec { return a.and(addLow(x, quotient, a.minusQ), a.mask) }

// wide multiplies any 64-bit value modulo q < 2^62.
type wide struct {
	isa
	q, twoQ vec
}

func newWide(s isa) wide {
	q := s.param("q")
	return wide{isa: s, q: q, twoQ: s.add(q, q)}
}

func (a wide) bounds() (q, twoQ vec) { return a.q, a.twoQ }

// times leaves the lowest partial product and the carries out of the quotient.
// That makes it at most 2 shorter, which one fold repairs.
func (a wide) times(x vec, w factor) vec {
	mul := func(u, v vec) vec { return a.op(asm.VPMULUDQ, u, v) }
	xHigh, wLow := a.shiftRight(x, 32), w(quotientWord)
	quotient := a.shiftRight(mul(xHigh, wLow), 32)
	wHigh := a.shiftRight(wLow, 32)
	quotient = a.add(quotient, mul(xHigh, wHigh))
	quotient = a.add(quotient, a.shiftRight(mul(x, wHigh), 32))
	// In place, because some Intel cores wait for VPMULLQ's destination.
	emit(asm.VPMULLQ, a.q, quotient, quotient)
	return a.fold(a.sub(emit(asm.VPMULLQ, w(valueWord), x, xHigh), quotient), a.twoQ)
}

// small takes two multiplications for a product, and gives it reduced. The low
// half of x·round(w·2^52/q) is the fractional part of x·w/q, off by less than
// 1/2q while |x|·q < 2^52; q times that, rounded, is the residue. Values are
// signed and grow freely, but for one reduction in the inverse transform.
type small struct {
	isa
	q, rounding vec
	one         factor
}

// newSmall finds the factor 1 at the start of the parameter roots.
func newSmall(s isa) arithmetic {
	one := s.broadcast(operand.Mem{Base: param("roots")})
	return small{s, s.param("q"), s.shiftRight(one, 1), func(int) vec { return one }}
}

func (a small) enter(x vec) vec            { return x }
func (a small) leave(x vec) vec            { return a.product(x, a.one) }
func (a small) spread(x, y vec) (vec, vec) { return a.add(x, y), a.sub(y, x) }

func (a small) product(x vec, w factor) vec {
	fraction := addLow(a.move(a.rounding, a.fresh(len(x))), x, w(valueWord))
	return addHigh(a.zero(x), fraction, a.q)
}

func (a small) forward(x, y vec, w factor, _ int) (vec, vec) {
	y = a.product(y, w)
	return a.add(x, y), a.sub(x, y)
}

func (a small) inverse(x, y vec, w factor, layer int) (vec, vec) {
	sum, difference := a.spread(x, y)
	difference = a.product(difference, w)
	if layer == 5 { // the last of the first pass, which alone has so many
		sum = a.leave(sum)
	}
	return sum, difference
}
