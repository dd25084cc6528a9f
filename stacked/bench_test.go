package stacked

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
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
		for _, compact := range formats {
			b.Run(fmt.Sprintf("stream/cells=%d/compact=%v", c.cells, compact), func(b *testing.B) {
				benchInserts(b, must(NewStream(StreamParams{KeySize: benchKeySize, Length: c.cells, Compact: compact})).Insert)
			})
			b.Run(fmt.Sprintf("endless/cells=%d/compact=%v", c.cells, compact), func(b *testing.B) {
				stream := must(NewStream(StreamParams{KeySize: benchKeySize, Compact: compact}))
				must(stream.AppendCell(nil, c.cells-1))
				benchInserts(b, stream.Insert)
			})
		}
	}
}

// Both sets are built inside the timing. They share as many keys as they differ in.
func BenchmarkReconcile(b *testing.B) {
	for _, differences := range []int{10, 30, 1000, 100_000} {
		for _, compact := range formats {
			b.Run(fmt.Sprintf("differences=%d/compact=%v", differences, compact), func(b *testing.B) {
				cells, runs := 0, 0
				for ; b.Loop(); runs++ {
					remote, local := streamPair(StreamParams{KeySize: benchKeySize, Compact: compact}, differences, differences)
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
}

// A peer is served 100 cells of a set that has served 100,000, and changes meanwhile.
func BenchmarkServe(b *testing.B) {
	stream, _ := streamPair(StreamParams{KeySize: benchKeySize, Compact: true}, 0, 100_000)
	must(stream.AppendCell(nil, 100_000))
	key := number(-1, benchKeySize)
	for _, c := range []struct {
		name string
		view func() *Stream
	}{{"clone", stream.Clone}, {"snapshot", stream.Snapshot}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				view := c.view()
				check(errors.Join(stream.Insert(key), stream.Delete(key)))
				prefix(view, 100)
			}
		})
	}
}

// The planner's layout, the costliest that the zero Limits admit for these keys,
// and the costliest of all.
func BenchmarkPeerLayout(b *testing.B) {
	for _, layout := range []Layout{nil, slices.Repeat(Layout{1 << 12}, 128), slices.Repeat(Layout{2}, MaxRows)} {
		params := Params{Capacity: 580, KeySize: benchKeySize, Layout: layout}
		if layout != nil {
			params.FailureBits = maxFailureBits
		}
		b.Run(fmt.Sprintf("rows=%d/admitted=%v", len(layout), params.Within(Limits{}) == nil), func(b *testing.B) {
			table := must(NewTable(params))
			benchInserts(b, func(key []byte) error { return table.Insert(key, nil) })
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
