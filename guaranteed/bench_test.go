package guaranteed_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/winnow/winnow/guaranteed"
)

func BenchmarkListBCH(b *testing.B) {
	for _, width := range []int{32, 64} {
		for _, d := range []int{50, 1024} {
			b.Run(fmt.Sprintf("bits=%d/d=%d", width, d), func(b *testing.B) {
				n := uint64(math.MaxUint64) >> (64 - width)
				table := newTable(b, guaranteed.TableParams{Universe: n, List: d, Scheme: guaranteed.SchemeBCH})
				rng := rand.New(rand.NewPCG(5, 6))
				for range d {
					apply(b, table.Insert, rng.Uint64N(n))
				}
				for b.Loop() {
					if set, err := table.List(); len(set) != d {
						b.Fatalf("listed %d elements, error %v", len(set), err)
					}
				}
			})
		}
	}
}

func BenchmarkNewMatrix(b *testing.B) {
	for _, d := range []int{3, 16, 1000} {
		b.Run(fmt.Sprintf("d=%d", d), func(b *testing.B) {
			for b.Loop() {
				newMatrix(b, 1<<30, d, 0, "")
			}
		})
	}
}

func BenchmarkAppendColumn(b *testing.B) {
	for _, d := range []int{2, 3, 4, 5, 7} {
		m := newMatrix(b, 1<<20, d, 0, "")
		b.Run(fmt.Sprintf("d=%d/%s", d, m.Construction()), func(b *testing.B) {
			var column []int
			for x := uint64(0); b.Loop(); x++ {
				column = m.AppendColumn(column[:0], x%(1<<20))
			}
		})
	}
}
