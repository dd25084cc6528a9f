package stacked

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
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
			Compact:     rapid.Bool().Draw(t, "compact"),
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

// All bytes count, the parameters' too, and the check is 64 bits or the default 80.
func TestCompactBytesForEachDifference(t *testing.T) {
	for _, c := range []struct {
		differences, trials int
		most                float64
	}{{10, 500, 73}, {1000, 20, 52}, {100_000, 1, 51}} {
		for _, failureBits := range []int{24, 0} {
			if c.differences > 1000 && (testing.Short() || failureBits == 0) {
				continue
			}
			sent := 0
			for trial := range c.trials {
				remote, local := streamPair(StreamParams{KeySize: 32, FailureBits: failureBits, Seed: seedOf(trial), Compact: true}, c.differences, 5)
				entries, cells, err := reconcile(remote, local)
				if err != nil || !isDifference(entries, c.differences, 32) || remote.CellSize() < 32+1+8 {
					t.Fatalf("%d differences: %d listed, error %v", c.differences, len(entries), err)
				}
				sent += len(must(remote.Params().MarshalBinary())) + cells*len(prefix(remote, 1))
			}
			if mean := float64(sent) / float64(c.trials*c.differences); mean > c.most {
				t.Errorf("%d differences at %d failure bits: %.1f bytes each", c.differences, failureBits, mean)
			}
		}
	}
}

func TestKeptStreamEqualsAFreshOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		params := StreamParams{KeySize: 9, Seed: seedOf(1), Compact: rapid.Bool().Draw(t, "compact")}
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
	if s.set.log.records > 300 {
		t.Errorf("%d records for 100 keys", s.set.log.records)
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

func TestDecodingEndsWithTheStream(t *testing.T) {
	for _, compact := range formats {
		entries, cells, err := reconcile(streamPair(StreamParams{KeySize: 4, Seed: seedOf(1), Length: 110, Compact: compact}, 100, 50))
		if !errors.Is(err, ErrIncomplete) || cells != 110 {
			t.Errorf("%d cells, %v", cells, err)
		}
		signs := map[int]bool{}
		for _, e := range entries {
			signs[e.Sign] = true
		}
		if wrong := wrongEntries(entries, 100); wrong > 0 || !signs[1] || signs[-1] != compact {
			t.Errorf("compact %v: %d wrong keys, and the signs %v", compact, wrong, signs)
		}
	}
}

func TestDecoderRefusesMisuse(t *testing.T) {
	remote, local := streamPair(StreamParams{KeySize: 4}, 10, 0)
	if _, err := NewDecoder(local, must(NewStream(StreamParams{KeySize: 4})).Params()); !errors.Is(err, ErrMismatch) {
		t.Errorf("another seed: %v", err)
	}
	other := remote.Params()
	other.Compact = true
	if _, err := NewDecoder(local, other); !errors.Is(err, ErrMismatch) {
		t.Errorf("another format: %v", err)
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
	errs := []error{s.Insert(nil), s.Delete(make([]byte, 5)), s.Snapshot().Insert(make([]byte, 4))}
	fail := func(_ any, err error) { errs = append(errs, err) }
	for _, c := range []StreamParams{{}, {KeySize: 1, FailureBits: 129}, {KeySize: 1, Length: -1}, {KeySize: MaxEntrySize, Length: 1 << 20}} {
		fail(NewStream(c))
		fail(NewDecoder(s, c))
		fail(c.MarshalBinary())
		fail(nil, c.Within(Limits{}))
	}
	fail(StreamParams{KeySize: 4}.MarshalBinary())
	fail(s.AppendCell(nil, -1))
	fail(s.AppendCell(nil, maxStreamCells))
	for _, zero := range []*Stream{nil, {}} {
		fail(zero.Clone(), zero.Snapshot().Insert(nil))
		fail(nil, zero.Insert(nil))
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
