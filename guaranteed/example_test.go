package guaranteed_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/winnow/winnow/guaranteed"
)

func Example() {
	table, err := guaranteed.NewTable(guaranteed.TableParams{Universe: 1<<32 - 1, List: 3, CheckBits: 40})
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

	// The check bits notice one element too many.
	if err := table.Insert(8); err != nil {
		log.Fatal(err)
	}
	_, err = table.List()
	fmt.Println(errors.Is(err, guaranteed.ErrTooMany))
	// Output:
	// bch 136 bits
	// [7 42 1000000] <nil>
	// true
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
	if !theirs.Checked() {
		log.Fatal("a larger difference could go unnoticed")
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

func ExampleTable_Contains() {
	table, err := guaranteed.NewTable(guaranteed.TableParams{
		Universe: 1000, List: 3, Scheme: guaranteed.SchemeStandard, Construction: guaranteed.Polynomial,
	})
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(table.Insert(7), table.Insert(42)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Contains(42))
	fmt.Println(table.Contains(43))
	// Output:
	// true <nil>
	// false <nil>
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
