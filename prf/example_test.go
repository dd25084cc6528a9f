package prf_test

import (
	"fmt"
	"log"

	"github.com/winnow/winnow/prf"
)

func Example() {
	var key [32]byte // in real use, from crypto/rand
	cellOf, err := prf.New(key).Codomain(28)
	if err != nil {
		log.Fatal(err)
	}
	const row = 0
	cells := make([]uint64, 6)
	cellOf.Fill(cells, row, 0)
	fmt.Println(cells, cellOf.At(row, 5), cellOf.Eval([]byte("snowman")))
	// Output: [9 22 22 3 2 17] 17 9
}
