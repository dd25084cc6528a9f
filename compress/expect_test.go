package compress_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

// digestOf compresses a vector whose entry 3 is 1.
func digestOf(t *testing.T, s he.Server[[]uint64], params compress.Params) *compress.Digest {
	plan := must(compress.NewPlan(s, params))
	blocks := slices.Repeat([][]uint64{{0}}, plan.Ciphertexts())
	blocks[0] = []uint64{0, 0, 0, 1}
	return must(compress.CompressWith(t.Context(), s, plan, blocks, compress.Options{Payloads: compress.NewPayloads(make([][]byte, params.Length))}))
}

func TestAnotherPlanIsRefusedByNameBeforeDecrypting(t *testing.T) {
	s := newClearScheme(257, 1, 8)
	asked := compress.Params{Length: 40, MaxNonZero: 3, Code: compress.Stacked, NoiseBudget: 30, PrivacyBits: 40}
	plan := must(compress.NewPlan(s, asked))
	changes := map[string]func(*compress.Params){
		"Length":       func(p *compress.Params) { p.Length = 39 },
		"MaxNonZero":   func(p *compress.Params) { p.MaxNonZero = 4 },
		"FailureBits":  func(p *compress.Params) { p.FailureBits = 20 },
		"Code":         func(p *compress.Params) { p.Code = compress.Syndrome },
		"Selector":     func(p *compress.Params) { p.Selector = true },
		"MaxValue":     func(p *compress.Params) { p.MaxValue = 9 },
		"PayloadBytes": func(p *compress.Params) { p.PayloadBytes = 1 },
		"NoiseBudget":  func(p *compress.Params) { p.NoiseBudget = 0 },
		"Private":      func(p *compress.Params) { p.PrivacyBits = 0 },
		"PrivacyBits":  func(p *compress.Params) { p.PrivacyBits = 41 },
		"Rows":         func(p *compress.Params) { p.Rows = append(plan.Rows(), 2) },
	}
	s.damage = func(*he.Sums) { t.Error("the digest was decrypted") }
	for field := range reflect.TypeFor[compress.Params]().Fields() { // so that a new one is not forgotten
		if field.Name == "Signed" {
			continue // no field serves it, so package elgamal tests it
		}
		served := asked
		changes[field.Name](&served)
		digest := digestOf(t, s, served)
		for _, err := range []error{errorOf(plan.Decompress(s, digest)), errorOf(plan.Params().Decompress(s, digest))} {
			if !errors.Is(err, compress.ErrMismatch) || !strings.Contains(err.Error(), field.Name) {
				t.Errorf("another %s: got %v", field.Name, err)
			}
		}
	}
}

// A laterScheme is a later release's, which lays the sums out otherwise.
type laterScheme struct{ *clearScheme }

func (s laterScheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	schedule, err := s.clearScheme.Schedule(sketch)
	schedule.Layout = []byte{2}
	return schedule, err
}

func TestParamsTakeAnyPlannersDigest(t *testing.T) {
	s, want := newClearScheme(257, 1, 8), []compress.Entry{{Index: 3, Value: 1}}
	asked := compress.Params{Length: 5, MaxNonZero: 9}
	plan := must(compress.NewPlan(s, asked))
	if got, err := plan.Decompress(s, digestOf(t, s, asked)); err != nil || !sameEntries(got, want) {
		t.Errorf("its own digest: got %v, %v", got, err)
	}
	digests := []*compress.Digest{digestOf(t, laterScheme{s}, asked)}
	wantError(t, "another layout", errorOf(plan.Decompress(s, digests[0])), compress.ErrMismatch)
	for _, code := range codes {
		digests = append(digests, digestOf(t, s, compress.Params{Length: 5, MaxNonZero: 5, FailureBits: 40, Code: code, NoiseBudget: 30}))
	}
	for i, digest := range digests {
		if got, err := asked.Decompress(s, digest); err != nil || !sameEntries(got, want) {
			t.Errorf("digest %d: got %v, %v", i, got, err)
		}
	}
}

func TestASpentBudgetIsNoDefault(t *testing.T) {
	_, err := compress.NewPlan(newClearScheme(257, 1, 8), compress.Params{Length: 5, MaxNonZero: 1, NoiseBudget: -1})
	if !errors.Is(err, compress.ErrNoise) || !errors.Is(err, compress.ErrParams) || !strings.Contains(err.Error(), "spent") {
		t.Errorf("got %v", err)
	}
}

func TestADigestGivesItsPlanBack(t *testing.T) {
	for _, code := range codes {
		b := newBoard(code)
		for _, digest := range []*compress.Digest{b.shard(1, everyPosition...), b.shard(1, 4)} {
			if got := must(digest.Plan(b)); !bytes.Equal(must(got.MarshalBinary()), must(b.plan.MarshalBinary())) {
				t.Errorf("%s: got %+v", code, got.Params())
			}
			later := must(digest.Plan(laterScheme{b.clearScheme}))
			if later.Method() != "" || later.DigestBytes() != b.plan.DigestBytes() || later.FailureLog2() != b.plan.FailureLog2() {
				t.Errorf("%s, in a later release: method %q, %d bytes, 2^%g", code, later.Method(), later.DigestBytes(), later.FailureLog2())
			}
			if got := must(later.Decompress(b, b.shard(2, everyPosition...))); !sameEntries(got, b.want) {
				t.Errorf("%s, in a later release: got %v", code, got)
			}
		}
	}
}
