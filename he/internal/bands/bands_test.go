package bands_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func addInts(dst, a, b *int) { *dst = *a + *b }

func Example() {
	joined := bands.Choose([]int{2, 2}, 1000, 100)
	table := bands.NewTable(joined, 1, addInts)
	code := [][]uint64{{0, 0, 1}, {1, 0, 2}} // the third entry is in no cell of the second row
	for column, value := range []int{1, 10, 100} {
		table.Add(code, column, 0, bands.Sums[int]{{Value: value, Started: true}})
	}
	cells := make([]int, 4)
	table.Split(context.Background(), func(cell int, sums bands.Sums[int]) { cells[cell] = sums[0].Value })
	fmt.Println(len(joined), "band:", cells)
	// Output: 1 band: [11 100 10 1]
}

func TestBandsSumLikeRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		widths := rapid.SliceOfN(rapid.IntRange(0, 30), 0, 24).Draw(t, "widths")
		const entries = 40
		var code [][]uint64
		var want []int
		for _, width := range widths {
			line := rapid.SliceOfN(rapid.Uint64Range(0, uint64(width)+1), entries, entries).Draw(t, "line")
			row := make([]int, width)
			for column, cell := range line {
				if cell < uint64(width) {
					row[cell] += column*column + 1
				}
			}
			code, want = append(code, line), append(want, row...)
		}
		joined := bands.Choose(widths, rapid.IntRange(1, 1<<20).Draw(t, "forecast"), rapid.IntRange(0, 1<<12).Draw(t, "spare"))
		table := bands.NewTable(joined, 2, addInts)
		for column := range entries {
			table.Add(code, column, 1, bands.Sums[int]{{Value: column*column + 1, Started: true}})
		}
		got := make([]int, len(want))
		table.Split(t.Context(), func(cell int, sums bands.Sums[int]) { got[cell] += sums[1].Value - sums[0].Value })
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
