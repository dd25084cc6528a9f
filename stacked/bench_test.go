package stacked

import (
	"encoding/binary"
	"fmt"
	"testing"
)

const benchKeySize = 64

func benchInserts(b *testing.B, insert func(key []byte) error) {
	key := make([]byte, benchKeySize)
	b.ReportAllocs()
	for i := uint64(0); b.Loop(); i++ {
		binary.LittleEndian.PutUint64(key, i)
		if err := insert(key); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkInsert(b *testing.B) {
	for _, c := range []struct{ cells, capacity int }{{1000, 580}, {100_000, 66_000}} {
		b.Run(fmt.Sprintf("table/cells=%d", c.cells), func(b *testing.B) {
			table := must(NewTable(Params{Capacity: c.capacity, KeySize: benchKeySize}))
			benchInserts(b, func(key []byte) error { return table.Insert(key, nil) })
			b.ReportMetric(float64(table.params.Layout.Cells()), "cells")
		})
		b.Run(fmt.Sprintf("stream/cells=%d", c.cells), func(b *testing.B) {
			benchInserts(b, must(NewStream(StreamParams{KeySize: benchKeySize, Length: c.cells})).Insert)
		})
		b.Run(fmt.Sprintf("endless/cells=%d", c.cells), func(b *testing.B) {
			stream := must(NewStream(StreamParams{KeySize: benchKeySize}))
			must(stream.AppendCell(nil, c.cells-1))
			benchInserts(b, stream.Insert)
		})
	}
}

// Both sets are built inside the timing. They share as many keys as they differ in.
func BenchmarkReconcile(b *testing.B) {
	for _, differences := range []int{1000, 100_000} {
		b.Run(fmt.Sprint("differences=", differences), func(b *testing.B) {
			cells, runs := 0, 0
			for ; b.Loop(); runs++ {
				remote, local := streamPair(StreamParams{KeySize: benchKeySize}, differences, differences)
				entries, used, err := reconcile(remote, local)
				if err != nil || len(entries) != differences {
					b.Fatal(len(entries), err)
				}
				cells += used
			}
			b.ReportMetric(float64(cells)/float64(runs*differences), "cells/difference")
		})
	}
}

func BenchmarkNewLayout(b *testing.B) {
	for _, capacity := range []int{50, 1024, 100_000} {
		for _, failureBits := range []float64{40, 128} {
			b.Run(fmt.Sprintf("capacity=%d/bits=%v", capacity, failureBits), func(b *testing.B) {
				for b.Loop() {
					must(NewLayout(capacity, failureBits))
				}
			})
		}
	}
}
