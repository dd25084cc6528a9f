package guaranteed_test

import (
	"bytes"
	"encoding"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/internal/wire"
)

var (
	matrixFormat = wire.Format{Magic: "WNGM", Version: 1}
	tableFormat  = wire.Format{Magic: "WNGT", Version: 1}
)

func marshal(t rapid.TB, v encoding.BinaryMarshaler) []byte {
	data, err := v.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func body(sealed []byte) []byte { return sealed[wire.HeaderSize : len(sealed)-wire.ChecksumSize] }

// sampleMatrices has every construction, and the longest recipes.
func sampleMatrices(t testing.TB) []*guaranteed.Mapping {
	all := []*guaranteed.Mapping{newMatrix(t, math.MaxUint64, 31, 0, "a"), newMatrix(t, 1<<32, 7, 9, "")}
	for _, c := range everyConstruction() {
		for _, dk := range [][2]int{{1, 0}, {2, 4}, {3, 0}, {3, 5}, {5, 7}} {
			if m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: 20, List: dk[0], Weight: dk[1], Construction: c}); err == nil {
				all = append(all, m)
			}
		}
	}
	return all
}

// sampleTables has every scheme, each holding sampleSet.
func sampleTables(t testing.TB) (all []*guaranteed.Table) {
	for _, scheme := range guaranteed.Schemes() {
		for _, p := range []guaranteed.TableParams{{}, {CheckBits: 13, Seed: [32]byte{7}, Weight: 3}} {
			if p.Universe, p.List, p.Scheme = 300, 3, scheme; scheme == guaranteed.SchemeExtended {
				p.Weight = 0
			}
			table := newTable(t, p)
			apply(t, table.Insert, sampleSet...)
			all = append(all, table)
		}
	}
	return all
}

var sampleSet = []uint64{0, 150, 299}

func TestMatrixRoundTrip(t *testing.T) {
	for _, m := range sampleMatrices(t) {
		var read guaranteed.Mapping
		if err := read.UnmarshalBinary(marshal(t, m)); err != nil {
			t.Fatalf("%s: %v", m.Construction(), err)
		}
		if read.Rows() != m.Rows() || read.Universe() != m.Universe() || read.List() != m.List() ||
			read.Weight() != m.Weight() || read.Construction() != m.Construction() {
			t.Errorf("%s came back with other sizes", m.Construction())
		}
		for i := range uint64(20) {
			if x := m.Universe() / 20 * i; !slices.Equal(read.AppendColumn(nil, x), m.AppendColumn(nil, x)) {
				t.Errorf("%s came back with another column %d", m.Construction(), x)
			}
		}
	}
}

func TestTableRoundTrip(t *testing.T) {
	for _, table := range sampleTables(t) {
		data := marshal(t, table)
		var read guaranteed.Table
		if err := read.UnmarshalBinary(data); err != nil {
			t.Fatalf("%+v: %v", table.Params(), err)
		}
		checkHolds(t, &read, sampleSet)
		apply(t, read.Delete, sampleSet...)
		checkHolds(t, &read, nil)
		header := len(data) - int(table.Bits()/8) - min(table.Params().CheckBits, 1)*32
		if header < wire.Overhead || header > wire.Overhead+25 {
			t.Errorf("%+v: %d bytes for %d bits", table.Params(), len(data), table.Bits())
		}
	}
}

func TestTableOnOwnMatrixOpensOnlyWithIt(t *testing.T) {
	m := copyOf(newMatrix(t, 300, 3, 0, ""))
	table := newTable(t, guaranteed.TableParams{Matrix: m, List: 3})
	apply(t, table.Insert, sampleSet...)
	data := marshal(t, table)
	same := newTable(t, table.Params())
	if err := same.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	checkHolds(t, same, sampleSet)

	other := copyOf(m)
	other.columns[8], other.columns[9] = other.columns[9], other.columns[8]
	for want, into := range map[error]*guaranteed.Table{
		guaranteed.ErrParams:   {},
		guaranteed.ErrMismatch: newTable(t, guaranteed.TableParams{Matrix: other, List: 3}),
	} {
		if err := into.UnmarshalBinary(data); !errors.Is(err, want) {
			t.Errorf("error %v, want %v", err, want)
		}
	}
}

func TestDamageIsRefusedAndLosesNothing(t *testing.T) {
	table := sampleTables(t)[1]
	for format, v := range map[wire.Format]interface {
		encoding.BinaryMarshaler
		encoding.BinaryUnmarshaler
	}{tableFormat: table, matrixFormat: newMatrix(t, 381, 5, 0, "a")} {
		data := marshal(t, v)
		damaged := [][]byte{append(slices.Clone(data), 0), format.Seal(append(slices.Clone(body(data)), 0))}
		for i := range data {
			damaged = append(damaged, data[:i], slices.Concat(data[:i], []byte{data[i] ^ 1}, data[i+1:]))
		}
		for i := range body(data) {
			damaged = append(damaged, format.Seal(body(data)[:i]))
		}
		for _, bad := range damaged {
			if err := v.UnmarshalBinary(bad); !errors.Is(err, guaranteed.ErrCorrupt) {
				t.Fatalf("%x: error %v, want ErrCorrupt", bad, err)
			}
		}
		format.Version++
		if err := v.UnmarshalBinary(format.Seal(body(data))); !errors.Is(err, guaranteed.ErrVersion) {
			t.Errorf("error %v, want ErrVersion", err)
		}
		if !bytes.Equal(marshal(t, v), data) {
			t.Error("a failed UnmarshalBinary changed its receiver")
		}
	}
}

func TestFalseClaimsAreRefused(t *testing.T) {
	for want, numbers := range map[string][]int{
		"does not list 3 of 9":   {9, 3, 4, 0},      // binary
		"does not list 3 of 30":  {30, 3, 14, 0, 6}, // no field has 6 elements
		"more than 67108864":     {1 << 30, 3, 2, 0},
		"where it does not fit":  {8, 3, 19, 0, 2, 1, 0, 0, 0},
		"no covering array":      {2, 2, 18, 4, 0b01_10_01_00},
		"too large to verify":    {1000, 5, 18},
		"is part of a recursion": {8, 3, 19, 0, 2, 18},
	} {
		err := new(guaranteed.Mapping).UnmarshalBinary(matrixFormat.Seal(wire.AppendInt(nil, numbers...)))
		if !errors.Is(err, guaranteed.ErrCorrupt) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want ErrCorrupt with %q", err, want)
		}
	}
	for want, numbers := range map[string][]int{
		"need 8388608 bytes": {2, 1 << 26, 9, 1, 1, 0},
		"does not serve":     {5, 9, 4, 0, 0, 0},
		"does not fit":       {8, 9, 3, 0, 4, 0, 1, 9, 2, 4, 0},
	} {
		err := new(guaranteed.Table).UnmarshalBinary(tableFormat.Seal(wire.AppendInt(nil, numbers...)))
		if !errors.Is(err, guaranteed.ErrCorrupt) || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want ErrCorrupt with %q", err, want)
		}
	}
}

func FuzzUnmarshalMatrix(f *testing.F) {
	for _, m := range sampleMatrices(f) {
		f.Add(body(marshal(f, m)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m := new(guaranteed.Mapping)
		if m.UnmarshalBinary(matrixFormat.Seal(data)) != nil {
			return
		}
		if !bytes.Equal(body(marshal(t, m)), data) {
			t.Fatal("the matrix has a second encoding")
		}
		if m.Rows() < 1<<16 {
			checkShape(t, m, m.Universe()/2)
			checkShape(t, m, m.Universe()-1)
		}
		if m.Rows() < 1<<8 && m.Universe() <= 20 {
			checkDecodable(t, m)
		}
	})
}

func FuzzUnmarshalTable(f *testing.F) {
	for _, table := range sampleTables(f) {
		f.Add(body(marshal(f, table)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var table guaranteed.Table
		if table.UnmarshalBinary(tableFormat.Seal(data)) != nil {
			return
		}
		if !bytes.Equal(body(marshal(t, &table)), data) {
			t.Fatal("the table has a second encoding")
		}
		set, err := table.List()
		if err != nil {
			return
		}
		apply(t, table.Delete, set...)
		if rest, err := table.List(); err != nil || len(rest) > 0 || len(slices.Compact(set)) != len(set) {
			t.Fatalf("the listed %v is no set with this table", set)
		}
	})
}
