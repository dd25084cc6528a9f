package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec is a batch of vectors that go through the same steps. Every step is
// emitted for the whole batch before the next, which hides its latency. A batch
// of one, such as a constant, pairs with a batch of any size.
type vec []operand.Op

type instruction func(...operand.Op)

// An isa is one width of vector.
type isa struct {
	name      string
	lanes     int
	registers int
}

var (
	avx2   = isa{"AVX2", 4, 16}
	avx512 = isa{"AVX512", 8, 32}
)

func (s isa) bytes() int { return 8 * s.lanes }

func (s isa) fresh(size int) vec {
	v := make(vec, size)
	for i := range v {
		if s == avx2 {
			v[i] = asm.YMM()
		} else {
			v[i] = asm.ZMM()
		}
	}
	return v
}

// emit applies an instruction across batches. The last is its destination.
func emit(inst instruction, args ...vec) vec {
	dst := args[len(args)-1]
	for i := range dst {
		operands := make([]operand.Op, len(args))
		for j, arg := range args {
			operands[j] = arg[i%len(arg)]
		}
		inst(operands...)
	}
	return dst
}

// op is emit with new registers for the destination.
func (s isa) op(inst instruction, args ...vec) vec {
	size := 0
	for _, arg := range args {
		size = max(size, len(arg))
	}
	return emit(inst, append(args, s.fresh(size))...)
}

func imm(n int) vec { return vec{operand.U8(n)} }

// move copies between registers and memory.
func (s isa) move(from, to vec) vec {
	if s == avx2 {
		return emit(func(o ...operand.Op) { asm.VMOVDQU(o[0], o[1]) }, from, to)
	}
	return emit(asm.VMOVDQU64, from, to)
}

func (s isa) load(from vec) vec { return s.move(from, s.fresh(len(from))) }

// zero returns a batch of zeros as large as like.
func (s isa) zero(like vec) vec {
	v := s.fresh(len(like))
	return emit(asm.VXORPD, v, v, v)
}

// broadcast fills a vector with a word from memory.
func (s isa) broadcast(at operand.Mem) vec { return s.op(asm.VPBROADCASTQ, vec{at}) }

func (s isa) param(name string) vec { return s.broadcast(argument(name)) }

func (s isa) constant(c uint64) vec { return s.op(asm.VPBROADCASTQ, vec{literal(c)}) }

// indices returns a vector of small numbers.
func (s isa) indices(lanes ...uint64) vec {
	var packed uint64
	for i, lane := range lanes {
		packed |= lane << (8 * i)
	}
	return s.op(asm.VPMOVZXBQ, vec{literal(packed)})
}

func literal(c uint64) reg.VecVirtual {
	x := asm.XMM()
	asm.VMOVQ(scalar(operand.U64(c)), x)
	return x
}

func (s isa) add(a, b vec) vec               { return s.op(asm.VPADDQ, b, a) }
func (s isa) sub(a, b vec) vec               { return s.op(asm.VPSUBQ, b, a) }
func (s isa) shiftRight(a vec, by int) vec   { return s.op(asm.VPSRLQ, imm(by), a) }
func (s isa) shiftRightBy(a, counts vec) vec { return s.op(asm.VPSRLVQ, counts, a) }

func (s isa) and(a, b vec) vec {
	if s == avx2 {
		return s.op(func(o ...operand.Op) { asm.VPAND(o[0], o[1], o[2]) }, b, a)
	}
	return s.op(asm.VPANDQ, b, a)
}

// fold subtracts bound from the lanes of x that are at least that. On AVX2,
// both must be below 2^63.
func (s isa) fold(x, bound vec) vec {
	less := s.sub(x, bound)
	if s == avx2 {
		return s.op(func(o ...operand.Op) { asm.VBLENDVPD(o[0], o[1], o[2], o[3]) }, less, x, less)
	}
	return s.op(asm.VPMINUQ, x, less)
}

// addAbove adds amount to the lanes of sum where x > bound. It may overwrite sum.
func (s isa) addAbove(sum, amount, x, bound vec) vec {
	if s == avx2 {
		return s.add(sum, s.and(amount, s.op(asm.VPCMPGTQ, bound, x)))
	}
	mask := emit(asm.VPCMPGTQ, bound, x, vec{asm.K()})
	return emit(asm.VPADDQ, amount, sum, mask, sum)
}

// adjacent addresses count vectors in a row.
func (s isa) adjacent(first operand.Mem, count int) vec {
	v := make(vec, count)
	for i := range v {
		v[i] = first.Offset(i * s.bytes())
	}
	return v
}
