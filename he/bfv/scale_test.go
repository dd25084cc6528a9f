package bfv_test

import (
	"bytes"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

func TestThousandShards(t *testing.T) {
	shards, literal := 1000, small
	if literal.LogN = 12; testing.Short() {
		shards = 20
	}
	literal.LogP = nil
	r, random := newRig(literal, bfv.EntryPerSlot), rand.New(rand.NewPCG(11, 12))
	params := compress.Params{Length: shards * r.params.MaxSlots(), MaxNonZero: 4, FailureBits: 128}
	plan, want := must(compress.NewPlan(r.scheme, params)), r.sparse(random, params, 4, nil)
	var digests []*compress.Digest
	for position, ct := range r.encrypt(params.Length, want) {
		stream := must(compress.NewStream(r.server, plan, compress.Options{Seed: &[32]byte{1}}))
		if err := stream.Add(t.Context(), position, ct); err != nil {
			t.Fatal(err)
		}
		received := new(compress.Digest)
		if err := received.UnmarshalBinary(must(must(stream.Digest(t.Context())).MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		digests = append(digests, received)
	}
	for len(digests) > 1 { // a random tree
		random.Shuffle(len(digests), func(i, j int) { digests[i], digests[j] = digests[j], digests[i] })
		count := min(len(digests), 2+random.IntN(9))
		digests = append(digests[count:], must(compress.Merge(r.scheme, digests[:count]...)))
	}
	r.expect(t, digests[0], want)
	if size := len(must(digests[0].MarshalBinary())); size != plan.DigestBytes() {
		t.Errorf("the merged digest has %d bytes, and the plan says %d", size, plan.DigestBytes())
	}
}

func TestPreparedPayloadsServeManyRecipients(t *testing.T) {
	params, random := compress.Params{Length: 2500, MaxNonZero: 8, Selector: true, PayloadBytes: 200}, rand.New(rand.NewPCG(13, 14))
	table, scheme := randomPayloads(random, params.Length, params.PayloadBytes), newRig(small, 0).scheme
	prepared := must(compress.PreparePayloads(t.Context(), scheme, must(compress.NewPlan(scheme, params)), table))

	var recipients sync.WaitGroup
	for _, params.Code = range []compress.Code{compress.Auto, compress.Auto, compress.Stacked} {
		r, plan := newRig(small, 0), must(compress.NewPlan(scheme, params))
		want := r.sparse(random, params, 8, table)
		recipients.Go(func() {
			t.Run(string(plan.Code()), func(t *testing.T) {
				ciphertexts, seed := r.encrypt(2500, want), &[32]byte{2}
				fast := must(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, compress.Options{Seed: seed, Payloads: prepared}))
				r.expect(t, fast, want)
				plain := must(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, compress.Options{Seed: seed, Payloads: compress.NewPayloads(table), Threads: 1}))
				r.expect(t, plain, want)
				threaded := must(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, compress.Options{Seed: seed, Payloads: compress.NewPayloads(table)}))
				if !bytes.Equal(must(threaded.MarshalBinary()), must(plain.MarshalBinary())) {
					t.Error("the number of threads changed the digest")
				}
			})
		})
	}
	recipients.Wait()
}

// The sizes in docs/performance.md are exact, so they need no benchmark.
func TestDigestSizes(t *testing.T) {
	schemes := map[int]*bfv.Scheme{}
	for _, logN := range []int{13, 16} {
		params := must(bfv.DefaultParameters(bfv.Defaults{LogN: logN}))
		schemes[logN] = must(bfv.NewScheme(params, bfv.Options{}))
	}
	for _, c := range []struct {
		logN, most int
		params     compress.Params
	}{
		{13, 8_000, compress.Params{Length: 1 << 19}},
		{16, 8_000, compress.Params{Length: 1 << 16, Selector: true}},
		{13, 105_000, compress.Params{Length: 1 << 16, Selector: true, PayloadBytes: 612}},
		{16, 105_000, compress.Params{Length: 1 << 16, Selector: true, PayloadBytes: 612}},
		{13, 11_000, compress.Params{Length: 1 << 16, Code: compress.Stacked}},
	} {
		c.params.MaxNonZero = 50
		if plan := must(compress.NewPlan(schemes[c.logN], c.params)); plan.DigestBytes() > c.most || plan.FailureLog2() > -40 {
			t.Errorf("%+v: %d bytes, failure 2^%.2f", c, plan.DigestBytes(), plan.FailureLog2())
		}
	}
}

// Seeds stand for the uniform halves of the keys, and residues take 50 bits.
func TestKeySizes(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	for _, logN := range []int{13, 16} {
		r, n := newRig(must(bfv.DefaultParameters(bfv.Defaults{LogN: logN})).ParametersLiteral(), 0), 1<<logN
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 1, MaxNonZero: 1}))
		few := len(must(must(r.client.NewEvaluationKeys(plan)).MarshalBinary()))
		all := len(must(must(r.client.NewEvaluationKeys()).MarshalBinary()))
		t.Logf("N = %d: %.1f MB, and %.1f MB with the rotation and sharing keys", n, float64(few)/1e6, float64(all)/1e6)
		if header := few - 5*(n+11*2048)*50/8; header < 0 || header > 200 || all-few != (2*2*3*n+8*4*8*2048)*50/8 {
			t.Errorf("N = %d: %d and %d bytes", n, few, all)
		}
	}
}
