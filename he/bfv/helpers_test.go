package bfv_test

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A rig is both parties under one key.
type rig struct {
	params bgv.Parameters
	secret *rlwe.SecretKey
	scheme *bfv.Scheme
	client *bfv.Client
	server *bfv.Server
}

// small are insecure parameters with the slots and noise room of the defaults.
var small = bgv.ParametersLiteral{LogN: 10, LogQ: []int{50, 50}, LogP: []int{51}, PlaintextModulus: 786433}

func withModulus(literal bgv.ParametersLiteral, p uint64) bgv.ParametersLiteral {
	literal.PlaintextModulus = p
	return literal
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newRig(literal bgv.ParametersLiteral, packing bfv.Packing) *rig {
	r := &rig{params: must(bgv.NewParametersFromLiteral(literal))}
	r.secret = rlwe.NewKeyGenerator(r.params).GenSecretKeyNew()
	r.scheme = must(bfv.NewScheme(r.params, bfv.Options{Packing: packing, AllowInsecure: literal.LogN < 12}))
	r.client = must(bfv.NewClient(r.scheme, r.secret))
	r.server = must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys())))
	return r
}

// sparse returns count random entries, the first and last index among them.
func (r *rig) sparse(random *rand.Rand, params compress.Params, count int, payloads [][]byte) (entries []compress.Entry) {
	chosen := map[int]bool{}
	for _, index := range []int{params.Length - 1, 0}[:min(count, 2)] {
		chosen[index] = true
	}
	for len(chosen) < count {
		chosen[random.IntN(params.Length)] = true
	}
	for _, index := range slices.Sorted(maps.Keys(chosen)) {
		e := compress.Entry{Index: index, Value: 1}
		if !params.Selector {
			e.Value += random.Uint64N(r.params.PlaintextModulus() - 1)
		}
		if payloads != nil {
			e.Payload = payloads[index]
		}
		entries = append(entries, e)
	}
	return entries
}

// encrypt fills the slots past length with garbage, which must not matter.
func (r *rig) encrypt(length int, entries []compress.Entry) []*rlwe.Ciphertext {
	values := make([]uint64, length)
	for _, e := range entries {
		values[e.Index] = e.Value
	}
	for len(values)%r.params.MaxSlots() != 0 {
		values = append(values, 7)
	}
	return must(r.scheme.Encrypt(r.secret, values))
}

func randomPayloads(random *rand.Rand, count, longest int) [][]byte {
	if longest == 0 {
		return nil
	}
	payloads := make([][]byte, count)
	for i := range payloads {
		payloads[i] = make([]byte, []int{longest, 0, random.IntN(longest + 1)}[i%3])
		for k := range payloads[i] {
			payloads[i][k] = byte(random.Uint32())
		}
	}
	return payloads
}

// open sends a digest over the wire and decompresses it.
func (r *rig) open(digest *compress.Digest) ([]compress.Entry, error) {
	var received compress.Digest
	if err := received.UnmarshalBinary(must(digest.MarshalBinary())); err != nil {
		return nil, err
	}
	return compress.Decompress(r.client, &received)
}

func (r *rig) expect(t *testing.T, digest *compress.Digest, want []compress.Entry) {
	t.Helper()
	got, err := r.open(digest)
	if err != nil {
		t.Fatal(err)
	}
	if len(got)+len(want) > 0 && !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// roundTrip compresses count random entries, and returns the plan that it used.
func (r *rig) roundTrip(t *testing.T, params compress.Params, count int) *compress.Plan {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(params.Length), uint64(count)))
	plan, err := compress.NewPlan(r.server, params)
	if err != nil {
		t.Fatal(err)
	}
	var options compress.Options
	payloads := randomPayloads(random, params.Length, params.PayloadBytes)
	if payloads != nil {
		options.Payloads = compress.NewPayloads(payloads)
	}
	want := r.sparse(random, params, count, payloads)
	digest, err := compress.CompressWith(t.Context(), r.server, plan, r.encrypt(params.Length, want), options)
	if err != nil {
		t.Fatal(err)
	}
	if size := len(must(digest.MarshalBinary())); size != plan.DigestBytes() {
		t.Errorf("the digest has %d bytes, and the plan says %d", size, plan.DigestBytes())
	}
	r.expect(t, digest, want)
	return plan
}
