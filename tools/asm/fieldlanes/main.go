// Command fieldlanes generates the assembly of he/elgamal/internal/fieldlanes,
// one part for each run. The go:generate lines of that package name the parts.
package main

import (
	"flag"
	"log"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A Batch has a row of 32 words for each limb, and an Element has 6 words.
const (
	rowBytes     = 32 * 8
	elementWords = 6
)

type vector = reg.VecVirtual

// limbs are the vectors, or places in memory, of some lanes' elements.
type limbs []operand.Op

// An arithmetic is the field modulo 2^255 − 19 in one form. It reads its
// operands from memory, and leaves its results in registers.
type arithmetic interface {
	mul(a, b limbs) limbs
	square(a limbs) limbs
	add(a, b limbs) limbs
	sub(a, b limbs) limbs
}

// An engine is an arithmetic on one width of vector.
type engine struct {
	suffix       string
	lanes, limbs int
	move         func(from, to operand.Op)
	// setUp loads the constants.
	setUp func() arithmetic
}

func main() {
	part := flag.String("part", "", "what to generate: avx2 or ifma")
	flag.Parse()
	build.ConstraintExpr("amd64,!purego")
	switch *part {
	case "avx2":
		floatEngine().kernels()
		transposition("gatherAVX2", gather)
		transposition("scatterAVX2", scatter)
		prefetch()
	case "ifma":
		ifmaEngine().kernels()
	default:
		log.Fatalf("unknown part %q", *part)
	}
	build.Generate()
}

func (e engine) kernels() {
	e.kernel("mul", "dst, a, b", func(f arithmetic, in []limbs) []limbs { return []limbs{f.mul(in[1], in[2])} })
	e.kernel("square", "dst, a", func(f arithmetic, in []limbs) []limbs { return []limbs{f.square(in[1])} })
	e.kernel("add", "dst, a, b", func(f arithmetic, in []limbs) []limbs { return []limbs{f.add(in[1], in[2])} })
	e.kernel("sub", "dst, a, b", func(f arithmetic, in []limbs) []limbs { return []limbs{f.sub(in[1], in[2])} })
	e.kernel("spread", "sum, difference, a, b", func(f arithmetic, in []limbs) []limbs {
		return []limbs{f.add(in[2], in[3]), f.sub(in[2], in[3])}
	})
}

// kernel emits a loop over the first n lanes of some batches. The results of
// body go to the first of them, after every load, so that batches may alias.
func (e engine) kernel(name, batches string, body func(arithmetic, []limbs) []limbs) {
	build.TEXT(name+e.suffix, build.NOSPLIT, "func("+batches+" *[6][32]uint64, n int)")
	var pointers []reg.Register
	var places []limbs
	for batch := range strings.SplitSeq(batches, ", ") {
		pointer := build.Load(build.Param(batch), build.GP64())
		pointers, places = append(pointers, pointer), append(places, rows(pointer, e.limbs))
	}
	n := build.Load(build.Param("n"), build.GP64())
	f := e.setUp()

	build.Label("loop")
	for i, result := range body(f, places) {
		for limb := range result {
			e.move(result[limb], places[i][limb])
		}
	}
	for _, pointer := range pointers {
		build.ADDQ(operand.U8(8*e.lanes), pointer)
	}
	build.SUBQ(operand.U8(e.lanes), n)
	build.JG(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}

func rows(batch reg.Register, count int) limbs {
	places := make(limbs, count)
	for limb := range places {
		places[limb] = operand.Mem{Base: batch, Disp: limb * rowBytes}
	}
	return places
}

// into applies an instruction, with dst as its last operand.
func into(dst vector, instruction func(...operand.Op), operands ...operand.Op) vector {
	instruction(append(operands, dst)...)
	return dst
}
