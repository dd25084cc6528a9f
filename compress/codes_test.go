package compress_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

var codes = []compress.Code{compress.Stacked, compress.Guaranteed, compress.Syndrome, compress.Bucketed, compress.Whole}

func sameEntries(got, want []compress.Entry) bool {
	return len(got)+len(want) == 0 || reflect.DeepEqual(got, want)
}

func TestExactAnswerOrTooMany(t *testing.T) {
	schemes := []*clearScheme{
		newClearScheme(2, 1, 1), newClearScheme(2, 8, 3), newClearScheme(2, 64, 1), newClearScheme(3, 1, 1), newClearScheme(3, 5, 2),
		newClearScheme(17, 1, 8), newClearScheme(257, 1, 16), newClearScheme(786433, 1, 64), newClearScheme(1<<61-1, 1, 1),
	}
	for _, code := range codes {
		t.Run(string(code), rapid.MakeCheck(func(t *rapid.T) {
			s := rapid.SampledFrom(schemes).Filter(func(s *clearScheme) bool {
				return s.locators != nil && (code != compress.Bucketed || s.slots > 8) || code != compress.Syndrome && code != compress.Bucketed
			}).Draw(t, "scheme")
			params := compress.Params{
				Length: rapid.IntRange(1, 400).Draw(t, "n"), MaxNonZero: rapid.IntRange(1, 20).Draw(t, "t"),
				Code: code, Selector: rapid.Bool().Draw(t, "selector"),
				PayloadBytes: rapid.IntRange(0, 12).Draw(t, "payload bytes"),
			}
			largest := s.field.Max()
			if !params.Selector && rapid.Bool().Draw(t, "small values") {
				params.MaxValue = rapid.Uint64Range(1, min(largest, 30)).Draw(t, "largest")
				largest = params.MaxValue
			}
			indices := rapid.SliceOfNDistinct(rapid.IntRange(0, params.Length-1), 0, min(params.Length, 3*params.MaxNonZero), rapid.ID).Draw(t, "indices")
			slices.Sort(indices)
			var want []compress.Entry
			table := make([][]byte, params.Length)
			for _, index := range indices {
				e := compress.Entry{Index: index, Value: 1}
				if !params.Selector {
					e.Value = rapid.Uint64Range(1, largest).Draw(t, "value")
				}
				if params.PayloadBytes > 0 {
					e.Payload = append([]byte{}, rapid.SliceOfN(rapid.Byte(), 0, params.PayloadBytes).Draw(t, "payload")...)
				}
				want, table[index] = append(want, e), e.Payload
			}
			plan := must(compress.NewPlan(s, params))
			options := compress.Options{Seed: seedOf(rapid.IntRange(0, 1<<20).Draw(t, "seed")), Payloads: compress.NewPayloads(table)}
			got, err := compress.Decompress(s, must(compress.CompressWith(t.Context(), s, plan, s.blocks(params.Length, want), options)))
			if overfull := len(want) > params.MaxNonZero && errors.Is(err, compress.ErrTooMany) && got == nil; !overfull && (err != nil || !sameEntries(got, want)) {
				t.Fatalf("got %v, %v; want %v", got, err, want)
			}
			if plan.FailureLog2() > -40 {
				t.Fatalf("the plan fails with probability 2^%g", plan.FailureLog2())
			}
		}))
	}
}

func TestFailureRateIsUnderItsBoundAndNearIt(t *testing.T) {
	trials := 10_000
	if testing.Short() {
		trials = 1000
	}
	s := newClearScheme(786433, 1, 64)
	var want []compress.Entry
	for i := range 10 {
		want = append(want, compress.Entry{Index: 6 * i, Value: uint64(i + 1)})
	}
	for _, failureBits := range []int{2, 4} {
		plan := must(compress.NewPlan(s, compress.Params{Length: 64, MaxNonZero: 10, FailureBits: failureBits, Code: compress.Stacked}))
		failures := 0
		for trial := range trials {
			got, err := compress.Decompress(s, must(compress.CompressWith(t.Context(), s, plan, s.blocks(64, want), compress.Options{Seed: seedOf(trial)})))
			if err != nil {
				failures++
			} else if !sameEntries(got, want) {
				t.Fatalf("trial %d: got %v", trial, got)
			}
		}
		rate, bound := float64(failures)/float64(trials), math.Exp2(plan.FailureLog2())
		t.Logf("κ = %d: %d failures in %d seeds: %.4f, and the bound is %.4f", failureBits, failures, trials, rate, bound)
		// The bound is so nearly tight that sampling error matters.
		if plan.FailureLog2() > -float64(failureBits) || rate > bound+2*math.Sqrt(bound/float64(trials)) || rate < bound/2 {
			t.Errorf("κ = %d: the rate is %.4f, and the bound %.4f", failureBits, rate, bound)
		}
	}
}

// Whoever picks the vector can make its power sums vanish: those of a whole
// block do, up to the number of slots.
func TestCheckSumsCatchAForgedSyndrome(t *testing.T) {
	s := newClearScheme(786433, 1, 64)
	for _, selector := range []bool{false, true} {
		plan := must(compress.NewPlan(s, compress.Params{Length: 128, MaxNonZero: 4, Selector: selector, Code: compress.Syndrome}))
		blocks := [][]uint64{slices.Repeat([]uint64{1}, 64), make([]uint64, 64)}
		s.damage = func(sums *he.Sums) {
			if slices.Max(sums.Parts[0]) != 0 {
				t.Fatal("the forgery does not work")
			}
		}
		if got, err := compress.Decompress(s, must(compress.Compress(t.Context(), s, plan, blocks))); !errors.Is(err, compress.ErrTooMany) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestNoWrongSumGivesAWrongAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, s := range []*clearScheme{newClearScheme(786433, 1, 8), newClearScheme(17, 1, 8)} {
		for _, code := range codes {
			for _, want := range [][]compress.Entry{{{Index: 30, Value: 3}}, {{Index: 1, Value: 2}, {Index: 39, Value: 16}}} {
				table := slices.Repeat([][]byte{[]byte("payload")}, 40)
				for i := range want {
					want[i].Payload = table[0]
				}
				plan := must(compress.NewPlan(s, compress.Params{Length: 40, MaxNonZero: len(want), PayloadBytes: 7, Code: code}))
				digest := must(compress.CompressWith(t.Context(), s, plan, s.blocks(40, want), compress.Options{Payloads: compress.NewPayloads(table)}))
				s.damage = func(sums *he.Sums) {
					part := sums.Parts[random.IntN(len(sums.Parts))]
					at := random.IntN(len(part))
					part[at], sums.Noisy = s.field.Add(part[at], 1), true
				}
				for range 200 {
					if got, err := compress.Decompress(s, digest); !errors.Is(err, compress.ErrNoise) && !sameEntries(got, want) {
						t.Fatalf("%v, %s: got %v, %v", s.field, code, got, err)
					}
				}
			}
		}
	}
}

func TestValuesAboveTheLargest(t *testing.T) {
	s := newClearScheme(257, 1, 8)
	for _, code := range codes {
		for _, params := range []compress.Params{{MaxValue: 9}, {Selector: true}} {
			params.Length, params.MaxNonZero, params.Code = 8, 3, code
			digest := must(compress.Compress(t.Context(), s, must(compress.NewPlan(s, params)), [][]uint64{{0, 1, 10}}))
			want := compress.ErrValueRange
			if params.Selector && code != compress.Stacked && code != compress.Guaranteed {
				want = compress.ErrTooMany // neither half a syndrome nor packed bits can tell
			}
			if _, err := compress.Decompress(s, digest); !errors.Is(err, want) {
				t.Errorf("%+v: got %v, want %v", params, err, want)
			}
		}
	}
}

func TestAutoPicksTheGuaranteedCodeWhereItIsSmallest(t *testing.T) {
	s := newClearScheme(2, 8, 1)
	for _, capacity := range []int{2, 3, 50} {
		size := map[compress.Code]int{}
		for _, code := range []compress.Code{compress.Auto, compress.Stacked, compress.Guaranteed} {
			size[code] = must(compress.NewPlan(s, compress.Params{Length: 100_000, MaxNonZero: capacity, Code: code})).DigestBytes()
		}
		if size[compress.Auto] != min(size[compress.Stacked], size[compress.Guaranteed]) || (size[compress.Guaranteed] < size[compress.Stacked]) != (capacity < 50) {
			t.Errorf("t = %d: %v", capacity, size)
		}
	}
}

func TestBadParams(t *testing.T) {
	s := newClearScheme(2, 8, 1)
	for name, change := range map[string]func(*compress.Params){
		"no length":             func(p *compress.Params) { p.Length = 0 },
		"too long":              func(p *compress.Params) { p.Length = compress.MaxLength + 1 },
		"no capacity":           func(p *compress.Params) { p.MaxNonZero = 0 },
		"too much capacity":     func(p *compress.Params) { p.Length, p.MaxNonZero = 1<<30, compress.MaxCapacity+1 },
		"failure bits":          func(p *compress.Params) { p.FailureBits = 129 },
		"negative payloads":     func(p *compress.Params) { p.PayloadBytes = -1 },
		"too many sums":         func(p *compress.Params) { p.MaxNonZero, p.PayloadBytes = 100, compress.MaxPayloadBytes },
		"unknown code":          func(p *compress.Params) { p.Code = "turbo" },
		"no locators":           func(p *compress.Params) { p.Code = compress.Syndrome },
		"outside the field":     func(p *compress.Params) { p.MaxValue = 256 },
		"selector of values":    func(p *compress.Params) { p.Selector, p.MaxValue = true, 2 },
		"rows that stall":       func(p *compress.Params) { p.Rows = []int{10, 10} },
		"empty rows":            func(p *compress.Params) { p.Rows = []int{} },
		"rows for another code": func(p *compress.Params) { p.Rows, p.Code = []int{9}, compress.Guaranteed },
	} {
		params := compress.Params{Length: 1000, MaxNonZero: 5}
		change(&params)
		if _, err := compress.NewPlan(s, params); !errors.Is(err, compress.ErrParams) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
