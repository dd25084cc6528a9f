package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// ifmaSummer keeps a sum as low + 2^52·high.
type ifmaSummer struct{ isa }

// start puts q in high, to keep the subtraction in finisher positive.
func (s ifmaSummer) start(size int) (low, high vec) {
	high = s.move(s.param("q"), s.fresh(size))
	return s.zero(high), high
}

func (s ifmaSummer) operand(x vec) vec { return s.inRegisters(x) }

func (s ifmaSummer) summand(y vec) vec { return s.load(y) }

func (s ifmaSummer) operandOfSum(x, summand vec) vec { return s.add(summand, x) }

func (s ifmaSummer) accumulate(low, high, x, y vec) {
	addLow(low, x, y)
	addHigh(high, x, y)
}

// finisher does a step of Montgomery's reduction, which leaves less than 2^9·q,
// then one of Barrett's. The constants are 1/q modulo 2^52, the shift, and
// ⌊2^(52+shift) / q⌋.
func (s ifmaSummer) finisher() func(low, high, out vec) vec {
	a, constants := newIFMA(s.isa), param("constants")
	inverse, shift, barrett := s.sumConstant(constants, 0), s.sumConstant(constants, 1), s.sumConstant(constants, 2)
	return func(low, high, out vec) vec {
		when("accumulate", func() { emit(asm.VPADDQ, out, high, high) })
		multiple := addLow(s.zero(low), low, inverse)
		high = s.add(high, s.shiftRight(low, 52))
		high = s.sub(high, addHigh(s.zero(low), multiple, a.q))
		top := s.shiftRightBy(high, shift)
		return s.fold(a.remainder(high, addHigh(s.zero(low), top, barrett)), a.q)
	}
}

// floatSummer splits each product in two with fused multiply-adds. Adding
// highBias rounds a product to a multiple of 2^51, and adding lowBias to the
// rest fixes its exponent too, so both can be summed as integers. A sum is
// low + 2^51·high, once the biases are taken off.
type floatSummer struct {
	isa
	highBias, bothBiases, lowBias vec
}

const (
	highBias = 0x1p103
	lowBias  = 0x1.8p52
)

// start takes off the biases in advance. It also moves 2^61 from high to low,
// which keeps low positive.
func (s *floatSummer) start(size int) (low, high vec) {
	from := func(bias float64, moved int64) vec {
		sum, word := scalar(operand.U64(-math.Float64bits(bias))), asm.XMM()
		asm.IMULQ(argument("terms"), sum)
		asm.ADDQ(scalar(operand.U64(moved)), sum)
		asm.VMOVQ(sum, word)
		return s.move(s.op(asm.VPBROADCASTQ, vec{word}), s.fresh(size))
	}
	low, high = from(lowBias, 1<<61), from(highBias, -1<<10)
	s.highBias, s.bothBiases = s.double(highBias), s.double(highBias+lowBias)
	if s.isa == avx2 {
		s.lowBias = s.double(lowBias)
	}
	return low, high
}

func (s *floatSummer) operand(x vec) vec { return float{isa: s.isa, rounder: s.lowBias}.enter(x) }

// summand and operandOfSum are the two steps of enter on AVX2.
func (s *floatSummer) summand(y vec) vec { return s.add(s.lowBias, y) }

func (s *floatSummer) operandOfSum(x, summand vec) vec { return s.minus(s.add(summand, x), s.lowBias) }

func (s *floatSummer) accumulate(low, high, x, y vec) {
	part := emit(asm.VFMADD231PD, y, x, s.move(s.highBias, s.fresh(len(x))))
	emit(asm.VPADDQ, part, high, high)
	part = emit(asm.VFMADD231PD, y, x, s.minus(s.bothBiases, part))
	emit(asm.VPADDQ, part, low, low)
}

// finisher cuts a sum into three pieces that doubles can hold, at bits 51 and
// 83. The constants are the pieces' factors: 2^−52, 2^−1 and 2^31; then q
// and 1/q.
func (s *floatSummer) finisher() func(low, high, out vec) vec {
	constants := param("constants")
	a := float{s.isa, s.sumConstant(constants, 6), s.sumConstant(constants, 7), s.double(lowBias)}
	lowBits := func(x vec, n int) vec { return s.shiftRight(s.op(asm.VPSLLQ, imm(64-n), x), 64-n) }
	weigh := func(piece vec, i int) vec {
		return a.times(a.enter(piece), func(word int) vec { return s.sumConstant(constants, 2*i+word) })
	}
	return func(low, high, out vec) vec {
		high = s.add(high, s.shiftRight(low, 51))
		sum := weigh(lowBits(low, 51), 0)
		sum = s.plus(sum, weigh(lowBits(high, 32), 1))
		sum = s.plus(sum, weigh(s.shiftRight(high, 32), 2))
		when("accumulate", func() { emit(asm.VADDPD, a.enter(out), sum, sum) })
		return a.leave(sum)
	}
}
