package bfv_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
)

func wantError(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s: got the error %v, want %v", what, err, want)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestTooManyEntries(t *testing.T) {
	r, random := newRig(small, bfv.EntryPerSlot), rand.New(rand.NewPCG(5, 6))
	for _, code := range codes {
		for _, params := range []compress.Params{{MaxNonZero: 1}, {MaxNonZero: 3, Selector: true}} {
			params.Length, params.Code = 2000, code
			plan := must(compress.NewPlan(r.scheme, params))
			for _, count := range []int{params.MaxNonZero + 1, 10, 500, 2000} {
				want := r.sparse(random, params, count, nil)
				digest := must(compress.Compress(t.Context(), r.server, plan, r.encrypt(params.Length, want)))
				if _, err := r.open(digest); err == nil && count < 500 {
					r.expect(t, digest, want)
				} else {
					wantError(t, string(code), err, compress.ErrTooMany)
				}
			}
		}
	}
}

// spend multiplies the noise of the ciphertexts by about factor, and keeps their
// messages: the scale takes the factor up.
func (r *rig) spend(ciphertexts []*rlwe.Ciphertext, factor uint64) {
	for _, ct := range ciphertexts {
		for _, half := range ct.Value {
			r.params.RingQ().AtLevel(ct.Level()).MulScalar(half, factor, half)
		}
		ct.Scale = ct.Scale.Mul(r.params.NewScale(factor))
	}
}

// As the noise grows a bit at a time, answers are exact until they are ErrNoise,
// and that is only after the budget which the plan asks for is gone.
func TestSpentNoise(t *testing.T) {
	r, random := newRig(small, bfv.EntryPerSlot), rand.New(rand.NewPCG(7, 8))
	for _, params := range []compress.Params{
		{MaxNonZero: 1, Code: compress.Syndrome},
		{MaxNonZero: 4, Code: compress.Stacked},
		{MaxNonZero: 1, Code: compress.Stacked, PayloadBytes: 200},
		{MaxNonZero: 4, Code: compress.Syndrome, PayloadBytes: 60},
	} {
		params.Length = 1500
		plan, payloads := must(compress.NewPlan(r.scheme, params)), randomPayloads(random, params.Length, params.PayloadBytes)
		var options compress.Options
		if payloads != nil {
			options.Payloads = compress.NewPayloads(payloads)
		}
		want := r.sparse(random, params, params.MaxNonZero, payloads)
		ciphertexts := r.encrypt(params.Length, want)
		for must(r.client.NoiseBudget(ciphertexts[0])) > plan.NoiseBudget() {
			r.spend(ciphertexts, 2)
		}
		failures := 0
		for short := range 10 {
			digest := must(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, options))
			if _, err := r.open(digest); err == nil || short == 0 {
				r.expect(t, digest, want)
			} else {
				failures++
				wantError(t, string(params.Code), err, compress.ErrNoise)
			}
			r.spend(ciphertexts, 2)
		}
		if failures == 0 {
			t.Errorf("%+v: nine bits short of the budget, it still decodes", params)
		}
	}
}

func TestLowLevels(t *testing.T) {
	literal := small
	literal.LogQ = []int{40, 30, 30, 30}
	r, random := newRig(literal, bfv.EntryPerSlot), rand.New(rand.NewPCG(9, 10))
	params := compress.Params{Length: 2048, MaxNonZero: 10, Code: compress.Stacked}
	plan := must(compress.NewPlan(r.scheme, params))
	if needs := must(r.scheme.Needs(plan)); needs.Level != 2 || needs.MinLevel != 1 || plan.Method() != "factored" {
		t.Fatalf("the %s method needs %+v", plan.Method(), needs)
	}
	want := r.sparse(random, params, 10, nil)
	ciphertexts, eval := r.encrypt(params.Length, want), bgv.NewEvaluator(r.params, nil)
	for level := 2; level >= 0; level-- {
		for _, ct := range ciphertexts {
			if err := eval.Rescale(ct, ct); err != nil {
				t.Fatal(err)
			}
		}
		worked := false
		digest, err := compress.CompressWith(t.Context(), r.server, plan, ciphertexts, compress.Options{Progress: func(float64) { worked = true }})
		if level > 0 { // at level 1, only by falling back
			r.expect(t, must(digest, err), want)
		} else if wantError(t, "level 0", err, compress.ErrNoise); worked {
			t.Error("Compress worked before it refused")
		}
	}
	params.NoiseBudget = 10
	wantError(t, "a stated budget", errorOf(compress.NewPlan(r.scheme, params)), compress.ErrNoise)
	literal.LogQ = []int{40}
	wantError(t, "small parameters", errorOf(compress.NewPlan(newRig(literal, 0).scheme, compress.Params{Length: 9, MaxNonZero: 1})), compress.ErrNoise)
}

func TestWrongKeysAndParameters(t *testing.T) {
	r, stranger, foreign := newRig(small, 0), newRig(small, 0), newRig(withModulus(small, 65537), 0)
	params := compress.Params{Length: 1024, MaxNonZero: 20, Code: compress.Stacked}
	plan, ciphertexts := must(compress.NewPlan(r.scheme, params)), r.encrypt(1024, nil)
	compressed := func(server *bfv.Server, ciphertexts ...*rlwe.Ciphertext) (*compress.Digest, error) {
		return compress.Compress(t.Context(), server, plan, ciphertexts)
	}
	digest := must(compressed(r.server, ciphertexts...))
	wantError(t, "another client", errorOf(stranger.open(digest)), compress.ErrWrongKey)
	wantError(t, "a client of other parameters", errorOf(foreign.open(digest)), compress.ErrMismatch)
	wantError(t, "a stranger's ciphertexts", errorOf(r.open(must(compressed(r.server, stranger.encrypt(1024, nil)...)))), compress.ErrNoise)
	wantError(t, "a server of other parameters", errorOf(compressed(foreign.server, ciphertexts...)), compress.ErrMismatch)
	wantError(t, "keys of other parameters", errorOf(bfv.NewServer(r.scheme, must(foreign.client.NewEvaluationKeys()))), compress.ErrMismatch)
	wantError(t, "no keys", errorOf(bfv.NewServer(r.scheme, nil)), compress.ErrMissingKey)

	rotating := must(compress.NewPlan(r.scheme, compress.Params{Length: 1024, MaxNonZero: 30, PayloadBytes: 300}))
	plain := must(compress.NewPlan(r.scheme, compress.Params{Length: 1024, MaxNonZero: 1}))
	if !must(r.scheme.Needs(rotating)).RotationKeys || must(r.scheme.Needs(plain)).RotationKeys {
		t.Fatalf("the plans must differ in their keys: %+v, %+v", must(r.scheme.Needs(rotating)), must(r.scheme.Needs(plain)))
	}
	options := compress.Options{Payloads: compress.NewPayloads(make([][]byte, 1024))}
	server := must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys(plain))))
	r.expect(t, must(compress.Compress(t.Context(), server, plain, ciphertexts)), nil)
	wantError(t, "keys for another plan", errorOf(compress.CompressWith(t.Context(), server, rotating, ciphertexts, options)), compress.ErrMissingKey)
	server = must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys(plain, rotating))))
	r.expect(t, must(compress.CompressWith(t.Context(), server, rotating, ciphertexts, options)), nil)

	other := small
	other.LogQ = []int{49, 49}
	wantError(t, "a secret of other primes", errorOf(bfv.NewClient(r.scheme, newRig(other, 0).secret)), compress.ErrMismatch)
	other.LogN = 11
	changed := func(change func(*rlwe.Ciphertext)) *rlwe.Ciphertext {
		ct := ciphertexts[0].CopyNew()
		change(ct)
		return ct
	}
	for name, c := range map[string]struct {
		ct   *rlwe.Ciphertext
		want error
	}{
		"nil":                       {nil, he.ErrCiphertext},
		"empty":                     {&rlwe.Ciphertext{}, he.ErrCiphertext},
		"degree 2":                  {bgv.NewCiphertext(r.params, 2, 1), he.ErrCiphertext},
		"zero scale":                {changed(func(ct *rlwe.Ciphertext) { ct.Scale = rlwe.Scale{} }), he.ErrCiphertext},
		"uneven halves":             {changed(func(ct *rlwe.Ciphertext) { ct.Value[1].Resize(0) }), he.ErrCiphertext},
		"another plaintext modulus": {foreign.encrypt(1, nil)[0], he.ErrMismatch},
		"another ring degree":       {newRig(other, 0).encrypt(1, nil)[0], he.ErrMismatch},
		"not reduced":               {changed(func(ct *rlwe.Ciphertext) { ct.Value[1].Coeffs[1][1023] = r.params.Q()[1] }), he.ErrMismatch},
		"not batched":               {changed(func(ct *rlwe.Ciphertext) { ct.IsBatched = false }), he.ErrMismatch},
	} {
		wantError(t, name, errorOf(compressed(r.server, c.ct)), c.want)
	}
}

func TestNilAndZeroValues(t *testing.T) {
	r := newRig(small, 0)
	params := compress.Params{Length: 1, MaxNonZero: 1}
	plan, ciphertexts := must(compress.NewPlan(r.scheme, params)), r.encrypt(1, nil)
	digest := must(compress.Compress(t.Context(), r.server, plan, ciphertexts))
	for i, err := range []error{
		errorOf(bfv.NewScheme(bgv.Parameters{}, bfv.Options{})),
		errorOf(bfv.NewScheme(r.params, bfv.Options{Packing: 7})),
		errorOf(bfv.NewClient(nil, r.secret)),
		errorOf(bfv.NewClient(r.scheme, nil)),
		errorOf(bfv.NewClient(r.scheme, &rlwe.SecretKey{})),
		errorOf(bfv.NewServer(&bfv.Scheme{}, nil)),
		errorOf(new(bfv.Client).NewEvaluationKeys()),
		errorOf(r.client.NewEvaluationKeys(nil)),
		errorOf(r.client.NewEvaluationKeys((*compress.Plan)(nil))),
		errorOf(r.client.NoiseBudget(nil)),
		errorOf(r.scheme.Encrypt(nil, nil)),
		errorOf(r.scheme.Encrypt(&rlwe.PublicKey{}, nil)),
		errorOf(r.scheme.Encrypt(r.secret, []uint64{786433})),
		errorOf(new(bfv.EvaluationKeys).MarshalBinary()),
		errorOf(compress.NewPlan((*bfv.Scheme)(nil), params)),
		errorOf(compress.Compress(t.Context(), (*bfv.Server)(nil), plan, ciphertexts)),
		errorOf(compress.Compress(t.Context(), new(bfv.Server), plan, ciphertexts)),
		errorOf(compress.Decompress((*bfv.Client)(nil), digest)),
		errorOf(compress.Decompress(new(bfv.Client), digest)),
	} {
		if err == nil {
			t.Errorf("call %d succeeded", i)
		}
	}
}

func TestCancellation(t *testing.T) {
	r := newRig(small, 0)
	plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 40_000, MaxNonZero: 20, Code: compress.Stacked}))
	ctx, cancel := context.WithCancel(t.Context())
	var reports []float64
	_, err := compress.CompressWith(ctx, r.server, plan, r.encrypt(40_000, nil), compress.Options{Progress: func(done float64) {
		reports = append(reports, done)
		cancel()
	}})
	wantError(t, "cancelled midway", err, context.Canceled)
	if len(reports) != 1 || reports[0] >= float64(plan.Ciphertexts()) {
		t.Errorf("the work went on: %v", reports)
	}
}

func TestInsecureParametersAreRefused(t *testing.T) {
	for name, literal := range map[string]bgv.ParametersLiteral{
		"small ring":    {LogN: 11, LogQ: []int{50}},
		"large modulus": {LogN: 12, LogQ: []int{40, 35}, LogP: []int{35}},
		"sparse secret": {LogN: 13, LogQ: []int{50}, Xs: ring.Ternary{H: 64}},
		"small error":   {LogN: 13, LogQ: []int{50}, Xe: ring.DiscreteGaussian{Sigma: 1, Bound: 6}},
	} {
		params := must(bgv.NewParametersFromLiteral(withModulus(literal, 65537)))
		wantError(t, name, errorOf(bfv.NewScheme(params, bfv.Options{})), bfv.ErrInsecure)
		encoded := must(must(bfv.NewScheme(params, bfv.Options{AllowInsecure: true})).MarshalBinary())
		wantError(t, name+", stored", errorOf(bfv.UnmarshalScheme(encoded, bfv.Options{})), bfv.ErrInsecure)
		if again := must(bfv.UnmarshalScheme(encoded, bfv.Options{AllowInsecure: true})).Parameters(); !again.Equal(&params) {
			t.Errorf("%s: the parameters changed on the wire", name)
		}
	}
}

func TestDefaultParameters(t *testing.T) {
	for _, d := range []bfv.Defaults{{}, {LogN: 12}, {LogN: 12, PlaintextModulus: 17}, {PlaintextModulus: 0x7ffffffffcc0001}, {LogN: 14, Depth: 3}} {
		if testing.Short() && d.LogN != 12 {
			continue
		}
		params := must(bfv.DefaultParameters(d))
		r := newRig(params.ParametersLiteral(), 0) // which refuses insecure ones
		plan := r.roundTrip(t, compress.Params{Length: 100, MaxNonZero: 5, PayloadBytes: 10}, 5)

		// The depth is there, and leaves what the plan needs.
		ct := must(r.scheme.Encrypt(r.secret, slices.Repeat([]uint64{3}, 8)))[0]
		var eval *bgv.Evaluator
		if d.Depth > 0 {
			eval = bgv.NewEvaluator(params, rlwe.NewMemEvaluationKeySet(rlwe.NewKeyGenerator(params).GenRelinearizationKeyNew(r.secret)))
		}
		for range d.Depth {
			if err := errors.Join(eval.MulRelin(ct, ct, ct), eval.Rescale(ct, ct)); err != nil {
				t.Fatal(err)
			}
		}
		if left := must(r.client.NoiseBudget(ct)); left < plan.NoiseBudget() {
			t.Errorf("%+v: %d bits are left, and the plan needs %d", d, left, plan.NoiseBudget())
		}
	}
	for _, d := range []bfv.Defaults{{LogN: 11}, {LogN: 17}, {PlaintextModulus: 2}, {PlaintextModulus: 65}, {Depth: -1}, {LogN: 12, PlaintextModulus: 0x7ffffffffcc0001}} {
		wantError(t, "bad defaults", errorOf(bfv.DefaultParameters(d)), he.ErrParams)
	}
	wantError(t, "too deep", errorOf(bfv.DefaultParameters(bfv.Defaults{Depth: 5})), bfv.ErrInsecure)
}
