package cellsum

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func TestScatterMatchesItsTwin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for length := 1; length <= 13; length++ {
			v := rapid.SliceOfN(rapid.Uint64(), length, length).Draw(t, "v")
			got := rapid.SliceOfN(rapid.Uint64(), 5*length, 5*length).Draw(t, "table")
			cells := rapid.SliceOf(rapid.Uint32Range(0, 4)).Draw(t, "cells")
			want := slices.Clone(got)
			Scatter(got, v, cells)
			if scatterGeneric(want, v, cells); !slices.Equal(got, want) {
				t.Fatalf("got %x, want %x", got, want)
			}
		}
	})
}

func TestScatterStaysInsideTheTable(t *testing.T) {
	memory := make([]uint64, 8)
	defer func() {
		if recover() == nil || !IsZero(memory, 64) {
			t.Errorf("no panic, or a write: %v", memory)
		}
	}()
	Scatter(memory[:7:7], []uint64{1, 2, 3, 4}, []uint32{1})
}

func TestBytesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := rapid.SliceOfN(rapid.Byte(), 1, 30).Draw(t, "data")
		v := make([]uint64, Lanes(len(data)))
		Load(v, append(slices.Clone(data), 0xff)) // a byte past the size must not matter
		if got := Append(nil, v, len(data)); !bytes.Equal(got, data) {
			t.Fatalf("got %x", got)
		}
		if IsZero(v, len(data)) != (slices.Max(data) == 0) {
			t.Fatal("IsZero is wrong")
		}
	})
}

func ExampleScatter() {
	table, entry := make([]uint64, 6), []uint64{1, 70}
	Scatter(table, entry, []uint32{0, 2})
	fmt.Println(table)
	Negate(entry)
	Scatter(table, entry, []uint32{0})
	fmt.Println(table)
	// Output:
	// [1 70 0 0 1 70]
	// [0 0 0 0 1 70]
}
