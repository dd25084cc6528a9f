package main

import "github.com/mmcloughlin/avo/operand"

// A shuffler serves the layers whose butterflies lie within a vector. It
// arranges two neighbouring vectors so that each lane of one meets its partner
// in the same lane of the other. At level l they hold 2^l groups of
// butterflies. Level 0, and the level past the last, are the order of memory.
type shuffler interface {
	// descend goes from level−1 to level. It may overwrite x and y.
	descend(x, y vec, level int) (vec, vec)
	// ascend goes from level to level−1. It may overwrite x and y.
	ascend(x, y vec, level int) (vec, vec)
	// factors loads count words, one for each group, into that group's lanes.
	// For the inverse they are in reverse order.
	factors(at operand.Mem, count int) vec
}

func newShuffler(s isa, inverse bool) shuffler {
	switch {
	case s == avx2:
		return halves{s, inverse}
	case inverse:
		return zipper{
			isa:       s,
			step:      [2]vec{s.indices(1, 3, 5, 7, 9, 11, 13, 15), s.indices(0, 2, 4, 6, 8, 10, 12, 14)},
			reversing: [2]vec{s.indices(14, 12, 10, 8, 6, 4, 2, 0), s.indices(15, 13, 11, 9, 7, 5, 3, 1)},
		}
	}
	return zipper{isa: s, step: [2]vec{s.indices(0, 8, 1, 9, 2, 10, 3, 11), s.indices(4, 12, 5, 13, 6, 14, 7, 15)}}
}

// zipper interleaves eight lanes at every level. Lane i then belongs to group
// i mod 2^level, so factors come from a plain broadcast. The inverse reverses
// the order of the groups as it first unzips them, to match its factors.
type zipper struct {
	isa
	step, reversing [2]vec
}

func (z zipper) permute(x, y vec, by [2]vec) (vec, vec) {
	return emit(asm.VPERMT2Q, y, by[0], z.load(x)), emit(asm.VPERMT2Q, y, by[1], x)
}

func (z zipper) descend(x, y vec, _ int) (vec, vec) { return z.permute(x, y, z.step) }

func (z zipper) ascend(x, y vec, level int) (vec, vec) {
	if level == 4 {
		return z.permute(x, y, z.reversing)
	}
	return z.permute(x, y, z.step)
}

func (z zipper) factors(at operand.Mem, count int) vec {
	return z.op(map[int]instruction{2: asm.VBROADCASTI64X2, 4: asm.VBROADCASTI64X4, 8: asm.VMOVDQU64}[count], vec{at})
}

// halves arranges four lanes by swapping halves of vectors, then of halves.
type halves struct {
	isa
	reversed bool
}

func (h halves) swapHalves(x, y vec) (vec, vec) {
	permute := func(o ...operand.Op) { asm.VPERM2F128(o[0], o[1], o[2], o[3]) }
	return h.op(permute, imm(0x20), y, x), h.op(permute, imm(0x31), y, x)
}

func (h halves) swapLanes(x, y vec) (vec, vec) {
	return h.op(asm.VUNPCKLPD, y, x), h.op(asm.VUNPCKHPD, y, x)
}

func (h halves) descend(x, y vec, level int) (vec, vec) {
	switch level {
	case 1:
		return h.swapHalves(x, y)
	case 2:
		return h.swapLanes(x, y)
	}
	return h.swapHalves(h.swapLanes(x, y))
}

func (h halves) ascend(x, y vec, level int) (vec, vec) {
	if level == 3 {
		return h.swapLanes(h.swapHalves(x, y))
	}
	return h.descend(x, y, level)
}

// factors reads four words even for two, which the rest of the table covers.
func (h halves) factors(at operand.Mem, count int) vec {
	order := 0
	for lane := range 4 {
		group := lane * count / 4
		if h.reversed {
			group = count - 1 - group
		}
		order |= group << (2 * lane)
	}
	return h.op(asm.VPERMPD, imm(order), vec{at})
}
