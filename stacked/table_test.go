package stacked

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// sampleParams covers each hashing and each pseudorandom function.
func sampleParams() map[string]Params {
	return map[string]Params{
		"set":            {Capacity: 12, KeySize: 3, Seed: seedOf(1)},
		"values":         {Capacity: 12, KeySize: 21, ValueSize: 9, Seed: seedOf(2)},
		"128 bits":       {Capacity: 12, KeySize: 8, ValueSize: 7, FailureBits: 128, Seed: seedOf(3)},
		"avoiding":       {Capacity: 12, KeySize: 3, ValueSize: 2, Hashing: Avoiding, Layout: Layout{40, 40, 40, 1, 40, 40}, Seed: seedOf(4)},
		"low randomness": {Capacity: 12, KeySize: 9, ValueSize: 2, FailureBits: 3, Hashing: LowRandomness, Seed: seedOf(5)},
	}
}

func eachParams(t *testing.T, test func(t *testing.T, empty *Table)) {
	for name, params := range sampleParams() {
		t.Run(name, func(t *testing.T) { test(t, must(NewTable(params))) })
	}
}

// entryOf has bytes of 0xff in its value, so that sums carry.
func entryOf(table *Table, n, sign int) Entry {
	e := Entry{Key: number(n, table.params.KeySize), Sign: sign}
	if size := table.params.ValueSize; size > 0 {
		e.Value = number(-n-1, size)
	}
	return e
}

func withEntries(empty *Table, numbers ...int) *Table {
	table := empty.Clone()
	for _, n := range numbers {
		e := entryOf(table, n, 1)
		check(table.Insert(e.Key, e.Value))
	}
	return table
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func TestSubtractionListsBothSides(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		common := withEntries(empty, upTo(300)[100:]...)
		rapid.Check(t, func(t *rapid.T) {
			ours, theirs, deleted := common.Clone(), common.Clone(), empty.Clone()
			var want []Entry
			for _, n := range slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.IntRange(0, 99), 0, 12, rapid.ID).Draw(t, "keys"))) {
				e := entryOf(empty, n, -1)
				switch rapid.IntRange(0, 2).Draw(t, "side") {
				case 0:
					check(theirs.Insert(e.Key, e.Value))
				case 1:
					check(deleted.Delete(e.Key, e.Value))
				default:
					check(ours.Insert(e.Key, e.Value))
					e.Sign = 1
				}
				want = append(want, e)
			}
			check(ours.Subtract(theirs))
			check(ours.Add(deleted))
			before := slices.Clone(ours.cells)
			if got, err := ours.ListEntries(); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("got %v, %v, want %v", got, err, want)
			}
			if !slices.Equal(before, ours.cells) {
				t.Fatal("listing changed the table")
			}
		})
	})
}

func TestGet(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		answers := map[Presence]int{}
		for _, held := range []int{0, 1, 12, 40, 200} {
			table := withEntries(empty, upTo(held)...)
			deleted := entryOf(table, held, -1)
			check(table.Delete(deleted.Key, deleted.Value))
			for n := max(0, held-15); n < held+15; n++ {
				want, wantPresence := entryOf(table, n, 1), Found
				if n >= held {
					want.Value, wantPresence = nil, Absent
				}
				value, presence, err := table.Get(want.Key)
				if answers[presence]++; presence == Unknown && held > 1 {
					want.Value, wantPresence = nil, Unknown
				}
				if err != nil || presence != wantPresence || !bytes.Equal(value, want.Value) {
					t.Fatalf("key %d of %d: %x, %v, %v", n, held, value, presence, err)
				}
			}
		}
		if answers[Found] < 5 || answers[Unknown] == 0 && empty.params.Hashing != LowRandomness {
			t.Errorf("the answers were %v", answers)
		}
	})
}

func TestOverCapacityListsOnlyTrueEntries(t *testing.T) {
	empty, partial := must(NewTable(Params{Capacity: 100, KeySize: 4, ValueSize: 3, Seed: seedOf(1)})), 0
	for held := 260; held < 1500; held += 32 {
		table := withEntries(empty, upTo(held)...)
		entries, err := table.ListEntries()
		if !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), "over its capacity") {
			t.Fatalf("%d entries: %v", held, err)
		}
		for _, e := range entries {
			n := int(binary.BigEndian.Uint32(e.Key))
			if partial++; n >= held || !reflect.DeepEqual(e, entryOf(table, n, 1)) {
				t.Fatalf("%d entries: listed %v", held, e)
			}
		}
	}
	if partial == 0 {
		t.Error("nothing was recovered")
	}
}

func TestBadKeysAreReportedAndTheOthersListed(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		bad, otherValue := entryOf(empty, 7, 1), entryOf(empty, 8, 1).Value
		want := []Entry{entryOf(empty, 1, 1), entryOf(empty, 2, 1)}
		expect := func(table *Table, cause string) {
			t.Helper()
			got, err := table.ListEntries()
			if !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), cause) || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %v, %v", cause, got, err)
			}
			if _, presence, _ := table.Get(bad.Key); presence != Unknown {
				t.Errorf("%s: the key is %v", cause, presence)
			}
		}
		twice := withEntries(empty, 1, 2, 7, 7)
		expect(twice, "inserted twice")
		expect(withEntries(empty, append(slices.Repeat([]int{7}, 257), 1, 2)...), "repeated") // its count wraps to 1
		check(twice.Delete(bad.Key, bad.Value))
		if got, err := twice.ListEntries(); err != nil || len(got) != 3 {
			t.Errorf("after one deletion: %v, %v", got, err)
		}
		if otherValue != nil {
			check(twice.Delete(bad.Key, otherValue))
			expect(twice, "different values")
			repeated := withEntries(empty, 1, 2, 7)
			check(repeated.Insert(bad.Key, otherValue))
			expect(repeated, "")
		}
	})
}

func TestForgedCellsEndWithoutRepeats(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		// An entry in only some of its cells would peel back and forth for ever.
		table := withEntries(empty, 5)
		clear(table.coder.cell(table.cells, int(table.coder.at[0])))
		if got, err := table.ListEntries(); !errors.Is(err, ErrIncomplete) || len(got) > 1 {
			t.Errorf("half an entry: %v, %v", got, err)
		}
		random := rand.New(rand.NewPCG(1, 2))
		for i := range table.cells[:50*table.coder.lanes()] {
			table.cells[i] = random.Uint64()<<8 | 1
		}
		if got, err := table.ListEntries(); !errors.Is(err, ErrIncomplete) || len(got) > 1 {
			t.Errorf("noise: %v, %v", got, err)
		}
	})
}

func TestWrongLengthsChangeNothing(t *testing.T) {
	eachParams(t, func(t *testing.T, empty *Table) {
		table, e := empty.Clone(), entryOf(empty, 1, 1)
		_, _, get := table.Get(e.Key[1:])
		for _, err := range []error{get, table.Insert(nil, e.Value), table.Insert(e.Key, append(e.Value, 0)), table.Delete(append(e.Key, 0), e.Value)} {
			if !errors.Is(err, ErrParams) || !slices.Equal(table.cells, empty.cells) {
				t.Errorf("got %v", err)
			}
		}
	})
}

func TestMismatchedTablesAreRefused(t *testing.T) {
	table := withEntries(must(NewTable(Params{Capacity: 5, KeySize: 2})), 1)
	for cause, change := range map[string]func(*Params){
		"seeds":       func(c *Params) { c.Seed = [32]byte{} },
		"layouts":     func(c *Params) { slices.Reverse(c.Layout) },
		"KeySize":     func(c *Params) { c.KeySize++ },
		"ValueSize":   func(c *Params) { c.ValueSize++ },
		"Capacity":    func(c *Params) { c.Capacity++ },
		"FailureBits": func(c *Params) { c.FailureBits++ },
		"Hashing":     func(c *Params) { c.Hashing = Avoiding },
	} {
		params := table.Params()
		change(&params)
		other := withEntries(must(NewTable(params)), 2)
		for _, err := range []error{table.Subtract(other), table.Add(other)} {
			if !errors.Is(err, ErrMismatch) || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: %v", cause, err)
			}
		}
	}
	if got, err := table.ListEntries(); err != nil || len(got) != 1 {
		t.Errorf("afterwards: %v, %v", got, err)
	}
}

func TestBadParamsAreRefused(t *testing.T) {
	for _, c := range []Params{
		{}, {Capacity: 1}, {KeySize: 1}, {Capacity: MaxCapacity + 1, KeySize: 1},
		{Capacity: 1, KeySize: 1, ValueSize: -1}, {Capacity: 1, KeySize: 1, ValueSize: math.MaxInt},
		{Capacity: 1, KeySize: 1, FailureBits: -1}, {Capacity: 1, KeySize: 1, FailureBits: 129},
		{Capacity: 1, KeySize: 1, Hashing: 3}, {Capacity: 1, KeySize: 1, Hashing: Avoiding},
		{Capacity: 1, KeySize: 1, Layout: Layout{0}}, {Capacity: 1, KeySize: 1, Layout: Layout{MaxCells}},
		{Capacity: 2, KeySize: 129, Hashing: LowRandomness}, {Capacity: MaxCapacity, KeySize: 8, Hashing: LowRandomness},
		{Capacity: 2, KeySize: 1, Hashing: LowRandomness, Layout: Layout{9}},
	} {
		if _, err := NewTable(c); !errors.Is(err, ErrParams) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestNilAndZeroTables(t *testing.T) {
	made := must(NewTable(Params{Capacity: 1, KeySize: 1}))
	for _, table := range []*Table{nil, {}} {
		_, _, get := table.Get(nil)
		_, list := table.ListEntries()
		_, marshal := table.MarshalBinary()
		for i, err := range []error{get, list, marshal, table.Insert(nil, nil), table.Add(made), made.Subtract(table)} {
			if !errors.Is(err, ErrParams) {
				t.Errorf("call %d: %v", i, err)
			}
		}
		if table.Clone() != nil || table.FailureLog2() != 0 || table.Params().KeySize != 0 {
			t.Error("a zero table has contents")
		}
	}
}

func TestPlannedTablesStateTheirTarget(t *testing.T) {
	for _, capacity := range []int{1, 2, 50} {
		for _, bits := range []int{1, 40, 128} {
			if got := must(NewTable(Params{Capacity: capacity, KeySize: 8, FailureBits: bits})).FailureLog2(); got > -float64(bits) || got < -float64(bits)-8 {
				t.Errorf("%d entries at %d bits: %v", capacity, bits, got)
			}
		}
	}
}

func TestInsertDoesNotAllocate(t *testing.T) {
	eachParams(t, func(t *testing.T, table *Table) {
		if table.params.Hashing == LowRandomness && testing.Short() {
			t.Skip("under the race detector, the pool inside math/big drops its buffers")
		}
		if allocations := testing.AllocsPerRun(20, func() {
			var key, value [32]byte
			key[2] = 0xff
			check(table.Insert(key[:table.params.KeySize], value[:table.params.ValueSize]))
		}); allocations > 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestLowRandomnessCheckIsTheorem6s(t *testing.T) {
	const n, lgDelta, entryBits = 12, 41, 8 * 11
	params := sampleParams()["low randomness"]
	params.FailureBits = 0
	table := withEntries(must(NewTable(params)), 0xabcdef)
	h := table.coder.hasher.(*powerHasher)
	// p < 2^(entryBits+1), and the theorem's bound grows with p.
	need, _ := big.NewFloat(math.Ldexp(2*16*math.E*n*n*n*lgDelta*math.Log2(lgDelta), entryBits+1+lgDelta)).Int(nil)
	if h.q.Cmp(need) < 0 || !h.q.ProbablyPrime(20) {
		t.Errorf("q = %v, and the theorem needs a prime of at least %v", h.q, need)
	}
	got := new(big.Int)
	for _, digit := range table.coder.entry[table.coder.checkAt/8:] {
		got.Lsh(got, 32).Add(got, new(big.Int).SetUint64(digit))
	}
	if want := new(big.Int).Exp(h.squares.Get()[0], new(big.Int).SetBytes(table.coder.data()), h.q); got.Cmp(want) != 0 {
		t.Errorf("the check is %v, want %v", got, want)
	}
}
