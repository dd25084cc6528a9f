package guaranteed_test

import (
	"context"
	"fmt"
	"log"

	"github.com/winnow/winnow/guaranteed"
)

func Example() {
	table, err := guaranteed.NewTable(guaranteed.TableParams{Universe: 1<<32 - 1, List: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, element := range []uint64{7, 1_000_000, 42} {
		if err := table.Insert(element); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(table.Params().Scheme, table.Bits(), "bits")
	fmt.Println(table.List())
	// Output:
	// bch 96 bits
	// [7 42 1000000] <nil>
}

// Two parties find where their large sets differ, by sending one small table.
func ExampleTable_Subtract() {
	fill := func(table *guaranteed.Table, from, to uint64) {
		for element := from; element < to; element++ {
			if err := table.Insert(element); err != nil {
				log.Fatal(err)
			}
		}
	}
	sent, err := guaranteed.NewTable(guaranteed.TableParams{Universe: 1 << 20, List: 4, CheckBits: 40})
	if err != nil {
		log.Fatal(err)
	}
	fill(sent, 0, 5000)
	message, err := sent.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}

	var theirs guaranteed.Table
	if err := theirs.UnmarshalBinary(message); err != nil {
		log.Fatal(err)
	}
	ours, err := guaranteed.NewTable(theirs.Params())
	if err != nil {
		log.Fatal(err)
	}
	fill(ours, 1, 5002)
	if err := ours.Subtract(&theirs); err != nil {
		log.Fatal(err)
	}
	fmt.Println(ours.List())
	// Output: [0 5000 5001] <nil>
}

func ExampleNewMatrix() {
	m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: 381, List: 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Construction(), m.Rows(), m.AppendColumn(nil, 0))
	// Output: latin 51 [0 1 26]
}

func ExampleSmallestStoppingSet() {
	m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: 9, List: 3, Weight: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(guaranteed.SmallestStoppingSet(context.Background(), m, 3))
	fmt.Println(guaranteed.SmallestStoppingSet(context.Background(), m, 4))
	// Output:
	// [] <nil>
	// [0 1 3 4] <nil>
}
