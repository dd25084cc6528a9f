package kernel

import "slices"

// A Permutation rearranges a vector. It may repeat or drop elements.
type Permutation struct{ source []uint32 }

// NewPermutation returns the map that takes output i from input source[i].
func NewPermutation(source []uint32) *Permutation {
	return &Permutation{source: slices.Clone(source)}
}

// Apply sets dst[i] = src[source[i]] for every i below len(source). dst and
// src must not overlap.
func (p *Permutation) Apply(dst, src []uint64) {
	for i, at := range p.source {
		dst[i] = src[at]
	}
}
