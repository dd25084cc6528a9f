//go:build !purego

package kernel

import (
	"fmt"
	"testing"

	"github.com/winnow/winnow/internal/isa"
)

// BenchmarkLimit measures the machine itself: the peak of its 52-bit
// multiplier, and how fast it reads working sets of several sizes.
func BenchmarkLimit(b *testing.B) {
	if isa.Best() == isa.Go {
		b.Skip("the processor has no AVX2")
	}
	if isa.Best() == isa.IFMA {
		b.Run("Multiply", func(b *testing.B) {
			const rounds, productsPerRound = 10000, 12 * 8
			for b.Loop() {
				peakIFMA(rounds)
			}
			work{products: rounds * productsPerRound}.report(b)
		})
	}
	read := readAVX512
	if isa.Best() == isa.AVX2 {
		read = readAVX2
	}
	for _, kilobytes := range []int{32, 512, 8 << 10, 256 << 10} {
		b.Run(fmt.Sprintf("Read/KB=%d", kilobytes), func(b *testing.B) {
			v := benchWords(kilobytes<<10/8, benchPrime)
			for b.Loop() {
				read(v)
			}
			work{words: len(v)}.report(b)
		})
	}
}
