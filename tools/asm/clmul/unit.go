package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unit is an instruction set, with vectors of so many words.
type unit struct {
	name  string
	words int
}

var (
	avx    = unit{"AVX", 2}
	avx512 = unit{"AVX512", 8}
)

func (u unit) vector() reg.VecVirtual {
	if u == avx {
		return build.XMM()
	}
	return build.ZMM()
}

func (u unit) xor(a, b, result operand.Op) {
	if u == avx {
		build.VPXOR(a, b, result)
	} else {
		build.VPXORQ(a, b, result)
	}
}

// loadLanes copies 128 bits to each lane.
func (u unit) loadLanes(from operand.Mem, to reg.VecVirtual) {
	if u == avx {
		build.VMOVDQU(from, to)
	} else {
		build.VBROADCASTI32X4(from, to)
	}
}

// broadcast copies a word to the low half of each lane, at least.
func (u unit) broadcast(word, to reg.VecVirtual) {
	if u == avx {
		build.VMOVDQA(word, to)
	} else {
		build.VPBROADCASTQ(word, to)
	}
}

// sumLanes returns the exclusive or of v's lanes.
func (u unit) sumLanes(v reg.VecVirtual) reg.VecVirtual {
	if u == avx {
		return v
	}
	half, lane := build.YMM(), build.XMM()
	build.VEXTRACTI64X4(operand.U8(1), v, half)
	build.VPXOR(v.AsY(), half, half)
	build.VEXTRACTI128(operand.U8(1), half, lane)
	build.VPXOR(half.AsX(), lane, lane)
	return lane
}

func (u unit) leave() {
	if u == avx512 {
		build.VZEROUPPER()
	}
	build.RET()
}

// loop emits body for each whole vector in count words, and once for the rest.
func (u unit) loop(count reg.Register, body func(access)) {
	at := access{unit: u, index: build.GP64()}
	build.XORQ(at.index, at.index)
	build.JMP(operand.LabelRef("test"))
	build.Label("whole")
	body(at)
	build.ADDQ(operand.U8(u.words), at.index)
	build.Label("test")
	build.SUBQ(operand.U8(u.words), count)
	build.JGE(operand.LabelRef("whole"))

	build.ADDQ(operand.U8(u.words), count)
	build.JZ(operand.LabelRef("done"))
	at.partial = true
	if u == avx512 {
		ones := build.GP64()
		build.XORQ(ones, ones)
		build.BTSQ(count, ones)
		build.DECQ(ones)
		at.mask = build.K()
		build.KMOVW(ones.As32(), at.mask)
	}
	body(at)
	build.Label("done")
}

// access reads and writes slices at a loop's position. A partial one touches
// only the words that are left, and reads the others as zero.
type access struct {
	unit    unit
	index   reg.GPVirtual
	partial bool
	mask    reg.OpmaskVirtual
}

func (a access) address(base reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: a.index, Scale: 8}
}

func (a access) load(base reg.Register) reg.VecVirtual {
	v := a.unit.vector()
	if a.mask != nil {
		build.VMOVDQU64_Z(a.address(base), a.mask, v)
	} else {
		a.move(a.address(base), v)
	}
	return v
}

func (a access) store(v reg.VecVirtual, base reg.Register) {
	if a.mask != nil {
		build.VMOVDQU64(v, a.mask, a.address(base))
	} else {
		a.move(v, a.address(base))
	}
}

func (a access) move(from, to operand.Op) {
	switch {
	case a.unit == avx512:
		build.VMOVDQU64(from, to)
	case a.partial:
		build.VMOVQ(from, to)
	default:
		build.VMOVDQU(from, to)
	}
}
