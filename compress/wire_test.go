package compress_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

var everyPosition = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}

func TestDamagedDigestsAreRefused(t *testing.T) {
	data := must(newBoard(compress.Syndrome).shard(1, everyPosition...).MarshalBinary())
	for at := range data {
		wantError(t, "truncated", new(compress.Digest).UnmarshalBinary(data[:at]), wire.ErrTruncated)
		altered := slices.Clone(data)
		altered[at] ^= 1 << (at % 8)
		wantError(t, "altered", new(compress.Digest).UnmarshalBinary(altered), compress.ErrCorrupt)
	}
	wantError(t, "extended", new(compress.Digest).UnmarshalBinary(append(data, 0)), compress.ErrCorrupt)
	wantError(t, "as a plan", new(compress.Plan).UnmarshalBinary(data), compress.ErrCorrupt)
	wantError(t, "newer", new(compress.Digest).UnmarshalBinary(wire.Format{Magic: "WNDG", Version: 2}.Seal(nil)), compress.ErrVersion)
}

func TestAStoredPlanMakesTheSameDigest(t *testing.T) {
	for _, code := range codes {
		b, stored := newBoard(code), new(compress.Plan)
		if err := stored.UnmarshalBinary(must(b.plan.MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		want := must(b.shard(1, everyPosition...).MarshalBinary())
		if stored.FailureLog2() != b.plan.FailureLog2() || stored.Cells() != b.plan.Cells() || stored.DigestBytes() != len(want) {
			t.Errorf("%s: the figures changed", code)
		}
		if b.plan = stored; !bytes.Equal(must(b.shard(1, everyPosition...).MarshalBinary()), want) {
			t.Errorf("%s: a different digest", code)
		}
	}
}

func TestAStoredPlanNeedsAProbability(t *testing.T) {
	plan := newBoard(compress.Stacked).plan
	float := func(x float64) []byte { return binary.AppendUvarint(nil, math.Float64bits(x)) }
	start := bytes.TrimSuffix(bodyOf(must(plan.MarshalBinary())), float(plan.FailureLog2()))
	for bound, want := range map[float64]error{math.NaN(): compress.ErrCorrupt, 0.5: compress.ErrCorrupt, math.Inf(1): compress.ErrCorrupt, -50: nil} {
		data := wire.Format{Magic: "WNPL", Version: 1}.Seal(slices.Concat(start, float(bound)))
		if err := new(compress.Plan).UnmarshalBinary(data); !errors.Is(err, want) {
			t.Errorf("a bound of 2^%v: got %v, want %v", bound, err, want)
		}
	}
}

func TestAStoredMatrixMustListMaxNonZero(t *testing.T) {
	plan := must(compress.NewPlan(newClearScheme(257, 1, 8), compress.Params{Length: 80, MaxNonZero: 3, Code: compress.Guaranteed}))
	recipe := func(list int) []byte {
		return wire.AppendBlob(nil, must(must(guaranteed.NewMatrix(guaranteed.Params{Universe: 80, List: list})).MarshalBinary()))
	}
	body := bytes.Replace(bodyOf(must(plan.MarshalBinary())), recipe(3), recipe(2), 1)
	err := new(compress.Plan).UnmarshalBinary(wire.Format{Magic: "WNPL", Version: 1}.Seal(body))
	if !errors.Is(err, compress.ErrCorrupt) || !strings.Contains(err.Error(), "lists 2 entries") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyNewCodesNeedTheNewVersion(t *testing.T) {
	for i, code := range codes {
		b, want := newBoard(code), []byte{1, 1, 1, 3, 3}[i]
		for _, data := range [][]byte{must(b.plan.MarshalBinary()), must(b.shard(1, 0).MarshalBinary())} {
			if got := data[wire.MagicSize]; got != want {
				t.Errorf("%s: %s has version %d", code, data[:wire.MagicSize], got)
			}
		}
	}
	body := bodyOf(must(newBoard(compress.Whole).plan.MarshalBinary()))
	wantError(t, "a new code in version 1", new(compress.Plan).UnmarshalBinary(wire.Format{Magic: "WNPL", Version: 1}.Seal(body)), compress.ErrCorrupt)
}

func TestAFieldRefusesSigned(t *testing.T) {
	_, err := compress.NewPlan(newClearScheme(257, 1, 8), compress.Params{Length: 40, MaxNonZero: 3, Signed: true})
	if !errors.Is(err, compress.ErrParams) || !strings.Contains(err.Error(), "Signed is for ElGamal") {
		t.Errorf("got %v", err)
	}
}

func TestAStoredPlanStaysPrivate(t *testing.T) {
	params, stored := compress.Params{Length: 9, MaxNonZero: 2, Code: compress.Stacked, Private: true}, new(compress.Plan)
	if err := stored.UnmarshalBinary(must(must(compress.NewPlan(newClearScheme(257, 1, 8), params)).MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	if got := stored.Params(); !got.Private || got.PrivacyBits != 40 || stored.DistanceLog2() > -40 {
		t.Errorf("got %+v, at a distance of 2^%v", got, stored.DistanceLog2())
	}
	wantError(t, "a scheme that knows nothing of privacy", errorOf(compress.NewPlan(earlierScheme{newClearScheme(257, 1, 8)}, params)), compress.ErrParams)
}

type earlierScheme struct{ *clearScheme }

func (s earlierScheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	schedule, err := s.clearScheme.Schedule(sketch)
	schedule.DistanceLog2 = 0
	return schedule, err
}

func bodyOf(sealed []byte) []byte { return sealed[wire.HeaderSize : len(sealed)-wire.ChecksumSize] }

func FuzzDigest(f *testing.F) {
	for _, code := range codes {
		f.Add(bodyOf(must(newBoard(code).shard(1, everyPosition...).MarshalBinary())))
		f.Add(bodyOf(must(newBoard(code).shard(1, 2, 3, 7).MarshalBinary())))
	}
	s := newClearScheme(257, 1, 8)
	f.Fuzz(func(t *testing.T, body []byte) {
		data, digest := wire.Format{Magic: "WNDG", Version: 3}.Seal(body), new(compress.Digest)
		if digest.UnmarshalBinary(data) != nil {
			return
		}
		if !bytes.Equal(must(digest.MarshalBinary()), data) {
			t.Fatal("the digest has two encodings")
		}
		if merged, err := compress.Merge(s, digest); err == nil && !slices.Equal(merged.Missing(), digest.Missing()) {
			t.Fatal("merging one digest changed its cover")
		}
		if plan, err := digest.Plan(s); err == nil && !(plan.FailureLog2() <= 0) {
			t.Fatalf("its plan fails with probability 2^%v", plan.FailureLog2())
		}
		if entries, err := compress.Decompress(s, digest); err != nil && entries != nil {
			t.Fatalf("got %v with %v", entries, err)
		}
	})
}

func FuzzPlan(f *testing.F) {
	for _, code := range codes {
		f.Add(bodyOf(must(newBoard(code).plan.MarshalBinary())))
	}
	s := newClearScheme(257, 1, 8)
	f.Fuzz(func(t *testing.T, body []byte) {
		data, plan := wire.Format{Magic: "WNPL", Version: 3}.Seal(body), new(compress.Plan)
		if plan.UnmarshalBinary(data) != nil {
			return
		}
		if !bytes.Equal(must(plan.MarshalBinary()), data) {
			t.Fatal("the plan has two encodings")
		}
		if sketch, err := plan.Sketch(s); err == nil && (sketch.Length < 1 || len(sketch.Parts) == 0) {
			t.Fatalf("an empty sketch: %+v", sketch)
		}
	})
}
