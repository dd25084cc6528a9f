package stacked

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func withCoefficients(seed int) Params {
	params := Params{Capacity: 3, KeySize: 2, ValueSize: 1, FailureBits: 10, Hashing: LowRandomness}
	params.Coefficients = must(params.DrawCoefficients(rand.NewChaCha8(seedOf(seed))))
	return params
}

func TestTablesWithCoefficientsReconcile(t *testing.T) {
	params := withCoefficients(1)
	ours := must(NewTable(params))
	clear(params.Coefficients)
	clear(ours.Params().Coefficients)
	var received Table
	check(received.UnmarshalBinary(must(withEntries(must(NewTable(withCoefficients(1))), 0, 1).MarshalBinary())))
	check(received.Subtract(withEntries(ours, 1, 2)))
	if got, err := received.ListEntries(); err != nil || !reflect.DeepEqual(got, []Entry{entryOf(ours, 0, 1), entryOf(ours, 2, -1)}) {
		t.Errorf("got %v, %v", got, err)
	}
	if err := received.Subtract(must(NewTable(withCoefficients(2)))); !errors.Is(err, ErrMismatch) {
		t.Errorf("other coefficients: %v", err)
	}
}

// With rows whose polynomials are the constants 0, 1, 2, … and with a = 2, a key's
// cells and check can be worked out by hand.
func TestCoefficientsAreUsedAsGiven(t *testing.T) {
	params := Params{Capacity: 2, KeySize: 1, FailureBits: 10, Hashing: LowRandomness}
	check(params.resolve())
	rows, width := len(params.Layout), params.Layout[0]
	var want []uint32
	for row := range rows {
		params.Coefficients = binary.LittleEndian.AppendUint64(params.Coefficients, uint64(row))
		want = append(want, uint32(row*width+row))
	}
	params.Coefficients = slices.Concat(params.Coefficients, make([]byte, 8*rows), number(2, params.modulusBits()/8+1))
	c := must(NewTable(params)).coder
	if check(c.encode([]byte{5}, nil, 1)); !slices.Equal(c.at, want) || c.entry[len(c.entry)-1] != 1<<5 {
		t.Errorf("cells %v and lanes %v", c.at, c.entry)
	}
}

func TestBadCoefficientsAreRefused(t *testing.T) {
	good := withCoefficients(1)
	for name, spoil := range map[string]func(*Params){
		"short":        func(p *Params) { p.Coefficients = p.Coefficients[:len(p.Coefficients)-1] },
		"long":         func(p *Params) { p.Coefficients = append(slices.Clone(p.Coefficients), 1) },
		"zero":         func(p *Params) { p.Coefficients = make([]byte, len(p.Coefficients)) },
		"with a seed":  func(p *Params) { p.Seed = seedOf(1) },
		"keyed":        func(p *Params) { p.Hashing = Keyed },
		"another size": func(p *Params) { p.Capacity = 9 },
	} {
		params := good
		spoil(&params)
		if _, err := NewTable(params); !errors.Is(err, ErrParams) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := good.DrawCoefficients(bytes.NewReader(make([]byte, 1<<16))); !errors.Is(err, ErrParams) {
		t.Errorf("a source of zeros: %v", err)
	}
	if _, err := good.DrawCoefficients(bytes.NewReader(good.Coefficients[:len(good.Coefficients)-1])); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a source that ends: %v", err)
	}
	if _, err := (Params{Capacity: 1, KeySize: 1}).DrawCoefficients(nil); !errors.Is(err, ErrParams) {
		t.Errorf("keyed hashing: %v", err)
	}
}
