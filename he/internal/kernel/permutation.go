package kernel

import (
	"slices"

	"github.com/winnow/winnow/internal/isa"
)

// A Permutation rearranges a vector. It may repeat or drop elements.
type Permutation struct {
	source []uint32
	path   isa.Level

	// If each vector of outputs comes from one aligned vector of inputs, starts
	// says which, and orders says how, as the indices of the path's shuffle.
	starts     []uint32
	orders     []uint64
	blockReach int // the length of input that those vectors span
}

// NewPermutation returns the map that takes output i from input source[i]. It
// is fastest when each aligned 8 outputs come from one aligned 8 inputs, and
// each 4 from 4 on AVX2, as for an automorphism of the values of an NTT.
func NewPermutation(source []uint32) *Permutation { return newPermutation(source, isa.Best()) }

func newPermutation(source []uint32, path isa.Level) *Permutation {
	p := &Permutation{source: slices.Clone(source), path: path}
	lanes := 8
	if path == isa.AVX2 {
		lanes = 4
	}
	if path == isa.Go || len(source)%lanes != 0 {
		return p
	}
	starts, orders := make([]uint32, len(source)/lanes), make([]uint64, len(source)/lanes)
	for i := range starts {
		block := source[i*lanes:][:lanes]
		starts[i] = block[0] &^ uint32(lanes-1)
		for lane, at := range block {
			index := uint64(at - starts[i])
			switch {
			case index >= uint64(lanes):
				return p
			case path == isa.AVX2: // its shuffle moves halves of lanes
				orders[i] |= (2*index | (2*index+1)<<8) << (16 * lane)
			default:
				orders[i] |= index << (8 * lane)
			}
		}
		p.blockReach = max(p.blockReach, int(starts[i])+lanes)
	}
	p.starts, p.orders = starts, orders
	return p
}

// Apply sets dst[i] = src[source[i]] for every i below len(source). dst and
// src must not overlap.
func (p *Permutation) Apply(dst, src []uint64) {
	dst = prefix(dst, len(p.source))
	if p.applyVector(dst, src) {
		return
	}
	for i, at := range p.source {
		dst[i] = src[at]
	}
}
