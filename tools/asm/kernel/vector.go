package main

import "github.com/mmcloughlin/avo/operand"

// elementwise emits the loops over whole vectors. In each, len(dst) is a
// positive multiple of 8.
func elementwise() {
	for _, s := range []isa{avx512, avx2} {
		additions(s)
		centring(s)
		permute(s)
	}
	for _, e := range []engine{ifmaEngine, wideEngine, float512, float256} {
		scalings(e)
	}
	mulVecIFMA(avx512)
	mulVecFloat(avx512)
	mulVecFloat(avx2)
}

// mapOver sets each vector of dst to f of the vectors of the named slices.
func (s isa) mapOver(f func(in ...vec) vec, names ...string) {
	dst, i := param("dst"), scalar(operand.U32(0))
	sources := make([]vec, len(names))
	for k, name := range names {
		sources[k] = vec{word(param(name), i)}
	}
	countDown(length("dst"), s.lanes, func() {
		in := make([]vec, len(sources))
		for k, source := range sources {
			in[k] = s.load(source)
		}
		s.move(f(in...), vec{word(dst, i)})
		advance(s.lanes, i)
	})
}

func additions(s isa) {
	binary := func(name string, f func(a, b, q vec) vec) {
		function(name+s.name, "dst, a, b []uint64, q uint64", func() {
			q := s.param("q")
			s.mapOver(func(in ...vec) vec { return f(in[0], in[1], q) }, "a", "b")
		})
	}
	difference := func(a, b, q vec) vec { return s.fold(s.sub(s.add(a, q), b), q) }
	binary("add", func(a, b, q vec) vec { return s.fold(s.add(a, b), q) })
	binary("sub", difference)
	binary("halfDifference", func(a, b, q vec) vec {
		d := difference(a, b, q)
		lowestBit := s.shiftRight(s.op(asm.VPSLLQ, imm(63), d), 63)
		return s.shiftRight(s.addAbove(d, q, lowestBit, s.zero(d)), 1)
	})
}

func centring(s isa) {
	function("liftNear"+s.name, "dst, src []uint64, half, wrap uint64", func() {
		half, wrap := s.param("half"), s.param("wrap")
		s.mapOver(func(in ...vec) vec { return s.addAbove(in[0], wrap, in[0], half) }, "src")
	})
	function("digit"+s.name, "dst, src []uint64, q, offset, shift, mask, bias uint64", func() {
		q, offset, shift := s.param("q"), s.param("offset"), s.param("shift")
		mask, bias := s.param("mask"), s.param("bias")
		s.mapOver(func(in ...vec) vec {
			digit := s.and(s.shiftRightBy(s.add(in[0], offset), shift), mask)
			return s.fold(s.add(digit, bias), q)
		}, "src")
	})
}

func scalings(e engine) {
	const parameters = "dst, src []uint64, q, w, wQuotient uint64"
	function("mulScalar"+e.suffix, parameters, func() {
		a := e.setUp(e.isa)
		w := e.hold(e.factorParam("w"))
		e.mapOver(func(in ...vec) vec { return a.product(a.enter(in[0]), w) }, "src")
	})
	// dst (+)= w·src, plus wrap where src > half.
	function("mulLifted"+e.suffix, parameters+", half, wrap uint64, accumulate bool", func() {
		a := e.setUp(e.isa)
		w, q, half, wrap := e.hold(e.factorParam("w")), e.param("q"), e.param("half"), e.param("wrap")
		lifted := func(x vec) vec { return e.fold(e.addAbove(a.product(a.enter(e.load(x)), w), wrap, x, half), q) }
		done := newLabel("done")
		when("accumulate", func() {
			e.mapOver(func(in ...vec) vec { return e.fold(e.add(lifted(in[0]), in[1]), q) }, "src", "dst")
			asm.JMP(done)
		})
		e.mapOver(func(in ...vec) vec { return lifted(in[0]) }, "src")
		place(done)
	})
}

// mulVecIFMA follows Modulus.Mul, in words of 52 bits.
func mulVecIFMA(s isa) {
	function("mulVecIFMA", "dst, a, b []uint64, q, shift, barrett uint64", func() {
		a, down, barrett := newIFMA(s), s.param("shift"), s.param("barrett")
		up := s.sub(s.constant(52), down)
		s.mapOver(func(in ...vec) vec {
			low, high := addLow(s.zero(in[0]), in[0], in[1]), addHigh(s.zero(in[0]), in[0], in[1])
			top := s.add(s.op(asm.VPSLLVQ, up, high), s.shiftRightBy(low, down))
			return s.fold(s.fold(a.remainder(low, addHigh(s.zero(top), top, barrett)), a.q), a.q)
		}, "a", "b")
	})
}

// mulVecFloat rounds twice on the way to b/q, which moves a quotient below 2^50
// by at most 1/4: the product stays within 3q/4.
func mulVecFloat(s isa) {
	function("mulVec"+s.name, "dst, a, b []uint64, q uint64", func() {
		a := newFloat(s)
		s.mapOver(func(in ...vec) vec {
			b := a.enter(in[1])
			words := []vec{b, s.op(asm.VMULPD, a.reciprocal, b)}
			return a.product(a.enter(in[0]), func(word int) vec { return words[word] })
		}, "a", "b")
	})
}

// permute makes vector i of dst from the vector at src[starts[i]], by the eight
// byte-sized indices in orders[i]. AVX2 indexes halves of lanes.
func permute(s isa) {
	function("permute"+s.name, "dst, src []uint64, starts []uint32, orders []uint64", func() {
		dst, src, starts, orders := param("dst"), param("src"), param("starts"), param("orders")
		widen, shuffle := asm.VPMOVZXBQ, asm.VPERMQ
		if s == avx2 {
			widen, shuffle = asm.VPMOVZXBD, asm.VPERMD
		}
		countDown(length("starts"), 1, func() {
			start := asm.GP64()
			asm.MOVLQZX(operand.Mem{Base: starts}, start)
			order := s.op(widen, vec{operand.Mem{Base: orders}})
			s.move(s.op(shuffle, vec{word(src, start)}, order), vec{operand.Mem{Base: dst}})
			advance(4, starts)
			advance(8, orders)
			advance(s.bytes(), dst)
		})
	})
}
