package stacked

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func prefix(s *Stream, cells int) (out []byte) {
	for index := range cells {
		out = must(s.AppendCell(out, index))
	}
	return out
}

// isDifference reports whether entries are those of a streamPair.
func isDifference(entries []Entry, differences, keySize int) bool {
	for n, e := range entries {
		if !reflect.DeepEqual(e, Entry{Key: number(n, keySize), Sign: 1 - 2*(n%2)}) {
			return false
		}
	}
	return len(entries) == differences
}

func TestStreamsFindTheDifference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		params := StreamParams{
			KeySize:     rapid.IntRange(2, 40).Draw(t, "key size"),
			FailureBits: rapid.SampledFrom([]int{0, 128}).Draw(t, "bits"),
			Length:      rapid.SampledFrom([]int{0, 511, 600}).Draw(t, "length"),
			Seed:        seedOf(rapid.Int().Draw(t, "seed")),
		}
		differences := rapid.IntRange(0, 100).Draw(t, "differences")
		entries, cells, err := reconcile(streamPair(params, differences, rapid.IntRange(0, 300).Draw(t, "shared")))
		if err != nil || !isDifference(entries, differences, params.KeySize) || differences < 2 && cells != 1 {
			t.Fatalf("got %v from %d cells, error %v", entries, cells, err)
		}
	})
}

func TestCellsForEachDifference(t *testing.T) {
	sizes := []int{1000, 1200, 1450, 1700, 20_000}
	if testing.Short() {
		sizes = sizes[:1]
	}
	for _, differences := range sizes {
		cells, trials := 0, 30_000/differences
		for trial := range trials {
			entries, used, err := reconcile(streamPair(StreamParams{KeySize: 4, Seed: seedOf(trial)}, differences, 0))
			if cells += used; err != nil || !isDifference(entries, differences, 4) {
				t.Fatalf("%d differences: %d listed, error %v", differences, len(entries), err)
			}
		}
		if mean := float64(cells) / float64(trials*differences); mean > 1.39 {
			t.Errorf("%d differences: %.3f cells each", differences, mean)
		}
	}
}

func TestKeptStreamEqualsAFreshOne(t *testing.T) {
	params := StreamParams{KeySize: 9, Seed: seedOf(1)}
	rapid.Check(t, func(t *rapid.T) {
		kept, counts := must(NewStream(params)), map[int]int{}
		for _, step := range rapid.SliceOfN(rapid.IntRange(-12, 12), 60, 200).Draw(t, "steps") {
			key := number(-step*step, 9)
			switch {
			case step > 0:
				check(kept.Insert(key))
				counts[step]++
			case step < 0:
				check(kept.Delete(key))
				counts[-step]--
			default:
				must(kept.AppendCell(nil, rapid.IntRange(0, 40).Draw(t, "cell")))
				old := kept
				kept = kept.Clone()
				check(old.Insert(key))
			}
		}
		finite := params
		finite.Length = 2100
		fresh := must(NewStream(finite))
		for n, count := range counts {
			for range max(count, -count) {
				check(fresh.update(number(-n*n, 9), count))
			}
		}
		if !bytes.Equal(prefix(kept, finite.Length), prefix(fresh, finite.Length)) {
			t.Fatal("the cells differ")
		}
	})
}

func TestDeletedKeysFreeTheirMemory(t *testing.T) {
	s := must(NewStream(StreamParams{KeySize: 4}))
	for n := range 10_000 {
		if check(s.Insert(number(n, 4))); n >= 100 {
			check(s.Delete(number(n-100, 4)))
		}
	}
	if s.log.records > 300 {
		t.Errorf("%d records for 100 keys", s.log.records)
	}
}

func TestStreamWithALengthDoesNotAllocate(t *testing.T) {
	s := must(NewStream(StreamParams{KeySize: 64, Length: 1000}))
	if allocations := testing.AllocsPerRun(1, func() {
		for n := range 1000 {
			var key [64]byte
			check(s.Insert(putNumber(key[:], n)))
		}
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestDecodingEndsWhenMoreCellsWouldNotHelp(t *testing.T) {
	params := StreamParams{KeySize: 4, Seed: seedOf(1)}
	remote, local := streamPair(params, 50, 50)
	check(errors.Join(remote.Insert(number(999, 4)), remote.Insert(number(999, 4))))
	entries, cells, err := reconcile(remote, local)
	if !errors.Is(err, ErrIncomplete) || !strings.Contains(err.Error(), "twice") || !isDifference(entries, 50, 4) || cells > 1<<13 {
		t.Errorf("a key twice: %d keys from %d cells, %v", len(entries), cells, err)
	}
	params.Length = 40
	if _, cells, err := reconcile(streamPair(params, 50, 0)); !errors.Is(err, ErrIncomplete) || cells != 40 {
		t.Errorf("a short stream: %d cells, %v", cells, err)
	}
}

func TestAlteredCellsNeverGiveAWrongList(t *testing.T) {
	remote, local := streamPair(StreamParams{KeySize: 4, Seed: seedOf(2)}, 10, 10)
	_, needed, _ := reconcile(remote, local)
	for altered := range needed {
		d, done, err := must(NewDecoder(local, remote.Params())), false, error(nil)
		for index := 0; !done && err == nil; index++ {
			cell := must(remote.AppendCell(nil, index))
			if index == altered {
				cell[altered%len(cell)] ^= 0x10
			}
			done, err = d.Add(cell)
		}
		if _, listErr := d.ListEntries(); !errors.Is(err, ErrCorrupt) && !errors.Is(err, ErrIncomplete) || !errors.Is(listErr, err) {
			t.Errorf("cell %d: %v, then %v", altered, err, listErr)
		}
	}
}

func TestDecoderRefusesMisuse(t *testing.T) {
	remote, local := streamPair(StreamParams{KeySize: 4}, 10, 0)
	if _, err := NewDecoder(local, must(NewStream(StreamParams{KeySize: 4})).Params()); !errors.Is(err, ErrMismatch) {
		t.Errorf("another seed: %v", err)
	}
	d, first := must(NewDecoder(local, remote.Params())), prefix(remote, 1)
	if _, err := d.Add(first[1:]); !errors.Is(err, ErrCorrupt) {
		t.Errorf("a short cell: %v", err)
	}
	if done, err := d.Add(first); done || err != nil {
		t.Errorf("the right cell after it: %v, %v", done, err)
	}
	if _, err := d.ListEntries(); !errors.Is(err, ErrIncomplete) {
		t.Errorf("listing early: %v", err)
	}
	check(local.Insert(number(99, 4)))
	if _, err := d.Add(first); !errors.Is(err, ErrMismatch) {
		t.Errorf("a changed set: %v", err)
	}
}

func TestStreamsRefuseBadInput(t *testing.T) {
	s := must(NewStream(StreamParams{KeySize: 4}))
	errs := []error{s.Insert(nil), s.Delete(make([]byte, 5))}
	fail := func(_ any, err error) { errs = append(errs, err) }
	for _, c := range []StreamParams{{}, {KeySize: 1, FailureBits: 129}, {KeySize: 1, Length: -1}, {KeySize: MaxEntrySize, Length: 1 << 20}} {
		fail(NewStream(c))
		fail(NewDecoder(s, c))
		fail(c.MarshalBinary())
	}
	fail(StreamParams{KeySize: 4}.MarshalBinary())
	fail(s.AppendCell(nil, -1))
	fail(s.AppendCell(nil, maxStreamCells))
	for _, zero := range []*Stream{nil, {}} {
		fail(zero.Clone(), zero.Insert(nil))
		fail(zero.AppendCell(nil, zero.CellSize()))
		fail(zero.MarshalBinary())
		fail(NewDecoder(zero, zero.Params()))
	}
	for _, zero := range []*Decoder{nil, {}} {
		fail(zero.Add(nil))
		fail(zero.ListEntries())
	}
	errs = append(errs, (*Stream)(nil).UnmarshalBinary(nil), (*StreamParams)(nil).UnmarshalBinary(nil), (*Table)(nil).UnmarshalBinary(nil))
	if at := slices.IndexFunc(errs, func(err error) bool { return !errors.Is(err, ErrParams) }); at >= 0 {
		t.Errorf("call %d: %v", at, errs[at])
	}
}
