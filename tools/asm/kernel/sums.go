package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The Go package's type strip explains these parameters.
const (
	sumParameters     = "terms, cols, length, outCol, yCol int, accumulate bool, q uint64, constants *[6]uint64"
	dotParameters     = "out, x, y *uint64, xAt, yAt *int, outPair, xPair, yStart int, " + sumParameters
	combineParameters = "out, x, y *uint64, xAt, aheadAt *int, ahead uintptr, aheadStep int, " + sumParameters
)

// A summer adds up products without reducing them, each sum in two vectors.
type summer interface {
	// start returns a batch of empty sums.
	start(size int) (low, high vec)
	// operand prepares either operand of accumulate, from memory or registers.
	operand(x vec) vec
	accumulate(low, high, x, y vec)
	// finisher loads the constants for a function that returns sums times
	// 2^−52, plus out if the parameter accumulate is set, reduced.
	finisher() func(low, high, out vec) vec
}

func sums() {
	for _, kind := range []struct {
		engine
		summer  summer
		maxCols int
	}{
		{ifmaEngine, ifmaSummer{avx512}, 6},
		{float512, &floatSummer{isa: avx512}, 2},
		{float256, &floatSummer{isa: avx2}, 2},
	} {
		t := tile{engine: kind.engine, summer: kind.summer}
		function("dot"+kind.suffix, dotParameters, func() {
			asm.MOVQ(address(word(param("y"), param("yStart"))), argument("y"))
			t.dispatch(kind.maxCols)
		})
		t.combine = true
		function("combine"+kind.suffix, combineParameters, func() { t.dispatch(kind.maxCols) })
	}
}

// A tile is the part of Dot or Combine whose sums stay in registers: two rows
// by some columns by some adjacent vectors. Combine's two rows are adjacent
// vectors too, and its y is scalars.
type tile struct {
	engine
	summer
	combine       bool
	cols, vectors int
}

// dispatch emits a loop over the length for each number of columns. The loops
// keep their pointers in the parameters, which leaves registers for the tile.
func (t tile) dispatch(maxCols int) {
	done := newLabel("done")
	for t.cols = maxCols; t.cols >= 1; t.cols-- {
		narrower := newLabel("narrower")
		asm.CMPQ(argument("cols"), operand.U8(t.cols))
		asm.JNE(narrower)
		if t.cols == 1 && maxCols > 2 && !t.combine {
			// One column has too few sums to hide the multiplier's latency.
			t.vectors = 4
			t.sweep()
		}
		t.vectors = 1
		t.sweep()
		asm.JMP(done)
		place(narrower)
	}
	place(done)
}

// sweep moves the tile along for as long as it fits.
func (t tile) sweep() {
	width := t.vectors * t.lanes
	if t.combine {
		width *= 2
	}
	loop, end := newLabel("tile"), newLabel("end")
	place(loop)
	asm.CMPQ(argument("length"), operand.U8(width))
	asm.JL(end)
	t.finish(t.sum())
	advance(8*width, argument("out"), argument("x"))
	if t.combine {
		asm.ADDQ(param("aheadStep"), argument("ahead"))
	} else {
		advance(8*width, argument("y"))
	}
	asm.SUBQ(operand.U8(width), argument("length"))
	asm.JMP(loop)
	place(end)
}

// secondRow returns the address of the row after the one at first.
func (t tile) secondRow(first reg.Register, distance string) reg.Register {
	if t.combine {
		return address(operand.Mem{Base: first, Disp: t.bytes()})
	}
	return address(word(first, param(distance)))
}

// sum emits the loop over the terms. The sums come by column, row and vector.
func (t tile) sum() (low, high vec) {
	perCol := 2 * t.vectors
	low, high = t.start(t.cols * perCol)
	x0, y, xAt, k := param("x"), param("y"), param("xAt"), scalar(operand.U32(0))
	x1, cols := t.secondRow(x0, "xPair"), newStride("yCol", t.cols)
	var otherAt, ahead reg.Register
	if t.combine {
		otherAt, ahead = param("aheadAt"), param("ahead")
	} else {
		otherAt = param("yAt")
	}

	loop := newLabel("term")
	place(loop)
	at := scalar(word(xAt, k))
	x := t.operand(slices.Concat(t.adjacent(word(x0, at), t.vectors), t.adjacent(word(x1, at), t.vectors)))
	at = scalar(word(otherAt, k))
	if t.combine {
		asm.PREFETCHT1(word(ahead, at))
		at = k
	}
	yk := address(word(y, at))
	for c := range t.cols {
		column := t.adjacent(cols.at(yk, c), t.vectors)
		if t.combine {
			column = t.broadcast(cols.at(yk, c))
		}
		t.accumulate(low[c*perCol:][:perCol], high[c*perCol:][:perCol], x, t.operand(column))
	}
	asm.INCQ(k)
	asm.CMPQ(k, argument("terms"))
	asm.JL(loop)
	return low, high
}

func (t tile) finish(low, high vec) {
	out0, cols := param("out"), newStride("outCol", t.cols)
	out1 := t.secondRow(out0, "outPair")
	var out vec
	for c := range t.cols {
		out = slices.Concat(out, t.adjacent(cols.at(out0, c), t.vectors), t.adjacent(cols.at(out1, c), t.vectors))
	}
	reduce := t.finisher()
	for i := 0; i < len(out); {
		// Batches grow as finished sums free their registers.
		size := min(t.batch, len(out)-i, 2+i)
		t.move(reduce(low[i:i+size], high[i:i+size], out[i:i+size]), out[i:i+size])
		i += size
	}
}

// inRegisters loads x if it is in memory.
func (s isa) inRegisters(x vec) vec {
	if operand.IsMem(x[0]) {
		return s.load(x)
	}
	return x
}

// sumConstant loads word i of the parameter constants.
func (s isa) sumConstant(constants reg.Register, i int) vec {
	return s.broadcast(operand.Mem{Base: constants, Disp: 8 * i})
}
