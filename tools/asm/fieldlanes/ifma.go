package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const (
	ifmaLimbs = 5
	limbBits  = 51
	limbMask  = 1<<limbBits - 1
)

// ifma holds an element as five limbs of radix 2^51, each below 2^52. It keeps
// to the few instructions that the Go package's tests interpret.
type ifma struct{ mask, nineteen vector }

func ifmaEngine() engine {
	return engine{"IFMA", 8, ifmaLimbs, moveWords, func() arithmetic { return ifma{broadcast(limbMask), broadcast(19)} }}
}

func moveWords(from, to operand.Op) { build.VMOVDQU64(from, to) }

func op(instruction func(...operand.Op), operands ...operand.Op) vector {
	return into(build.ZMM(), instruction, operands...)
}

func broadcast(value uint64) vector {
	word, low := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(value), word)
	build.VMOVQ(word, low)
	return op(build.VPBROADCASTQ, low)
}

func zero() vector {
	v := build.ZMM()
	return into(v, build.VXORPD, v, v)
}

func sum(a, b operand.Op) vector { return op(build.VPADDQ, b, a) }

func loadWords(from limbs) limbs {
	loaded := make(limbs, len(from))
	for i := range from {
		loaded[i] = op(build.VMOVDQU64, from[i])
	}
	return loaded
}

func (f ifma) add(a, b limbs) limbs {
	a = loadWords(a)
	for i := range a {
		a[i] = sum(a[i], b[i])
	}
	return f.carry(a)
}

// sub adds 4p first, whose limbs are above any of b's.
func (f ifma) sub(a, b limbs) limbs {
	a = loadWords(a)
	lowest, other := broadcast(4*(limbMask-18)), op(build.VPSLLQ, operand.U8(2), f.mask)
	for i, bias := range []vector{lowest, other, other, other, other} {
		a[i] = op(build.VPSUBQ, b[i], sum(a[i], bias))
	}
	return f.carry(a)
}

func (f ifma) mul(a, b limbs) limbs {
	a, b = loadWords(a), loadWords(b)
	return f.product(func(half func(...operand.Op), k int) vector {
		total := zero()
		for i := max(0, k-ifmaLimbs+1); i <= min(k, ifmaLimbs-1); i++ {
			half(b[k-i], a[i], total)
		}
		return total
	})
}

func (f ifma) square(a limbs) limbs {
	a = loadWords(a)
	return f.product(func(half func(...operand.Op), k int) vector {
		total, first := zero(), max(0, k-ifmaLimbs+1)
		for i := first; 2*i < k; i++ {
			half(a[k-i], a[i], total)
		}
		if 2*first < k {
			total = sum(total, total)
		}
		if k%2 == 0 {
			half(a[k/2], a[k/2], total)
		}
		return total
	})
}

// product reduces a product, given the sums of the low or the high halves of
// each column k. A high half counts twice in the next column, since it starts
// at bit 52. So a column is below 15·2^52, and with 19 times another below 2^61.
func (f ifma) product(column func(half func(...operand.Op), k int) vector) limbs {
	whole := func(k int) vector {
		if k == 0 {
			return column(build.VPMADD52LUQ, k)
		}
		high := column(build.VPMADD52HUQ, k-1)
		if high = sum(high, high); k == 2*ifmaLimbs-1 {
			return high
		}
		return sum(high, column(build.VPMADD52LUQ, k))
	}
	folded := make(limbs, ifmaLimbs)
	for k := range folded {
		upper := whole(k + ifmaLimbs)
		eighteen := sum(sum(upper, upper), op(build.VPSLLQ, operand.U8(4), upper))
		folded[k] = sum(sum(whole(k), upper), eighteen)
	}
	return f.carry(folded)
}

// carry takes any limbs to ones below 2^51 + 2^18.
func (f ifma) carry(a limbs) limbs {
	result := make(limbs, ifmaLimbs)
	for k := range result {
		kept := op(build.VPANDQ, f.mask, a[k])
		carried := op(build.VPSRLQ, operand.U8(limbBits), a[(k+ifmaLimbs-1)%ifmaLimbs])
		if k == 0 {
			result[k] = into(kept, build.VPMADD52LUQ, f.nineteen, carried)
		} else {
			result[k] = sum(kept, carried)
		}
	}
	return result
}
