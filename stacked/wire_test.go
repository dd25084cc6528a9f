package stacked

import (
	"bytes"
	"encoding"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/winnow/winnow/internal/wire"
)

type encodable interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

func bodyOf(v encodable) []byte {
	data := must(v.MarshalBinary())
	return data[wire.HeaderSize : len(data)-wire.ChecksumSize]
}

func TestTablesSurviveTheWire(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		var received Table
		check(received.UnmarshalBinary(must(withEntries(empty, upTo(300)...).MarshalBinary())))
		check(received.Subtract(withEntries(must(NewTable(received.Params())), upTo(301)[1:]...)))
		want := []Entry{entryOf(empty, 0, 1), entryOf(empty, 300, -1)}
		if got, err := received.ListEntries(); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestStreamsSurviveStorage(t *testing.T) {
	for i, length := range []int{0, 0, 100, 100} {
		remote, local := streamPair(StreamParams{KeySize: 5, Length: length, Seed: seedOf(1), Compact: formats[i%2]}, 20, 20)
		check(errors.Join(remote.Insert(number(99, 5)), remote.Delete(number(99, 5))))
		var stored Stream
		var params StreamParams
		check(stored.UnmarshalBinary(must(remote.MarshalBinary())))
		check(params.UnmarshalBinary(must(remote.Params().MarshalBinary())))
		check(stored.Insert(number(20+20, 5)))
		check(local.Insert(number(20+20, 5)))
		if entries, _, err := reconcile(&stored, local); err != nil || !isDifference(entries, 20, 5) || params != remote.Params() {
			t.Errorf("length %d: got %v, %v", length, entries, err)
		}
	}
}

func TestDamagedEncodingsAreRefused(t *testing.T) {
	stream, _ := streamPair(StreamParams{KeySize: 5}, 4, 0)
	compact, _ := streamPair(StreamParams{KeySize: 5, Length: 3, Compact: true}, 4, 0)
	params, compactParams := stream.Params(), compact.Params()
	for format, v := range map[wire.Format]encodable{
		tableFormat.At(1):        withEntries(must(NewTable(Params{Capacity: 3, KeySize: 2, FailureBits: 5})), 1),
		streamFormat.At(1):       stream,
		streamParamsFormat.At(1): &params,
		streamFormat:             compact,
		streamParamsFormat:       &compactParams,
	} {
		data, body := must(v.MarshalBinary()), bodyOf(v)
		damaged := [][]byte{format.Seal(body[:len(body)-1]), format.Seal(append(slices.Clone(body), 0))}
		for i := range data {
			flipped := slices.Clone(data)
			flipped[i] ^= 1
			damaged = append(damaged, data[:i], flipped)
		}
		for _, bad := range damaged {
			if err := v.UnmarshalBinary(bad); !errors.Is(err, ErrCorrupt) {
				t.Fatalf("%s %x: %v", format.Name, bad, err)
			}
		}
		format.Version++
		if err := v.UnmarshalBinary(format.Seal(body)); !errors.Is(err, ErrVersion) || !bytes.Equal(must(v.MarshalBinary()), data) {
			t.Errorf("%s: a later version gives %v, or an error changed it", format.Name, err)
		}
	}
}

// parses reports whether a body is valid, and fails on any error but ErrCorrupt.
func parses(t *testing.T, v encodable, format wire.Format, body []byte) bool {
	err := v.UnmarshalBinary(format.Seal(body))
	if err != nil && !errors.Is(err, ErrCorrupt) {
		t.Fatal(err)
	}
	return err == nil
}

func FuzzTable(f *testing.F) {
	for _, params := range sampleParams() {
		params.Capacity = 2
		f.Add(bodyOf(withEntries(must(NewTable(params)), 1, 2)))
	}
	f.Add(bodyOf(withEntries(must(NewTable(withCoefficients(1))), 1)))
	seed := seedOf(0)
	f.Add(wire.AppendInt(append(wire.AppendInt(nil, 0, 1, 40, 8, 0), seed[:]...), 1, 50_000_000)) // claims cells that it lacks
	f.Fuzz(func(t *testing.T, body []byte) {
		var table Table
		if !parses(t, &table, tableFormat.At(1), body) && !parses(t, &table, tableFormat, body) {
			return
		}
		if !bytes.Equal(bodyOf(&table), body) {
			t.Fatal("the table has a second encoding")
		}
		entries, err := table.ListEntries()
		if err != nil {
			return
		}
		rebuilt := must(NewTable(table.Params()))
		for _, e := range entries {
			check(rebuilt.update(e.Key, e.Value, e.Sign))
		}
		if !bytes.Equal(bodyOf(rebuilt), body) {
			t.Fatal("the list is not what the table holds")
		}
	})
}

func FuzzStream(f *testing.F) {
	for _, length := range []int{0, 5} {
		s, _ := streamPair(StreamParams{KeySize: 3, Length: length, Seed: seedOf(1)}, 6, 0)
		f.Add(bodyOf(s))
		f.Add(s.Params().appendFields(nil))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var params StreamParams
		if parses(t, &params, streamParamsFormat, body) && !bytes.Equal(bodyOf(&params), body) {
			t.Fatal("the parameters have a second encoding")
		}
		for _, format := range []wire.Format{streamFormat.At(1), streamFormat} {
			var s, again Stream
			if parses(t, &s, format, body) && (!parses(t, &again, format, bodyOf(&s)) || !bytes.Equal(prefix(&s, 1), prefix(&again, 1))) {
				t.Fatal("the stream does not survive storage")
			}
		}
	})
}

func FuzzDecoder(f *testing.F) {
	pair := func(compact bool) (remote, local *Stream) {
		return streamPair(StreamParams{KeySize: 2, Seed: seedOf(1), Compact: compact}, 8, 2)
	}
	for _, compact := range formats {
		remote, local := pair(compact)
		f.Add(prefix(remote, 40), compact)
		f.Add(prefix(local, 1), compact)
	}
	f.Fuzz(func(t *testing.T, data []byte, compact bool) {
		remote, local := pair(compact)
		d, cells := must(NewDecoder(local.Clone(), remote.Params())), 0
		for cell := range slices.Chunk(data, remote.CellSize()) {
			done, err := d.Add(cell)
			if cells++; err != nil {
				return
			} else if !done {
				continue
			}
			rebuilt := local.Clone()
			for _, e := range must(d.ListEntries()) {
				check(rebuilt.update(e.Key, e.Sign))
			}
			if !bytes.HasPrefix(data, prefix(rebuilt, cells)) {
				t.Fatal("the list does not explain the cells")
			}
			return
		}
	})
}
