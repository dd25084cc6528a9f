// Command scatter generates the kernel of stacked/internal/cellsum that adds an entry to its cells.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	build.TEXT("scatterAVX2", build.NOSPLIT, "func(table, v []uint64, cells []uint32) (left int)")
	table := build.Load(build.Param("table").Base(), build.GP64())
	lastStart := build.Load(build.Param("table").Len(), build.GP64())
	v := build.Load(build.Param("v").Base(), build.GP64())
	length := build.Load(build.Param("v").Len(), build.GP64())
	cells := build.Load(build.Param("cells").Base(), build.GP64())
	left := build.Load(build.Param("cells").Len(), build.GP64())
	build.SUBQ(length, lastStart)
	whole := build.GP64() // the lanes in whole vectors
	build.MOVQ(length, whole)
	build.ANDQ(operand.I8(-4), whole)
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef("done"))

	build.Label("cell")
	cell, lane := build.GP64(), build.GP64()
	build.MOVL(operand.Mem{Base: cells}, cell.As32())
	build.IMULQ(length, cell)
	build.CMPQ(cell, lastStart)
	build.JG(operand.LabelRef("done"))
	build.LEAQ(operand.Mem{Base: table, Index: cell, Scale: 8}, cell)
	build.XORL(lane.As32(), lane.As32())
	from, to := operand.Mem{Base: v, Index: lane, Scale: 8}, operand.Mem{Base: cell, Index: lane, Scale: 8}
	add := func(sum reg.VecVirtual, lanes uint8) {
		build.VMOVDQU(from, sum)
		build.VPADDQ(to, sum, sum)
		build.VMOVDQU(sum, to)
		build.ADDQ(operand.U8(lanes), lane)
	}

	build.Label("four")
	add(build.YMM(), 4)
	build.CMPQ(lane, whole)
	build.JL(operand.LabelRef("four"))
	build.TESTQ(operand.U32(2), length)
	build.JZ(operand.LabelRef("one"))
	add(build.XMM(), 2)

	build.Label("one")
	build.TESTQ(operand.U32(1), length)
	build.JZ(operand.LabelRef("next"))
	last := build.GP64()
	build.MOVQ(from, last)
	build.ADDQ(last, to)

	build.Label("next")
	build.ADDQ(operand.U8(4), cells)
	build.DECQ(left)
	build.JNZ(operand.LabelRef("cell"))

	build.Label("done")
	build.Store(left, build.Return("left"))
	build.VZEROUPPER()
	build.RET()
	build.Generate()
}
