package codes_test

import (
	"fmt"
	"log"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// With room for one entry the stacked code has one cell, whose sums are that
// entry's value times its weights.
func Example() {
	f := must(field.New(65537, 1))
	goal := codes.Goal{Scheme: he.Info{Field: f, Slots: 1}, Length: 100, MaxNonZero: 1, FailureBits: 40}
	option := must(codes.Plan("stacked", goal))[0]
	code := must(option.Bind(goal, prf.New([32]byte{1})))

	part := code.Parts()[0]
	sums, weight := make([]uint64, part.Words), []uint64{0}
	for word := range sums {
		part.Weights.Fill([][]uint64{weight}, word, 42)
		sums[word] = f.Mul(7, weight[0])
	}
	entries, _, err := code.Decode(&he.Sums{Parts: [][]uint64{sums}}, 0)
	fmt.Println(option.Figures.Cells, entries, err)
	// Output: 1 [{42 7 false []}] <nil>
}
