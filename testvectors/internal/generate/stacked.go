package main

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/winnow/winnow/stacked"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

func someItems(label string, count, keySize, valueSize int) (items []ops.Item) {
	for i := range count {
		data := arbitrary(fmt.Sprint(label, i), keySize+valueSize)
		items = append(items, ops.Item{Key: data[:keySize], Value: data[keySize:]})
	}
	return items
}

func keysOf(items []ops.Item) (keys []ops.Hex) {
	for _, item := range items {
		keys = append(keys, item.Key)
	}
	return keys
}

// signed returns what a listing gives.
func signed(inserted, deleted []ops.Item) []ops.Item {
	all := slices.Concat(inserted, deleted)
	for i := range all {
		if all[i].Sign = 1; i >= len(inserted) {
			all[i].Sign = -1
		}
	}
	slices.SortFunc(all, func(a, b ops.Item) int { return bytes.Compare(a.Key, b.Key) })
	return all
}

func stackedCases(f *file) {
	rows := []int{9, 8, 1, 7, 3, 2}
	build := func(hashing stacked.Hashing, capacity, failureBits, keySize, valueSize int, layout []int) ops.Build {
		return ops.Build{
			Hashing: hashing, Capacity: capacity, FailureBits: failureBits, KeySize: keySize, ValueSize: valueSize, Seed: seed, Layout: layout,
			Insert: someItems("in", min(4, (capacity+1)/2), keySize, valueSize), Delete: someItems("out", min(2, capacity/2), keySize, valueSize),
		}
	}
	for _, c := range []struct {
		name  string
		build ops.Build
	}{
		{"a keyed set", build(stacked.Keyed, 5, 40, 8, 0, rows)},
		{"a keyed map", build(stacked.Keyed, 5, 40, 20, 5, rows)},
		{"the most failure bits that take AES", build(stacked.Keyed, 5, 98, 4, 0, rows)},
		{"the fewest failure bits that take SHAKE256", build(stacked.Keyed, 5, 99, 4, 0, rows)},
		{"AES for the cells, and SHAKE256 for the check", build(stacked.Keyed, 5, 98, 4, 30, rows)},
		{"rows in three groups", build(stacked.Keyed, 6, 40, 3, 0, slices.Concat(slices.Repeat([]int{8}, 8), slices.Repeat([]int{2}, 25)))},
		{"low randomness, for one entry", build(stacked.LowRandomness, 1, 40, 32, 8, nil)},
		{"low randomness", build(stacked.LowRandomness, 2, 4, 4, 1, nil)},
		{"avoiding", build(stacked.Avoiding, 5, 40, 1, 0, []int{8, 8, 5})},
		{"avoiding, with two blocks of digits", build(stacked.Avoiding, 5, 40, 2, 3, []int{9, 8, 7, 7, 6, 5})},
	} {
		table := record(f, c.name+": build", ops.StackedBuild, c.build)
		expect(f, c.name+": list", ops.StackedList, table, ops.Items{Items: signed(c.build.Insert, c.build.Delete)})
	}
	record(f, "low randomness, in several stages", ops.StackedHash, build(stacked.LowRandomness, 21, 40, 16, 0, nil))
	record(f, "low randomness, above pairwise independence", ops.StackedHash, build(stacked.LowRandomness, 700, 20, 8, 2, nil))

	small := build(stacked.Keyed, 2, 40, 2, 0, []int{2, 2})
	sound := must(ops.StackedBuild.Do(small)).Table
	small.Insert, small.Delete = someItems("many", 30, 2, 0), nil
	refuse(f, "far too many entries", ops.StackedList, must(ops.StackedBuild.Do(small)), "incomplete")
	small.Insert = []ops.Item{small.Insert[0], small.Insert[0]}
	refuse(f, "a key inserted twice", ops.StackedList, must(ops.StackedBuild.Do(small)), "incomplete")
	small.Insert = someItems("long", 1, 3, 0)
	refuse(f, "a key of another size", ops.StackedBuild, small, "params")
	small.Hashing, small.Insert = stacked.Avoiding, []ops.Item{{Key: []byte{0, 4}}}
	refuse(f, "a key that avoiding cannot place", ops.StackedBuild, small, "params")

	table := func(data ops.Hex) ops.Table { return ops.Table{Table: data} }
	refuseDamage(f, "a table", ops.StackedList, sound, table)
	// The body starts with the hashing, the capacity, the failure bits and two sizes.
	refuse(f, "hashing 3", ops.StackedList, table(patched(sound, 0, 3)), "corrupt")
	refuse(f, "capacity 0", ops.StackedList, table(patched(sound, 1, 0)), "corrupt")
	refuse(f, "a seed of zeros", ops.StackedList, table(patched(sound, 5, make([]byte, 32)...)), "corrupt")
	refuse(f, "low randomness with another layout", ops.StackedList, table(patched(sound, 0, 1)), "corrupt")
	refuse(f, "avoiding with one row", ops.StackedList, table(seal("WNST", numbers(2, 1, 40, 1, 0), seed[:], numbers(1, 1), make([]byte, 10))), "corrupt")
	refuse(f, "2^26 cells and no bytes for them", ops.StackedList, table(seal("WNST", numbers(0, 1, 40, 1, 0), seed[:], numbers(1, 1<<26))), "corrupt")
}

func streamCases(f *file) {
	config := func(failureBits, keySize, length int) ops.Hex {
		return stored(stacked.StreamParams{FailureBits: failureBits, KeySize: keySize, Length: length, Seed: seed})
	}
	for _, c := range []struct {
		name                         string
		failureBits, keySize, length int
	}{
		{"an endless stream", 40, 8, 0},
		{"the most failure bits that take AES", 52, 5, 0},
		{"the fewest failure bits that take SHAKE256", 53, 5, 0},
		{"a stream with a length", 128, 32, 40},
	} {
		shared, remoteOnly, localOnly := someItems("shared", 20, c.keySize, 0), someItems("remote", 5, c.keySize, 0), someItems("local", 3, c.keySize, 0)
		remote := ops.StreamKeys{Config: config(c.failureBits, c.keySize, c.length), Insert: keysOf(slices.Concat(shared, remoteOnly)), Count: 40}
		cells := record(f, c.name+": cells", ops.StreamCells, remote).Cells

		// A key that the local side deletes counts as a remote one.
		owed := someItems("owed", 1, c.keySize, 0)
		local := ops.StreamKeys{Config: remote.Config, Insert: keysOf(slices.Concat(shared, localOnly)), Delete: keysOf(owed), Count: 7}
		stream := stored(must(local.NewStream()))
		expect(f, c.name+": stored", ops.StreamRead, ops.Stream{Stream: stream, Count: local.Count}, record(f, c.name+": a deletion", ops.StreamCells, local))

		in := ops.Reconciliation{Stream: stream, Config: remote.Config, Cells: cells}
		used := must(ops.StreamDecode.Do(in)).Used
		expect(f, c.name+": decode", ops.StreamDecode, in, ops.Difference{Items: signed(slices.Concat(remoteOnly, owed), localOnly), Used: used})
		in.Cells = cells[:used-1]
		refuse(f, c.name+": a cell too few", ops.StreamDecode, in, "incomplete")
	}

	sound := config(40, 8, 3)
	cells := func(data ops.Hex) ops.StreamKeys { return ops.StreamKeys{Config: data, Count: 1} }
	refuseDamage(f, "a configuration", ops.StreamCells, sound, cells)
	refuse(f, "a seed of zeros", ops.StreamCells, cells(patched(sound, 3, make([]byte, 32)...)), "corrupt")
	refuse(f, "a length of 2^25", ops.StreamCells, cells(seal("WNSC", numbers(40, 8, 1<<25), seed[:])), "corrupt")
	refuse(f, "a cell past the length", ops.StreamCells, ops.StreamKeys{Config: sound, Count: 4}, "params")

	stream := func(data ops.Hex) ops.Stream { return ops.Stream{Stream: data, Count: 1} }
	empty := stored(must(cells(sound).NewStream()))
	refuseDamage(f, "a stream", ops.StreamRead, empty, stream)
	refuse(f, "a record whose flag is 2", ops.StreamRead, stream(seal("WNSS", numbers(40, 2, 0), seed[:], []byte{2, 0, 0})), "corrupt")
	refuse(f, "a record cut short", ops.StreamRead, stream(seal("WNSS", numbers(40, 2, 0), seed[:], []byte{0, 0})), "corrupt")
	refuse(f, "a remote stream of another seed", ops.StreamDecode, ops.Reconciliation{Stream: empty, Config: patched(sound, 3, 0)}, "mismatch")
}
