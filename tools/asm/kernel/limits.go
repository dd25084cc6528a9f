package main

import "github.com/mmcloughlin/avo/operand"

// limits emits the loops by which the benchmarks measure the machine itself.
func limits() {
	// Each round is the two halves of 12 × 8 products, in independent chains.
	function("peakIFMA", "rounds int", func() {
		x := avx512.constant(0x9e3779b97f4a7)
		low, high := avx512.zero(make(vec, 12)), avx512.zero(make(vec, 12))
		countDown(param("rounds"), 1, func() {
			addLow(low, x, x)
			addHigh(high, x, x)
		})
	})
	for _, s := range []isa{avx512, avx2} {
		// len(src) is a positive multiple of 32.
		function("read"+s.name, "src []uint64", func() {
			src, sum := param("src"), s.zero(make(vec, 4))
			countDown(length("src"), len(sum)*s.lanes, func() {
				emit(asm.VPADDQ, s.adjacent(operand.Mem{Base: src}, len(sum)), sum, sum)
				advance(len(sum)*s.bytes(), src)
			})
		})
	}
}
