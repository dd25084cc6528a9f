package stacked

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/winnow/winnow/internal/wire"
)

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

type vector struct {
	Name                  string
	Params, Cells, Stored hexBytes
	Keys                  []hexBytes
}

func (v vector) entries() (entries []Entry) {
	for _, key := range v.Keys {
		entries = append(entries, Entry{Key: key, Sign: 1})
	}
	sortEntries(entries)
	return entries
}

// The vectors were worked out from docs/format/stacked.md, apart from this package.
func readVectors() (vectors struct {
	Streams []vector
	Table   vector
}) {
	check(json.Unmarshal(must(os.ReadFile("testdata/version3.json")), &vectors))
	return vectors
}

func TestCompactStreamVectors(t *testing.T) {
	for _, v := range readVectors().Streams {
		var params StreamParams
		var stored Stream
		check(errors.Join(params.UnmarshalBinary(v.Params), stored.UnmarshalBinary(v.Stored)))
		built, d := must(NewStream(params)), must(NewDecoder(must(NewStream(params)), params))
		for _, key := range v.Keys {
			check(built.Insert(key))
		}
		count := len(v.Cells) / built.CellSize()
		if !bytes.Equal(prefix(built, count), v.Cells) || !bytes.Equal(prefix(&stored, count), v.Cells) ||
			!bytes.Equal(must(built.MarshalBinary()), v.Stored) || !bytes.Equal(must(params.MarshalBinary()), v.Params) {
			t.Errorf("%s: the bytes differ", v.Name)
		}
		for cell := range slices.Chunk(v.Cells, built.CellSize()) {
			must(d.Add(cell))
		}
		if got, err := d.ListEntries(); err != nil || !reflect.DeepEqual(got, v.entries()) {
			t.Errorf("%s: got %v, %v", v.Name, got, err)
		}
		if body := bodyOf(built); params.Length > 0 {
			if body[len(body)-built.CellSize()] |= 1; parses(t, &stored, streamFormat, body) {
				t.Errorf("%s: a stored cell may have a stamp", v.Name)
			}
		}
	}
}

func TestCoefficientsVector(t *testing.T) {
	v := readVectors().Table
	var stored Table
	check(stored.UnmarshalBinary(v.Stored))
	built := must(NewTable(stored.Params()))
	for _, key := range v.Keys {
		check(built.Insert(key, nil))
	}
	if got, err := stored.ListEntries(); err != nil || !reflect.DeepEqual(got, v.entries()) || !bytes.Equal(must(built.MarshalBinary()), v.Stored) {
		t.Errorf("got %v, %v, or other bytes", got, err)
	}
	const scalars = 5 // bytes before the coefficients
	body, coefficients := bodyOf(built), built.Params().Coefficients
	rest := body[scalars+len(wire.AppendBlob(nil, coefficients)):]
	for _, size := range []int{0, len(coefficients) - 1} {
		if parses(t, &stored, tableFormat, slices.Concat(body[:scalars], wire.AppendBlob(nil, coefficients[:size]), rest)) {
			t.Errorf("%d bytes of coefficients are enough", size)
		}
	}
}
