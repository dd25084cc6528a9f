// Command clmul generates the carry-less multiplication kernels of field/internal/gf2.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Selectors of VPCLMULQDQ: the halves of each 128-bit lane that it multiplies.
// lowByHigh takes the high half of the source that Go's syntax puts first.
const (
	lowByLow   = operand.U8(0x00)
	lowByHigh  = operand.U8(0x10)
	highByHigh = operand.U8(0x11)
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	mul()
	for _, u := range []unit{avx, avx512} {
		mulAdd(u)
		dot(u)
	}
	build.Generate()
}

// modulus holds a gf2.Modulus in registers.
type modulus struct {
	constants reg.VecVirtual // the reciprocal and the aligned tail, in each lane
	shift     reg.VecVirtual
}

func loadModulus(u unit) modulus {
	base := build.Load(build.Param("m"), build.GP64())
	m := modulus{constants: u.vector(), shift: build.XMM()}
	u.loadLanes(operand.Mem{Base: base}, m.constants)
	build.VMOVQ(operand.Mem{Base: base, Disp: 16}, m.shift)
	return m
}

// reduce is Barrett reduction of the aligned product in each lane. It leaves the
// aligned remainder in the lane's low half.
func (m modulus) reduce(u unit, product reg.VecVirtual) {
	quotient := u.vector()
	build.VPCLMULQDQ(lowByHigh, product, m.constants, quotient)
	u.xor(product, quotient, quotient)
	build.VPCLMULQDQ(highByHigh, m.constants, quotient, quotient)
	u.xor(quotient, product, product)
}

// finish reduces one aligned product and returns it from the function.
func (m modulus) finish(product reg.VecVirtual) {
	m.reduce(avx, product)
	build.VPSRLQ(m.shift, product, product)
	result := build.GP64()
	build.VMOVQ(product, result)
	build.Store(result, build.ReturnIndex(0))
}

func declare(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func loadWord(name string) reg.VecVirtual {
	word := build.XMM()
	build.VMOVQ(build.Load(build.Param(name), build.GP64()), word)
	return word
}

func loadBase(name string) reg.Register {
	return build.Load(build.Param(name).Base(), build.GP64())
}

func mul() {
	declare("mulAVX", "func(m *[3]uint64, a, b uint64) uint64")
	m := loadModulus(avx)
	a, b := loadWord("a"), loadWord("b")
	build.VPSLLQ(m.shift, b, b)
	build.VPCLMULQDQ(lowByLow, a, b, a)
	m.finish(a)
	build.RET()
}

func mulAdd(u unit) {
	declare("mulAdd"+u.name, "func(m *[3]uint64, dst, src []uint64, scalar uint64)")
	m := loadModulus(u)
	dst, src := loadBase("dst"), loadBase("src")
	word, scalar := loadWord("scalar"), u.vector()
	build.VPSLLQ(m.shift, word, word)
	u.broadcast(word, scalar)
	u.loop(build.Load(build.Param("src").Len(), build.GP64()), func(at access) {
		words, even, odd := at.load(src), u.vector(), u.vector()
		build.VPCLMULQDQ(lowByLow, words, scalar, even)
		build.VPCLMULQDQ(lowByHigh, words, scalar, odd)
		m.reduce(u, even)
		m.reduce(u, odd)
		build.VPUNPCKLQDQ(odd, even, words)
		build.VPSRLQ(m.shift, words, words)
		u.xor(at.load(dst), words, words)
		at.store(words, dst)
	})
	u.leave()
}

// dot sums unreduced products, and reduces once.
func dot(u unit) {
	declare("dot"+u.name, "func(m *[3]uint64, a, b []uint64) uint64")
	m := loadModulus(avx)
	a, b := loadBase("a"), loadBase("b")
	sums := u.vector()
	u.xor(sums, sums, sums)
	u.loop(build.Load(build.Param("a").Len(), build.GP64()), func(at access) {
		x, y, even := at.load(a), at.load(b), u.vector()
		build.VPSLLQ(m.shift, y, y)
		build.VPCLMULQDQ(lowByLow, x, y, even)
		build.VPCLMULQDQ(highByHigh, x, y, y)
		u.xor(even, y, y)
		u.xor(y, sums, sums)
	})
	m.finish(u.sumLanes(sums))
	u.leave()
}
