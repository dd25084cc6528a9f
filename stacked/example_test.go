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
	check(received.Params().Within(stacked.Limits{}))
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
	alice, err := stacked.NewStream(stacked.StreamParams{KeySize: 3, Compact: true})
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

// A peer is served the set as it was when it asked, while the set changes.
func ExampleStream_Snapshot() {
	server, err := stacked.NewStream(stacked.StreamParams{KeySize: 3, Compact: true})
	check(err, server.Insert([]byte("oat")))
	served := server.Snapshot()
	check(server.Delete([]byte("oat")), server.Insert([]byte("rye")))

	peer, err := stacked.NewStream(served.Params())
	check(err)
	decoder, err := stacked.NewDecoder(peer, served.Params())
	check(err)
	for index, done := 0, false; !done; index++ {
		cell, err := served.AppendCell(nil, index)
		check(err)
		done, err = decoder.Add(cell)
		check(err)
	}
	entries, err := decoder.ListEntries()
	check(err)
	fmt.Printf("%s\n", entries[0].Key)
	// Output: oat
}

func ExampleParams_DrawCoefficients() {
	params := stacked.Params{Capacity: 2, KeySize: 3, Hashing: stacked.LowRandomness}
	coefficients, err := params.DrawCoefficients(nil)
	check(err)
	params.Coefficients = coefficients
	table, err := stacked.NewTable(params)
	check(err, table.Insert([]byte("oat"), nil))
	entries, err := table.ListEntries()
	check(err)
	fmt.Printf("%s\n", entries[0].Key)
	// Output: oat
}

func ExampleNewLayout() {
	layout, err := stacked.NewLayout(50, 40)
	check(err)
	failure, err := layout.FailureLog2(50)
	check(err)
	fmt.Printf("%d cells fail with probability under 2^%.1f\n", layout.Cells(), failure)
	// Output: 186 cells fail with probability under 2^-40.1
}
