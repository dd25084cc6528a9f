package bfv_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// spendTo multiplies a ciphertext's noise until it has just some budget left, to
// within a tenth of a bit.
func (r *rig) spendTo(ct *rlwe.Ciphertext, budget int) *rlwe.Ciphertext {
	times := func(factor uint64) *rlwe.Ciphertext {
		out := ct.CopyNew()
		r.spend([]*rlwe.Ciphertext{out}, factor)
		return out
	}
	for spare := must(r.client.NoiseBudget(ct)) - budget; spare > 4; spare = must(r.client.NoiseBudget(ct)) - budget {
		ct = times(1 << min(spare-4, 16))
	}
	factor := uint64(1)
	for step := uint64(16); step > 0; step /= 2 {
		if must(r.client.NoiseBudget(times(factor+step))) >= budget {
			factor += step
		}
	}
	return times(factor)
}

// circuits each turn an encryption of x into one of a multiple of x, or of its
// sum, with noise of some structure.
func (r *rig) circuits() map[string]func(*rlwe.Ciphertext) *rlwe.Ciphertext {
	keygen, half := rlwe.NewKeyGenerator(r.params), r.params.MaxSlots()/2
	elements := append(r.params.GaloisElementsForInnerSum(1, half), r.params.GaloisElementForRowRotation())
	eval := bgv.NewEvaluator(r.params, rlwe.NewMemEvaluationKeySet(keygen.GenRelinearizationKeyNew(r.secret), keygen.GenGaloisKeysNew(elements, r.secret)...))
	weights := make([]uint64, 2*half)
	for i := range weights {
		weights[i] = uint64(i*i + 3)
	}
	return map[string]func(*rlwe.Ciphertext) *rlwe.Ciphertext{
		"fresh": func(ct *rlwe.Ciphertext) *rlwe.Ciphertext { return ct },
		// lattigo does not centre plaintexts, so this is mostly one frequency.
		"plaintext product": func(ct *rlwe.Ciphertext) *rlwe.Ciphertext { return must(eval.MulNew(ct, weights)) },
		"BFV square":        func(ct *rlwe.Ciphertext) *rlwe.Ciphertext { return must(eval.MulRelinScaleInvariantNew(ct, ct)) },
		"inner sum": func(ct *rlwe.Ciphertext) *rlwe.Ciphertext { // one coefficient
			ct = must(eval.MulNew(ct, weights))
			check(eval.InnerSum(ct, 1, half, ct))
			return must(eval.AddNew(ct, must(eval.RotateRowsNew(ct))))
		},
	}
}

func (r *rig) decrypt(ct *rlwe.Ciphertext) []uint64 {
	values := make([]uint64, r.params.MaxSlots())
	check(bgv.NewEncoder(r.params).Decode(rlwe.NewDecryptor(r.params, r.secret).DecryptNew(ct), values))
	return values
}

// Every empty record is the same ciphertext.
func TestRecordsFromCircuitsAtExactlyTheBudget(t *testing.T) {
	r, length := newRig(withModulus(small, 65537), bfv.RecordInSlots), 2000
	if testing.Short() {
		length = 100
	}
	plan := must(compress.NewPlan(r.scheme, compress.Params{Length: length, MaxNonZero: 2}))
	for name, circuit := range r.circuits() {
		made := func(x uint64) *rlwe.Ciphertext {
			return r.spendTo(circuit(must(r.scheme.Encrypt(r.secret, []uint64{x}))[0]), plan.NoiseBudget())
		}
		ciphertexts := slices.Repeat([]*rlwe.Ciphertext{made(0)}, length)
		ciphertexts[7] = made(14)
		want := []compress.Entry{{Index: 7, Record: r.decrypt(ciphertexts[7])}}
		t.Run(name, func(t *testing.T) {
			r.expect(t, must(compress.Compress(t.Context(), r.server, plan, ciphertexts)), want)
			// Spent noise is named as such, though it lie in one coefficient.
			r.spend(ciphertexts[:1], 1<<12)
			wantError(t, "12 bits short", errorOf(r.open(must(compress.Compress(t.Context(), r.server, plan, ciphertexts)))), compress.ErrNoise)
		})
	}
}

// Every payload word encodes to the polynomial with the largest coefficients.
func TestWorstPayloadsFromCircuitsAtExactlyTheBudget(t *testing.T) {
	literal := withModulus(small, 65537)
	literal.LogQ = []int{50, 50, 50}
	r, blocks := newRig(literal, bfv.EntryPerSlot), 16
	slots := r.params.MaxSlots()
	poly, worst := r.params.RingT().NewPoly(), make([]uint64, slots)
	for i := range poly.Coeffs[0] {
		poly.Coeffs[0][i] = 65537 / 2
	}
	check(bgv.NewEncoder(r.params).DecodeRingT(poly, r.params.DefaultScale(), worst))
	table := make([][]byte, blocks*slots)
	for i := range table {
		table[i] = slices.Repeat([]byte{byte(worst[i%slots]), byte(worst[i%slots] >> 8)}, 20)
	}
	for name, circuit := range r.circuits() {
		zero, one := circuit(r.encrypt(slots, nil)[0]), r.encrypt(slots, []compress.Entry{{Index: 5, Value: 1}})[0]
		for _, code := range []compress.Code{compress.Syndrome, compress.Stacked} {
			plan := must(compress.NewPlan(r.scheme, compress.Params{Length: len(table), MaxNonZero: 8, PayloadBytes: 40, Code: code}))
			ciphertexts := slices.Repeat([]*rlwe.Ciphertext{r.spendTo(zero, plan.NoiseBudget())}, blocks)
			ciphertexts[0] = one
			for _, payloads := range []*compress.Payloads{compress.NewPayloads(table), must(compress.PreparePayloads(t.Context(), r.scheme, plan, table))} {
				t.Run(name+", "+plan.Method(), func(t *testing.T) {
					digest := must(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, compress.Options{Payloads: payloads}))
					r.expect(t, digest, []compress.Entry{{Index: 5, Value: 1, Payload: table[5]}})
				})
			}
		}
	}
}

func TestSpentBudgetIsNotUndeclared(t *testing.T) {
	r := newRig(small, 0)
	ct := r.spendTo(r.encrypt(1, nil)[0], 1)
	for range 3 {
		r.spend([]*rlwe.Ciphertext{ct}, 2)
		params := compress.Params{Length: 1, MaxNonZero: 1, NoiseBudget: must(r.client.NoiseBudget(ct))}
		wantError(t, "a spent ciphertext", errorOf(compress.NewPlan(r.scheme, params)), compress.ErrNoise)
	}
}

// The first prime grows a bit at a time. Wherever Needs says that level 0 will do,
// the noisiest fresh ciphertext, and a rescaled one, have the budget there.
func TestNeededLevelHasTheBudget(t *testing.T) {
	gaussian := func(sigma float64) ring.DiscreteGaussian {
		return ring.DiscreteGaussian{Sigma: sigma, Bound: 6 * sigma}
	}
	for _, c := range []struct {
		bgv.ParametersLiteral
		packing bfv.Packing
	}{
		{ParametersLiteral: bgv.ParametersLiteral{LogN: 12, Xs: gaussian(3.2)}},
		{ParametersLiteral: bgv.ParametersLiteral{LogN: 12, Xe: gaussian(30)}, packing: bfv.RecordInSlots},
		{ParametersLiteral: bgv.ParametersLiteral{LogN: 15}},
		{ParametersLiteral: bgv.ParametersLiteral{LogN: 15, Xs: gaussian(32)}},
		{ParametersLiteral: bgv.ParametersLiteral{LogN: 16}},
	} {
		if testing.Short() && c.LogN > 12 {
			continue
		}
		c.PlaintextModulus = 257
		for bits := 30; ; bits++ {
			c.LogQ = []int{bits, 45}
			params := must(bgv.NewParametersFromLiteral(c.ParametersLiteral))
			scheme := must(bfv.NewScheme(params, bfv.Options{Packing: c.packing}))
			plan := must(compress.NewPlan(scheme, compress.Params{Length: 100, MaxNonZero: 1}))
			if must(scheme.Needs(plan)).Level > 0 {
				continue
			}
			secret, public := rlwe.NewKeyGenerator(params).GenKeyPairNew()
			client, fresh := must(bfv.NewClient(scheme, secret)), must(scheme.Encrypt(public, []uint64{1}))[0]
			rescaled := fresh.CopyNew()
			check(bgv.NewEvaluator(params, nil).Rescale(fresh, rescaled))
			fresh.Resize(1, 0)
			if left := must(client.NoiseBudget(fresh)); left < plan.NoiseBudget() || left > plan.NoiseBudget()+3 || must(client.NoiseBudget(rescaled)) < left {
				t.Errorf("%+v: level 0 has %d bits, and the plan needs %d", c, left, plan.NoiseBudget())
			}
			break
		}
	}
}

// keyOf returns the secret key with some coefficients.
func keyOf(params bgv.Parameters, coefficient func(i int) int64) *rlwe.SecretKey {
	key, coefficients := rlwe.NewSecretKey(params), make([]int64, params.N())
	for i := range coefficients {
		coefficients[i] = coefficient(i)
	}
	limbs := slices.Concat(key.Value.Q.Coeffs, key.Value.P.Coeffs)
	for j, q := range params.QP() {
		for i, c := range coefficients {
			limbs[j][i] = uint64(c+int64(q)) % q
		}
	}
	params.RingQP().NTT(key.Value, key.Value)
	params.RingQP().MForm(key.Value, key.Value)
	return key
}

func TestKeysAreMeasured(t *testing.T) {
	params, random := must(bfv.DefaultParameters(bfv.Defaults{LogN: 12})), rand.New(rand.NewPCG(1, 2))
	shares := func(count int) func(int) int64 {
		return func(int) (sum int64) {
			for range count {
				sum += random.Int64N(3) - 1
			}
			return sum
		}
	}
	sign := func(every int) func(int) int64 {
		return func(i int) int64 { return (2*random.Int64N(2) - 1) * int64(1-min(1, i%every)) }
	}
	for name, c := range map[string]struct {
		coefficient         func(int) int64
		want, whenEstimated error
	}{
		"ternary":          {shares(1), nil, nil},
		"binary":           {func(int) int64 { return random.Int64N(2) }, nil, nil},
		"500 shares":       {shares(500), nil, nil},
		"zero":             {shares(0), bfv.ErrInsecure, bfv.ErrInsecure},
		"a monomial":       {sign(4096), bfv.ErrInsecure, bfv.ErrInsecure},
		"all ones":         {func(int) int64 { return 1 }, bfv.ErrInsecure, bfv.ErrInsecure},
		"alternating":      {func(i int) int64 { return int64(i%2*2 - 1) }, bfv.ErrInsecure, bfv.ErrInsecure},
		"sparse":           {sign(63), bfv.ErrInsecure, nil},
		"in a subring":     {sign(2), bfv.ErrInsecure, nil},
		"deviation 100":    {func(int) int64 { return int64(100 * random.NormFloat64()) }, compress.ErrParams, compress.ErrParams},
		"far off its mean": {func(int) int64 { return 20 + random.Int64N(3) }, compress.ErrParams, compress.ErrParams},
	} {
		key := keyOf(params, c.coefficient)
		for estimated, want := range map[bool]error{false: c.want, true: c.whenEstimated} {
			scheme := must(bfv.NewScheme(params, bfv.Options{AllowSparseSecret: estimated}))
			client, err := bfv.NewClient(scheme, key)
			if !errors.Is(err, want) {
				t.Errorf("%s, AllowSparseSecret %t: got %v, want %v", name, estimated, err, want)
			} else if err == nil && !estimated {
				r := &rig{params, key, scheme, client, must(bfv.NewServer(scheme, must(client.NewEvaluationKeys())))}
				r.roundTrip(t, compress.Params{Length: 5000, MaxNonZero: 5, PayloadBytes: 20}, 5)
			}
		}
	}
}

func TestSparseSecretsKeepTheOtherChecks(t *testing.T) {
	literal := bgv.ParametersLiteral{LogN: 12, LogQ: []int{50, 50}, PlaintextModulus: 65537, Xs: ring.Ternary{H: 192}}
	options := bfv.Options{AllowSparseSecret: true}
	scheme := must(bfv.NewScheme(must(bgv.NewParametersFromLiteral(literal)), options))
	scheme = must(bfv.UnmarshalScheme(must(scheme.MarshalBinary()), options))
	wantError(t, "a sparse key", errorOf(bfv.NewClient(scheme, rlwe.NewKeyGenerator(scheme.Parameters()).GenSecretKeyNew())), nil)
	literal.LogP = []int{50}
	wantError(t, "a large modulus", errorOf(bfv.NewScheme(must(bgv.NewParametersFromLiteral(literal)), options)), bfv.ErrInsecure)
}
