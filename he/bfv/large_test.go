package bfv_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// inShards streams the even ciphertexts backwards, and merges in the odd ones.
func (r *rig) inShards(t *testing.T, plan *compress.Plan, ciphertexts []*rlwe.Ciphertext, options compress.Options) *compress.Digest {
	t.Helper()
	options.Seed = &[32]byte{7}
	var shards []*compress.Digest
	for parity := range 2 {
		stream := must(compress.NewStream(r.server, plan, options))
		for position, ct := range slices.Backward(ciphertexts) {
			if position%2 != parity {
				continue
			}
			if err := stream.Add(t.Context(), position, ct); err != nil {
				t.Fatal(err)
			}
		}
		shards = append(shards, must(stream.Digest(t.Context())))
	}
	return must(compress.Merge(r.scheme, shards...))
}

func TestBucketsAndTheWholeOnTheirWorstVectors(t *testing.T) {
	const slots, blocks = 1024, 16
	r := newRig(small, bfv.EntryPerSlot)
	payloads := randomPayloads(rand.New(rand.NewPCG(1, 1)), slots*blocks, 3)
	for _, c := range []struct {
		name                 string
		first, stride, count int
		params               compress.Params
	}{
		{"one full ciphertext", 3 * slots, 1, slots, compress.Params{}},
		{"one slot of every ciphertext", 5, slots, blocks, compress.Params{PayloadBytes: 3}},
		{"a stride of a power of two", 0, 16, slots, compress.Params{Selector: true}},
		{"a stride of half the slots", 511, slots / 2, 2 * blocks, compress.Params{Selector: true, PayloadBytes: 3}},
		{"small values at an odd stride", 2, 33, 400, compress.Params{MaxValue: 90}},
	} {
		var want []compress.Entry
		var options compress.Options
		for i := range c.count {
			e := compress.Entry{Index: c.first + i*c.stride, Value: 1}
			if !c.params.Selector {
				e.Value += uint64(i % 90)
			}
			if c.params.PayloadBytes > 0 {
				e.Payload, options.Payloads = payloads[e.Index], compress.NewPayloads(payloads)
			}
			want = append(want, e)
		}
		c.params.Length, c.params.MaxNonZero = slots*blocks, c.count
		for _, c.params.Code = range []compress.Code{compress.Bucketed, compress.Whole} {
			t.Run(c.name+", "+string(c.params.Code), func(t *testing.T) {
				r.expect(t, r.inShards(t, must(compress.NewPlan(r.scheme, c.params)), r.encrypt(c.params.Length, want), options), want)
			})
		}
	}
}

func TestBucketsNeedNoRotationKeysAndLittleBudget(t *testing.T) {
	r := newRig(small, bfv.EntryPerSlot)
	params := compress.Params{Length: 3000, MaxNonZero: 300, Code: compress.Bucketed}
	if needs := must(r.scheme.Needs(must(compress.NewPlan(r.scheme, params)))); !needs.RotationKeys {
		t.Fatal("the plan does not rotate")
	}
	other := must(compress.NewPlan(r.scheme, compress.Params{Length: 3000, MaxNonZero: 5}))
	r.server = must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys(other))))
	r.roundTrip(t, params, 300)
	params.NoiseBudget = 35
	if plan := r.roundTrip(t, params, 300); plan.NoiseBudget() > 35 {
		t.Errorf("the plan spends %d bits", plan.NoiseBudget())
	}
}

func TestSizesAtTheUsualParameters(t *testing.T) {
	newScheme := func(logN int, packing bfv.Packing) *bfv.Scheme {
		return must(bfv.NewScheme(must(bfv.DefaultParameters(bfv.Defaults{LogN: logN, PlaintextModulus: 786433})), bfv.Options{Packing: packing}))
	}
	size := func(scheme *bfv.Scheme, params compress.Params) int {
		return must(compress.NewPlan(scheme, params)).DigestBytes()
	}
	usual, records := newScheme(13, bfv.EntryPerSlot), newScheme(13, bfv.RecordInSlots)
	for _, scheme := range []*bfv.Scheme{usual, newScheme(16, bfv.EntryPerSlot)} {
		if bytes := size(scheme, compress.Params{Length: 65536, MaxNonZero: 50, Selector: true, PayloadBytes: 612}); bytes > 43_000 {
			t.Errorf("50 payloads of 612 bytes take %d", bytes)
		}
	}
	secret := rlwe.NewKeyGenerator(usual.Parameters()).GenSecretKeyNew()
	if keys := must(must(must(bfv.NewClient(usual, secret)).NewEvaluationKeys()).MarshalBinary()); len(keys) > 5_000_000 {
		t.Errorf("the keys take %d bytes", len(keys))
	}
	ciphertext := must(records.MarshalCiphertext(bgv.NewCiphertext(records.Parameters(), 1, 0)))
	if bytes := size(records, compress.Params{Length: 8, MaxNonZero: 2}); bytes > 8*len(ciphertext)/2 {
		t.Errorf("eight records of %d bytes take %d", len(ciphertext), bytes)
	}
	for _, params := range []compress.Params{{Length: 100, MaxNonZero: 90}, {Length: 20_000, MaxNonZero: 3000, Selector: true}, {Length: 1 << 16, MaxNonZero: 30_000}} {
		auto := size(usual, params)
		if params.Code = compress.Whole; auto > size(usual, params) {
			t.Errorf("%+v: Auto takes %d bytes", params, auto)
		}
	}
}

func TestWholeRecords(t *testing.T) {
	r := newRig(small, bfv.RecordInSlots)
	for _, largest := range []uint64{0, 900, 4} {
		values := make([]uint64, 8*1024)
		values[1024], values[8*1024-1] = 4, 3
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 8, MaxNonZero: 2, MaxValue: largest, Code: compress.Whole}))
		want := []compress.Entry{{Index: 1, Record: values[1024:2048]}, {Index: 7, Record: values[7*1024:]}}
		r.expect(t, r.inShards(t, plan, must(r.scheme.Encrypt(r.secret, values)), compress.Options{}), want)
	}
}

func TestAKeptTableServesALongerVector(t *testing.T) {
	r, ctx, random := newRig(small, bfv.EntryPerSlot), t.Context(), rand.New(rand.NewPCG(2, 2))
	params := compress.Params{Length: 1500, MaxNonZero: 20, Selector: true, PayloadBytes: 400}
	table := randomPayloads(random, 2100, 20)
	prepared := must(compress.PreparePayloads(ctx, r.scheme, must(compress.NewPlan(r.scheme, params)), table[:1500]))
	var file bytes.Buffer
	if must(prepared.WriteTo(&file)) < 2*8*1024 {
		t.Fatal("nothing was encoded")
	}
	table[0] = bytes.Repeat([]byte("long"), 100)
	loaded := must(must(must(compress.ReadPayloads(ctx, r.server, &file)).With(ctx, map[int][]byte{0: table[0]})).Append(ctx, table[1500:]...))
	params.Length = loaded.Len()
	want := r.sparse(random, params, 20, table)
	r.expect(t, r.inShards(t, must(compress.NewPlan(r.scheme, params)), r.encrypt(params.Length, want), compress.Options{Payloads: loaded}), want)
}

func TestProgressMovesInSmallSteps(t *testing.T) {
	r := newRig(small, bfv.EntryPerSlot)
	for _, params := range []compress.Params{
		{MaxNonZero: 600, Code: compress.Syndrome}, {MaxNonZero: 600, Code: compress.Bucketed}, {MaxNonZero: 600, Code: compress.Stacked},
	} {
		params.Length = 4096
		var last, longest float64
		must(compress.CompressWith(t.Context(), r.server, must(compress.NewPlan(r.scheme, params)), r.encrypt(4096, nil), compress.Options{Progress: func(done float64) {
			if done < last {
				t.Errorf("%s: back from %v to %v", params.Code, last, done)
			}
			last, longest = done, max(longest, done-last)
		}}))
		if last != 4 || longest > 0.1*4 {
			t.Errorf("%s: it ends at %v of 4, with a step of %v", params.Code, last, longest)
		}
	}
}
