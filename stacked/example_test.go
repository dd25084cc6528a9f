package stacked_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/winnow/winnow/stacked"
)

func check(errs ...error) {
	if err := errors.Join(errs...); err != nil {
		log.Fatal(err)
	}
}

// Alice sends one table, and Bob learns how their sets differ.
func ExampleTable() {
	alice, err := stacked.NewTable(stacked.Params{Capacity: 10, KeySize: 3})
	check(err, alice.Insert([]byte("oat"), nil), alice.Insert([]byte("rye"), nil))
	message, err := alice.MarshalBinary()
	check(err)

	var received stacked.Table
	check(received.UnmarshalBinary(message))
	bob, err := stacked.NewTable(received.Params())
	check(err, bob.Insert([]byte("rye"), nil), bob.Insert([]byte("soy"), nil))
	check(received.Subtract(bob))
	entries, err := received.ListEntries()
	check(err)
	for _, e := range entries {
		fmt.Printf("%+d %s\n", e.Sign, e.Key)
	}
	// Output:
	// +1 oat
	// -1 soy
}

// Alice sends cells until Bob has had enough. Neither guesses a capacity.
func ExampleStream() {
	alice, err := stacked.NewStream(stacked.StreamParams{KeySize: 3})
	check(err, alice.Insert([]byte("oat")), alice.Insert([]byte("rye")))

	bob, err := stacked.NewStream(alice.Params())
	check(err, bob.Insert([]byte("rye")), bob.Insert([]byte("soy")))
	decoder, err := stacked.NewDecoder(bob, alice.Params())
	check(err)
	for index, done := 0, false; !done; index++ {
		cell, err := alice.AppendCell(nil, index)
		check(err)
		done, err = decoder.Add(cell)
		check(err)
	}
	entries, err := decoder.ListEntries()
	check(err)
	for _, e := range entries {
		fmt.Printf("%+d %s\n", e.Sign, e.Key)
	}
	// Output:
	// +1 oat
	// -1 soy
}

func ExampleNewLayout() {
	layout, err := stacked.NewLayout(50, 40)
	check(err)
	failure, err := layout.FailureLog2(50)
	check(err)
	fmt.Printf("%d cells fail with probability under 2^%.1f\n", layout.Cells(), failure)
	// Output: 186 cells fail with probability under 2^-40.1
}
