package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const floatLimbs = 6

// float holds an element as the sum of six doubles, of which limb i is a
// multiple of 2^⌈42.5·i⌉. The Go package's float.go has the bounds.
type float struct {
	// rounders[i], added to a value, rounds it to a multiple of limb i+1's unit.
	rounders [floatLimbs]operand.Mem
	// starts[i] is rounders[i] less the one before, and rounds as that does. The
	// columns start from these, whose sum is the top rounder: only that is taken off.
	starts [floatLimbs]operand.Mem
	// wrap is 19·2^−255, which takes a value from above the top limb to the bottom.
	one, two, wrap, twiceWrap operand.Mem
}

func floatEngine() engine {
	f := &float{
		one: splat("one", 1), two: splat("two", 2),
		wrap: splat("wrap", math.Ldexp(19, -255)), twiceWrap: splat("twiceWrap", math.Ldexp(38, -255)),
	}
	before := 0.0
	for i := range f.rounders {
		rounder := math.Ldexp(1.5, 52+(85*(i+1)+1)/2)
		f.rounders[i], f.starts[i] = splat(fmt.Sprint("rounder", i), rounder), splat(fmt.Sprint("start", i), rounder-before)
		before = rounder
	}
	return engine{"AVX2", 4, floatLimbs, moveFloats, func() arithmetic { return f }}
}

func splat(name string, value float64) operand.Mem {
	at := build.GLOBL(name, build.RODATA|build.NOPTR)
	for lane := range 4 {
		build.DATA(8*lane, operand.U64(math.Float64bits(value)))
	}
	return at
}

func moveFloats(from, to operand.Op) { build.VMOVUPD(from, to) }

func loadFloats(from operand.Op) vector {
	v := build.YMM()
	moveFloats(from, v)
	return v
}

func plus(a, b operand.Op) vector  { return into(build.YMM(), build.VADDPD, b, a) }
func minus(a, b operand.Op) vector { return into(build.YMM(), build.VSUBPD, b, a) }

func limbwise(op func(a, b operand.Op) vector, a, b limbs) limbs {
	result := make(limbs, len(a))
	for i := range result {
		result[i] = op(loadFloats(a[i]), b[i])
	}
	return result
}

func (*float) add(a, b limbs) limbs { return limbwise(plus, a, b) }
func (*float) sub(a, b limbs) limbs { return limbwise(minus, a, b) }

// A column is an exact sum of products: high, less its start, plus low.
type column struct {
	high operand.Op
	low  vector
}

// accumulate adds x·y. One fused product rounds it into high, and a second
// recovers what that lost.
func (c *column) accumulate(x vector, y operand.Op) {
	high := into(loadFloats(y), build.VFMADD213PD, c.high, x)
	lost := into(minus(high, c.high), build.VFMSUB231PD, y, x)
	if c.high = high; c.low != nil {
		lost = plus(lost, c.low)
	}
	c.low = lost
}

func (f *float) columns() (columns [floatLimbs]column) {
	for k := range columns {
		columns[k].high = f.starts[k]
	}
	return columns
}

func scaled(x, factor operand.Op) vector { return into(build.YMM(), build.VMULPD, factor, x) }

func (f *float) mul(a, b limbs) limbs {
	columns := f.columns()
	for i := range a {
		x := loadFloats(a[i])
		for j := range b {
			if i+j == floatLimbs {
				x = scaled(x, f.wrap)
			}
			columns[(i+j)%floatLimbs].accumulate(x, b[j])
		}
	}
	return f.carry(columns)
}

func (f *float) square(a limbs) limbs {
	columns := f.columns()
	for i := range a {
		x := loadFloats(a[i])
		factor := x
		if 2*i >= floatLimbs {
			factor = scaled(x, f.wrap)
		}
		columns[2*i%floatLimbs].accumulate(factor, a[i])
		for j := i + 1; j < floatLimbs; j++ {
			if j == max(i+1, floatLimbs-i) {
				factor = scaled(x, f.twiceWrap)
			} else if j == i+1 {
				factor = scaled(x, f.two)
			}
			columns[(i+j)%floatLimbs].accumulate(factor, a[j])
		}
	}
	return f.carry(columns)
}

// carry moves each column's high part up a limb, and then does so once more
// with what is still too large.
func (f *float) carry(columns [floatLimbs]column) limbs {
	var kept, carried [floatLimbs]vector
	for k, c := range columns {
		kept[k], carried[k] = c.low, c.high.(vector)
	}
	const top = floatLimbs - 1
	carried[top] = minus(carried[top], f.rounders[top])
	f.moveUp(kept, carried)
	for k := range kept {
		carried[k] = plus(kept[k], f.rounders[k])
	}
	for k := range kept {
		carried[k] = minus(carried[k], f.rounders[k])
	}
	for k := range kept {
		kept[k] = minus(kept[k], carried[k])
	}
	f.moveUp(kept, carried)
	result := make(limbs, floatLimbs)
	for k := range result {
		result[k] = kept[k]
	}
	return result
}

// moveUp adds by fused products with 1, since the adders are the busier units.
func (f *float) moveUp(kept, carried [floatLimbs]vector) {
	one := loadFloats(f.one)
	for k := 1; k < floatLimbs; k++ {
		build.VFMADD231PD(one, carried[k-1], kept[k])
	}
	build.VFMADD231PD(f.wrap, carried[floatLimbs-1], kept[0])
}
