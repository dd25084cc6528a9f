package pointlanes_test

import (
	"context"
	"fmt"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/elgamal/internal/pointlanes"
	"github.com/winnow/winnow/he/internal/bands"
)

// Package elgamal tests tables and decoders against the libraries, on every engine.
func Example() {
	g := edwards25519.NewGeneratorPoint()
	table := pointlanes.NewTable(fieldlanes.Best(), bands.NewLayout(bands.Choose([]int{4}, 2, 0)), 1)
	// 8·G − 7·G, in cell 3.
	table.Add([]*edwards25519.Point{g, g}, []pointlanes.Digits{{Plus: 8}, {Plus: 1, Minus: 8}}, [][]uint64{{3, 3}}, 0)
	err := table.Split(context.Background(), func(cell int, sums bands.Sums[edwards25519.Point]) {
		fmt.Println(cell, sums[0].Value.Equal(g))
	})
	fmt.Println(err)
	// Output:
	// 3 1
	// <nil>
}
