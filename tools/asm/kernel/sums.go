package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These parameters follow the fields of Dot and Combine in the Go package. Each
// tile of Combine also prefetches ahead[aheadAt[k]] for every term k, then moves
// ahead on by aheadStep bytes.
const (
	sumParameters = "terms, cols, length, outCol, yCol int, accumulate bool, q uint64, constants *[8]uint64"
	dotParameters = "out, x, y *uint64, xAt, yAt *int, outPair, xPair, yStart int, " + sumParameters
	// A crossed Dot has twice as many offsets as terms.
	crossParameters   = "offsets int, " + dotParameters
	combineParameters = "out, x, y *uint64, xAt, aheadAt *int, ahead uintptr, aheadStep int, " + sumParameters
)

// A summer adds up products without reducing them, each sum in two vectors.
type summer interface {
	// start returns a batch of empty sums.
	start(size int) (low, high vec)
	// operand prepares either operand of accumulate, from memory or registers.
	operand(x vec) vec
	// summand and operandOfSum make such an operand of x + y, where y is in memory.
	summand(y vec) vec
	operandOfSum(x, summand vec) vec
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
		if kind.isa == avx2 || kind.suffix == ifmaEngine.suffix {
			crossed := tile{engine: kind.engine, summer: kind.summer, crossed: true}
			function("cross"+kind.suffix, crossParameters, func() {
				asm.MOVQ(address(word(param("y"), param("yStart"))), argument("y"))
				crossed.dispatch(kind.maxCols)
			})
		}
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
	combine, crossed bool
	cols, vectors    int
}

// dispatch emits a loop over the length for each number of columns. The loops
// keep their pointers in the parameters, which leaves registers for the tile.
func (t tile) dispatch(maxCols int) {
	done := newLabel("done")
	for t.cols = maxCols; t.cols >= 1; t.cols-- {
		narrower := newLabel("narrower")
		asm.CMPQ(argument("cols"), operand.U8(t.cols))
		asm.JNE(narrower)
		if t.cols == 1 && !t.combine && !t.crossed {
			// One column has too few sums to hide the multiplier's latency,
			// and on AVX2 would use only half of each cache line.
			t.vectors = min(maxCols, 4)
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
	if t.crossed {
		t.finish(t.crossedSum())
	} else {
		t.finish(t.sum())
	}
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

// sum emits the loop over the terms. The sums come by vector, column and row.
func (t tile) sum() (low, high vec) {
	low, high = t.start(2 * t.cols * t.vectors)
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
	at, yk := scalar(word(xAt, k)), scalar(word(otherAt, k))
	if t.combine {
		asm.PREFETCHT1(word(ahead, yk))
		yk = k
	}
	yk = address(word(y, yk))
	if !t.combine && t.cols == 1 && t.vectors == 2 {
		// This tile streams from memory, in too many places for the hardware to follow.
		for _, stream := range []operand.Mem{word(x0, at), word(x1, at), {Base: yk}} {
			for line := 0; line < t.vectors*t.bytes(); line += 64 {
				asm.PREFETCHT1(stream.Offset(256 + line))
			}
		}
	}
	for v := range t.vectors {
		along := v * t.bytes()
		x := t.operand(vec{word(x0, at).Offset(along), word(x1, at).Offset(along)})
		for c := range t.cols {
			column := vec{cols.at(yk, c).Offset(along)}
			if t.combine {
				column = t.broadcast(cols.at(yk, c))
			}
			pair := 2 * (v*t.cols + c)
			t.accumulate(low[pair:pair+2], high[pair:pair+2], x, t.operand(column))
		}
	}
	asm.INCQ(k)
	asm.CMPQ(k, argument("terms"))
	asm.JL(loop)
	return low, high
}

// crossedSum is sum with one product for each pair of terms.
func (t tile) crossedSum() (low, high vec) {
	low, high = t.start(2 * t.cols)
	x0, y, xAt, yAt, k := param("x"), param("y"), param("xAt"), param("yAt"), scalar(operand.U32(0))
	rows, cols := []reg.Register{x0, t.secondRow(x0, "xPair")}, newStride("yCol", t.cols)

	loop := newLabel("pair")
	place(loop)
	var xs [2]vec // by term, then row
	var ys [2]reg.Register
	for term := range 2 {
		at := scalar(word(xAt, k).Offset(8 * term))
		if xs[term] = (vec{word(rows[0], at), word(rows[1], at)}); t.isa != avx2 { // which lacks the registers
			xs[term] = t.load(xs[term])
		}
		ys[term] = address(word(y, scalar(word(yAt, k).Offset(8*term))))
	}
	for c := range t.cols {
		first, second := t.summand(vec{cols.at(ys[0], c)}), t.summand(vec{cols.at(ys[1], c)})
		for row := range rows {
			sum := 2*c + row
			t.accumulate(low[sum:sum+1], high[sum:sum+1], t.operandOfSum(xs[0][row:row+1], second), t.operandOfSum(xs[1][row:row+1], first))
		}
	}
	asm.ADDQ(operand.U8(2), k)
	asm.CMPQ(k, argument("offsets"))
	asm.JL(loop)
	return low, high
}

func (t tile) finish(low, high vec) {
	out0, cols := param("out"), newStride("outCol", t.cols)
	out1 := t.secondRow(out0, "outPair")
	var out vec
	for v := range t.vectors {
		for c := range t.cols {
			out = append(out, cols.at(out0, c).Offset(v*t.bytes()), cols.at(out1, c).Offset(v*t.bytes()))
		}
	}
	reduce := t.finisher()
	for i := 0; i < len(out); {
		// Batches grow as finished sums free their registers.
		size := min(4, len(out)-i, 2+i)
		if t.isa == avx2 && len(out)-i > 2 {
			size = 1
		}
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
