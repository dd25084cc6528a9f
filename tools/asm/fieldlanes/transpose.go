package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// transposition emits a loop that moves words between four lanes of a batch and
// four elements of a pool, two limbs at a time. It stops at an index outside the
// pool, and returns the number of lanes that it has not moved.
func transposition(name string, move func(rows limbs, elements [4]operand.Mem)) {
	build.TEXT(name, build.NOSPLIT, "func(batch *[6][32]uint64, pool [][6]uint64, at *[32]int, n int) (left int)")
	batch := build.Load(build.Param("batch"), build.GP64())
	pool := build.Load(build.Param("pool").Base(), build.GP64())
	size := build.Load(build.Param("pool").Len(), build.GP64())
	at := build.Load(build.Param("at"), build.GP64())
	n := build.Load(build.Param("n"), build.GP64())

	build.Label("loop")
	build.CMPQ(n, operand.U8(4))
	build.JL(operand.LabelRef("done"))
	var elements [4]operand.Mem
	for lane := range elements {
		index := build.GP64()
		build.MOVQ(operand.Mem{Base: at, Disp: 8 * lane}, index)
		build.CMPQ(index, size)
		build.JAE(operand.LabelRef("done"))
		build.IMUL3Q(operand.U8(8*elementWords), index, index)
		build.ADDQ(pool, index)
		elements[lane] = operand.Mem{Base: index}
	}
	for limb := 0; limb < elementWords; limb += 2 {
		move(rows(batch, elementWords)[limb:], elements)
		for lane := range elements {
			elements[lane].Disp += 16
		}
	}
	build.ADDQ(operand.U8(32), batch)
	build.ADDQ(operand.U8(32), at)
	build.SUBQ(operand.U8(4), n)
	build.JMP(operand.LabelRef("loop"))

	build.Label("done")
	build.Store(n, build.Return("left"))
	build.VZEROUPPER()
	build.RET()
}

func gather(rows limbs, elements [4]operand.Mem) {
	var pairs [2]vector // of the even lanes, and of the odd ones
	for i := range pairs {
		pairs[i] = build.YMM()
		moveFloats(elements[i], pairs[i].AsX())
		build.VINSERTF128(operand.U8(1), elements[i+2], pairs[i], pairs[i])
	}
	moveFloats(into(build.YMM(), build.VUNPCKLPD, pairs[1], pairs[0]), rows[0])
	moveFloats(into(build.YMM(), build.VUNPCKHPD, pairs[1], pairs[0]), rows[1])
}

func scatter(rows limbs, elements [4]operand.Mem) {
	first, second := loadFloats(rows[0]), loadFloats(rows[1])
	pairs := [2]vector{into(build.YMM(), build.VUNPCKLPD, second, first), into(build.YMM(), build.VUNPCKHPD, second, first)}
	for i, pair := range pairs {
		moveFloats(pair.AsX(), elements[i])
	}
	for i, pair := range pairs {
		build.VEXTRACTF128(operand.U8(1), pair, elements[i+2])
	}
}

// prefetch needs nothing that an amd64 processor may lack.
func prefetch() {
	build.TEXT("Prefetch", build.NOSPLIT, "func(elements [][6]uint64)")
	at := build.Load(build.Param("elements").Base(), build.GP64())
	left := build.Load(build.Param("elements").Len(), build.GP64())
	build.IMUL3Q(operand.U8(8*elementWords), left, left)
	build.Label("loop")
	build.PREFETCHT1(operand.Mem{Base: at})
	build.ADDQ(operand.U8(64), at)
	build.SUBQ(operand.U8(64), left)
	build.JG(operand.LabelRef("loop"))
	build.RET()
}
