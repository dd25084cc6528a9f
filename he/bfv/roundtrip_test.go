package bfv_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	lattigobfv "github.com/tuneinsight/lattigo/v5/schemes/bfv"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
	"pgregory.net/rapid"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/stacked"
)

func TestMain(m *testing.M) { testseed.Main(m) }

var codes = []compress.Code{compress.Stacked, compress.Syndrome, compress.Guaranteed}

func TestShapes(t *testing.T) {
	r := newRig(small, bfv.EntryPerSlot)
	for _, c := range []struct {
		name   string
		params compress.Params
		count  int
	}{
		{"one entry", compress.Params{Length: 1, MaxNonZero: 1}, 1},
		{"t = 1", compress.Params{Length: 3000, MaxNonZero: 1}, 1},
		{"all zero", compress.Params{Length: 2048, MaxNonZero: 3}, 0},
		{"t above n", compress.Params{Length: 5, MaxNonZero: 9}, 5},
		{"one block", compress.Params{Length: 1024, MaxNonZero: 20}, 20},
		{"part of a block", compress.Params{Length: 700, MaxNonZero: 4}, 3},
		{"selector", compress.Params{Length: 3000, MaxNonZero: 4, Selector: true}, 4},
		{"payloads", compress.Params{Length: 2500, MaxNonZero: 4, PayloadBytes: 150}, 4},
		{"payloads of one block", compress.Params{Length: 1000, MaxNonZero: 3, PayloadBytes: 150, Selector: true}, 2},
		{"payloads of no entry", compress.Params{Length: 100, MaxNonZero: 2, PayloadBytes: 1}, 0},
		{"one multiplication", compress.Params{Length: 2500, MaxNonZero: 3, PayloadBytes: 9, NoiseBudget: 34}, 3},
		{"128 failure bits", compress.Params{Length: 2000, MaxNonZero: 3, PayloadBytes: 9, FailureBits: 128}, 3},
		{"several batches", compress.Params{Length: 600_000, MaxNonZero: 1}, 1},
	} {
		for _, c.params.Code = range codes {
			if testing.Short() && c.params.Length > 3000 {
				continue
			}
			t.Run(c.name+"/"+string(c.params.Code), func(t *testing.T) { r.roundTrip(t, c.params, c.count) })
		}
	}
}

func TestRandomPlans(t *testing.T) {
	if testing.Short() {
		t.Skip("TestShapes covers the same paths")
	}
	rigs := []*rig{newRig(small, bfv.EntryPerSlot), newRig(withModulus(small, 12289), bfv.EntryPerSlot)}
	rapid.Check(t, func(rt *rapid.T) {
		params := compress.Params{
			Length: rapid.IntRange(1, 14000).Draw(rt, "n"), MaxNonZero: rapid.IntRange(1, 8).Draw(rt, "t"),
			Code: rapid.SampledFrom(append(codes, compress.Auto)).Draw(rt, "code"), Selector: rapid.Bool().Draw(rt, "selector"),
			PayloadBytes: rapid.SampledFrom([]int{0, 0, 1, 20}).Draw(rt, "payload"),
		}
		count := rapid.IntRange(0, min(params.Length, params.MaxNonZero)).Draw(rt, "count")
		rigs[rapid.IntRange(0, 1).Draw(rt, "rig")].roundTrip(t, params, count)
	})
}

func TestParameterSets(t *testing.T) {
	for name, literal := range map[string]bgv.ParametersLiteral{
		"degree 2^12, no special prime": {LogN: 12, LogQ: []int{54, 54}, PlaintextModulus: 65537},
		"61-bit primes":                 {LogN: 13, Q: []uint64{0x1fffffffffe00001, 0x1fffffffffc80001}, LogP: []int{61}, PlaintextModulus: 786433},
		"many small primes":             {LogN: 13, LogQ: []int{30, 28, 28, 28, 28}, LogP: []int{31}, PlaintextModulus: 65537},
		"Gaussian secret":               {LogN: 13, LogQ: []int{55, 55}, PlaintextModulus: 786433, Xs: ring.DiscreteGaussian{Sigma: 3.2, Bound: 19.2}},
		"32-bit plaintexts":             {LogN: 13, LogQ: []int{50, 50, 50}, PlaintextModulus: 0xfff00001},
		"60-bit plaintexts":             {LogN: 11, LogQ: []int{60, 60, 60, 60}, PlaintextModulus: 0x7ffffffffcc0001},
		"degree 2^14":                   {LogN: 14, LogQ: []int{60, 45}, PlaintextModulus: 786433},
		"degree 2^15":                   {LogN: 15, LogQ: []int{60, 45}, PlaintextModulus: 65537},
		"degree 2^16, half the slots":   {LogN: 16, LogQ: []int{50, 50}, PlaintextModulus: 65537},
		"8 slots":                       {LogN: 12, LogQ: []int{45}, PlaintextModulus: 17},
		"128 slots":                     {LogN: 12, LogQ: []int{54}, PlaintextModulus: 257},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && literal.LogN > 12 {
				t.Skip("large")
			}
			t.Parallel()
			r := newRig(literal, bfv.EntryPerSlot)
			slots := r.params.MaxSlots()
			r.roundTrip(t, compress.Params{Length: slots, MaxNonZero: 3, Code: compress.Syndrome}, 3)
			r.roundTrip(t, compress.Params{Length: slots + 5, MaxNonZero: 5, PayloadBytes: 20, Code: compress.Syndrome}, 5)
			r.roundTrip(t, compress.Params{Length: slots + 5, MaxNonZero: 2, FailureBits: 24, Code: compress.Stacked}, 2)
		})
	}
}

func TestVectorsLongerThanTheField(t *testing.T) {
	for _, c := range []struct {
		p         uint64
		length, t int
	}{{17, 16, 3}, {17, 17, 3}, {17, 150, 20}, {257, 1000, 6}, {12289, 12288, 6}, {12289, 40000, 6}, {65537, 1 << 17, 6}} {
		r := newRig(withModulus(small, c.p), bfv.EntryPerSlot)
		for _, selector := range []bool{false, true} {
			t.Run(fmt.Sprint(c, selector), func(t *testing.T) {
				if testing.Short() && c.length > 1000 {
					t.Skip("large")
				}
				r.roundTrip(t, compress.Params{Length: c.length, MaxNonZero: c.t, Selector: selector, PayloadBytes: 5, Code: compress.Syndrome}, c.t)
			})
		}
	}
}

func TestValuesThatCancel(t *testing.T) {
	r := newRig(small, bfv.EntryPerSlot)
	// The total is zero, and so is any cell with equally many of each sign.
	var want []compress.Entry
	for i := range 12 {
		want = append(want, compress.Entry{Index: 80 * i, Value: []uint64{5, 786433 - 5}[i%2]})
	}
	for _, code := range codes {
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 1000, MaxNonZero: len(want), Code: code}))
		r.expect(t, must(compress.Compress(t.Context(), r.server, plan, r.encrypt(1000, want))), want)
	}
}

func TestPaperLayout(t *testing.T) {
	if testing.Short() {
		t.Skip("thousands of cells")
	}
	rows := must(stacked.PaperLayout(4, 20))
	plan := newRig(small, bfv.EntryPerSlot).roundTrip(t, compress.Params{Length: 1024, MaxNonZero: 4, FailureBits: 19, Rows: rows}, 4)
	if !slices.Equal(plan.Rows(), rows) {
		t.Errorf("the plan has the rows %v, want %v", plan.Rows(), rows)
	}
}

// Each block reaches the server differently, and none is changed by it.
func TestLevelsScalesAndDomains(t *testing.T) {
	literal := small
	literal.LogQ = []int{55, 50, 40, 40}
	r := newRig(literal, bfv.EntryPerSlot)
	params := compress.Params{Length: 4000, MaxNonZero: 12}
	want := r.sparse(rand.New(rand.NewPCG(1, 2)), params, 12, nil)
	blocks := r.encrypt(params.Length, want)

	generator := rlwe.NewKeyGenerator(r.params)
	eval := bgv.NewEvaluator(r.params, rlwe.NewMemEvaluationKeySet(generator.GenRelinearizationKeyNew(r.secret)))
	ones := must(r.scheme.Encrypt(generator.GenPublicKeyNew(r.secret), slices.Repeat([]uint64{1}, 1024)))[0]
	blocks[0] = must(eval.MulRelinNew(blocks[0], ones))
	if err := eval.Rescale(blocks[0], blocks[0]); err != nil {
		t.Fatal(err)
	}
	blocks[1] = must(eval.MulRelinScaleInvariantNew(blocks[1], ones))
	eval.DropLevel(blocks[2], 2)
	for _, half := range blocks[3].Value {
		r.params.RingQ().INTT(half, half)
	}
	blocks[3].IsNTT = false

	var copies []*rlwe.Ciphertext
	for _, b := range blocks {
		copies = append(copies, b.CopyNew())
	}
	for _, params.Code = range codes {
		r.expect(t, must(compress.Compress(t.Context(), r.server, must(compress.NewPlan(r.scheme, params)), blocks)), want)
	}
	if !slices.EqualFunc(blocks, copies, (*rlwe.Ciphertext).Equal) {
		t.Error("Compress changed its input")
	}
}

func TestLattigoBFVTypes(t *testing.T) {
	params := must(lattigobfv.NewParametersFromLiteral(lattigobfv.ParametersLiteral(small)))
	secret := rlwe.NewKeyGenerator(params).GenSecretKeyNew()
	plaintext := lattigobfv.NewPlaintext(params, params.MaxLevel())
	if err := lattigobfv.NewEncoder(params).Encode([]uint64{0, 0, 9}, plaintext); err != nil {
		t.Fatal(err)
	}
	ciphertext := must(lattigobfv.NewEncryptor(params, secret).EncryptNew(plaintext))

	r := &rig{scheme: must(bfv.NewScheme(params, bfv.Options{AllowInsecure: true}))}
	r.client = must(bfv.NewClient(r.scheme, secret))
	server := must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys())))
	plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 3, MaxNonZero: 1}))
	r.expect(t, must(compress.Compress(t.Context(), server, plan, []*rlwe.Ciphertext{ciphertext})), []compress.Entry{{Index: 2, Value: 9}})
}

func TestRecords(t *testing.T) {
	for _, c := range []struct {
		literal bgv.ParametersLiteral
		packing bfv.Packing
	}{
		{withModulus(small, 17), bfv.RecordInSlots},
		{withModulus(small, 257), bfv.RecordInSlots},
		{withModulus(small, 257), bfv.RecordInCoefficients},
		{bgv.ParametersLiteral{LogN: 12, LogQ: []int{54}, PlaintextModulus: 65537}, bfv.RecordInSlots},
	} {
		t.Run(fmt.Sprint(c.literal.PlaintextModulus, "/", c.packing), func(t *testing.T) {
			const length = 40
			r := newRig(c.literal, c.packing)
			size, random := r.params.MaxSlots(), rand.New(rand.NewPCG(3, 4))
			values := make([]uint64, length*size)
			var want []compress.Entry
			for _, index := range []int{0, 17, 39} {
				want = append(want, compress.Entry{Index: index, Record: values[index*size:][:size]})
			}
			// Two records that are never both non-zero, and a full one.
			want[0].Record[0], want[1].Record[size-1] = 1, 16
			for i := range size {
				want[2].Record[i] = random.Uint64N(r.params.PlaintextModulus())
			}
			ciphertexts := must(r.scheme.Encrypt(r.secret, values))
			for _, code := range []compress.Code{compress.Stacked, compress.Auto} {
				plan := must(compress.NewPlan(r.scheme, compress.Params{Length: length, MaxNonZero: 3, FailureBits: 24, Code: code}))
				stream := must(compress.NewStream(r.server, plan, compress.Options{}))
				for _, position := range random.Perm(length) {
					if err := stream.Add(t.Context(), position, ciphertexts[position]); err != nil {
						t.Fatal(err)
					}
				}
				r.expect(t, must(stream.Digest(t.Context())), want)
			}
		})
	}
}
