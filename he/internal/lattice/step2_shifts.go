package lattice

import (
	"cmp"
	"slices"
)

// A stripe's shift is an automorphism X → X^g, for an odd g that matters modulo
// twice the stripes' width. The rotation keys reach any g modulo 2·rotations. What
// is left, the turn, is 1 modulo that, and is a product of the tree's elements:
// that of level l is the first to differ from 1 in bit l + 1.
type stripe struct {
	block, index int // among the job's blocks, and in that block
	locator      uint64
	rotation     int    // as orbit.rotation numbers them
	moves        uint32 // what it multiplies a slot's exponent by
	rotated      int    // where the block lies, so rotated
	turn, turns  int    // an exponent, and the levels whose elements make it
}

// oddPower returns g^exponent modulo 2^32. The power −1 is 2^31 − 1.
func oddPower(g, exponent uint32) uint32 {
	power := uint32(1)
	for ; exponent > 0; g, exponent = g*g, exponent/2 {
		if exponent%2 == 1 {
			power *= g
		}
	}
	return power
}

func oddInverse(g uint32) uint32 { return oddPower(g, 1<<31-1) }

// shiftedStripes lists the stripes that have entries, in the order of their turns.
func (r *bucketRun) shiftedStripes() (stripes []stripe) {
	o, run := orbit{fold: r.rotations}, r.fold/2
	rotationOf := map[int]int{}
	for i := range r.rotations {
		rotationOf[o.element(i)] = i
	}
	for block, b := range r.blocks {
		for index := range ceilDiv(min(b.entries, r.Slots/2), run) {
			number := b.position*(r.Slots/r.fold) + index
			shift := r.shape.Shift(number)
			// X → X^g takes the value at exponent v to v/g.
			g := oddInverse(oddPower(uint32(r.Generator), uint32(shift%run)))
			if shift >= run {
				g = -g
			}
			s := stripe{block: block, index: index, locator: uint64(number + 1), rotation: rotationOf[int(g%uint32(2*r.rotations))]}
			step, flip := o.rotation(s.rotation)
			if s.moves = oddInverse(oddPower(5, uint32(step))); flip {
				s.moves = -s.moves
			}
			left := g * s.moves
			s.turn = int(left % uint32(2*r.fold))
			for level := range log2(r.fold) {
				if left>>(level+1)&1 == 1 {
					s.turns, left = s.turns|1<<level, left*oddInverse(uint32(packingElement(level)))
				}
			}
			stripes = append(stripes, s)
		}
	}
	slices.SortStableFunc(stripes, func(a, b stripe) int { return cmp.Compare(a.turns, b.turns) })
	return stripes
}

func largestTurnGroup(stripes []stripe) (most int) {
	for first, i := 0, 0; i < len(stripes); i++ {
		if stripes[i].turns != stripes[first].turns {
			first = i
		}
		most = max(most, i+1-first)
	}
	return most
}

// rotateFor fills r.rotated with the rotations that stripes need, and tells each
// where its own is.
func (r *bucketRun) rotateFor(stripes []stripe, share float64) error {
	places, count := slices.Repeat([]int{-1}, len(r.blocks)*r.rotations), 0
	for i, s := range stripes {
		place := &places[s.block*r.rotations+s.rotation]
		if *place < 0 {
			*place, count = count, count+1
		}
		stripes[i].rotated = *place
	}
	halves, chains := 2*len(r.working), min(2, r.rotations)
	r.rotated = r.arena.polys(count*halves, r.n)
	rotators := r.newRotators()
	return r.eachReported(len(r.blocks)*chains, share, func(w *worker, task int) {
		wanted := places[task*r.rotations/chains:][:r.rotations/chains]
		for len(wanted) > 0 && wanted[len(wanted)-1] < 0 {
			wanted = wanted[:len(wanted)-1]
		}
		for step, current := range rotators[w.index].chain(w, task/chains, task%chains == 1, len(wanted)) {
			if wanted[step] >= 0 {
				copy(r.rotated.from(wanted[step]*halves).data, current.data)
			}
		}
	})
}
