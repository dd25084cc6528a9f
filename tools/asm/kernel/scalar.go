package main

import (
	"fmt"
	"log"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// labels counts the labels of the current function, to keep them distinct.
var labels int

// function emits a leaf function with the given parameters.
func function(name, parameters string, body func()) {
	labels = 0
	asm.Function(name)
	asm.Attributes(attr.NOSPLIT)
	asm.Pragma("noescape")
	asm.SignatureExpr("func(" + parameters + ")")
	body()
	asm.VZEROUPPER()
	asm.RET()
}

// argument returns where a parameter is, or for a slice its address.
func argument(name string) operand.Mem {
	at, err := asm.Param(name).Resolve()
	if err != nil {
		at, err = asm.Param(name).Base().Resolve()
	}
	if err != nil {
		log.Fatal(err)
	}
	return at.Addr
}

// scalar copies an operand to a new general-purpose register.
func scalar(from operand.Op) reg.GPVirtual {
	r := asm.GP64()
	asm.MOVQ(from, r)
	return r
}

// param loads a parameter, or for a slice its address.
func param(name string) reg.GPVirtual { return scalar(argument(name)) }

// length loads the length of a slice parameter.
func length(name string) reg.Register { return asm.Load(asm.Param(name).Len(), asm.GP64()) }

// address computes an address into a new register.
func address(at operand.Mem) reg.GPVirtual {
	r := asm.GP64()
	asm.LEAQ(at, r)
	return r
}

// word addresses the 64-bit word base[index].
func word(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8}
}

// A stride addresses up to eight places that are equally far apart. It holds
// the odd multiples of that distance, in bytes.
type stride map[int]reg.Register

// newStride reads a distance in words from a parameter.
func newStride(name string, places int) stride {
	s := stride{}
	for odd := 1; odd < places; odd += 2 {
		s[odd] = asm.GP64()
		asm.IMUL3Q(operand.U32(8*odd), param(name), s[odd])
	}
	return s
}

func (s stride) at(base reg.Register, place int) operand.Mem {
	if place == 0 {
		return operand.Mem{Base: base}
	}
	scale := place & -place
	return operand.Mem{Base: base, Index: s[place/scale], Scale: uint8(scale)}
}

func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

func place(label operand.LabelRef) { asm.Label(string(label)) }

// countDown repeats body, taking step from count each time, until none is
// left. The body runs at least once.
func countDown(count operand.Op, step int, body func()) {
	loop := newLabel("loop")
	place(loop)
	body()
	asm.SUBQ(operand.U32(step), count)
	asm.JG(loop)
}

// when emits body so that it runs only if a boolean parameter is true.
func when(name string, body func()) {
	skip := newLabel("skip")
	asm.CMPB(argument(name), operand.U8(0))
	asm.JE(skip)
	body()
	place(skip)
}

// advance moves pointers on by a number of bytes.
func advance(bytes int, pointers ...operand.Op) {
	for _, p := range pointers {
		asm.ADDQ(operand.U32(bytes), p)
	}
}
