package payloadwords_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/winnow/winnow/compress/internal/payloadwords"
	"github.com/winnow/winnow/field"
)

func Example() {
	bytes, err := field.New(2, 8)
	if err != nil {
		log.Fatal(err)
	}
	encoding := payloadwords.Grouped(bytes, 3)
	words := make([]uint64, encoding.Words())
	table := encoding.Table(func(int, int) [][]byte { return [][]byte{[]byte("hi")} })
	table.Fill(slices.Collect(slices.Chunk(words, 1)), 0, 0)
	payload, ok := encoding.Decode(words)
	fmt.Println(words, string(payload), ok)
	// Output: [104 105 1 0] hi true
}
