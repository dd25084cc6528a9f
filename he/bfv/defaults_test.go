package bfv_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// primeBelow returns the largest prime below limit that is 1 modulo step.
func primeBelow(limit, step uint64) uint64 {
	p := (limit-2)/step*step + 1
	for !new(big.Int).SetUint64(p).ProbablyPrime(0) {
		p -= step
	}
	return p
}

// Users store keys and ciphertexts, and make the parameters again.
func TestDefaultParametersAreThoseOfTheFirstRelease(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	hash := sha256.New()
	for _, d := range []bfv.Defaults{{LogN: 12}, {}, {Depth: 1}, {LogN: 14}, {LogN: 14, Depth: 2}, {LogN: 15, Depth: 1}, {LogN: 16}} {
		for _, size := range []int{5, 17, 20, 26, 32, 40, 49, 55, 60} {
			d.PlaintextModulus = primeBelow(7<<(size-3), 16)
			params, err := bfv.DefaultParameters(d)
			if fmt.Fprintln(hash, d.LogN, d.Depth, d.PlaintextModulus, err == nil); err == nil {
				fmt.Fprintln(hash, params.Q(), params.P(), params.Xs(), params.Xe())
			}
		}
	}
	if got := fmt.Sprintf("%x", hash.Sum(nil)[:16]); got != "83450ee4760ab1236a4164f8d8aa64a4" {
		t.Errorf("the fingerprint is %s", got)
	}
}

func TestDefaultParametersAvoidThePlaintextModulus(t *testing.T) {
	// The largest primes of a size are those that lattigo would pick for Q.
	for _, d := range []bfv.Defaults{
		{PlaintextModulus: primeBelow(1<<52, 2<<13)},
		{PlaintextModulus: primeBelow(1<<60, 2<<13)},
		{PlaintextModulus: primeBelow(1<<60, 2<<14), LogN: 14},
		{PlaintextModulus: primeBelow(1<<60, 16)}, // above the first of them
	} {
		params, err := bfv.DefaultParameters(d)
		if err != nil || slices.Contains(params.QP(), d.PlaintextModulus) {
			t.Fatalf("%+v: got %v, %v", d, params.QP(), err)
		}
		if !testing.Short() {
			newRig(params.ParametersLiteral(), bfv.EntryPerSlot).roundTrip(t, compress.Params{Length: 100, MaxNonZero: 3}, 3)
		}
	}
}

func TestRescalingsLastToTheDepth(t *testing.T) {
	cases := []struct{ logN, size, depth, rescalings int }{
		{13, 17, 1, 1}, {14, 20, 6, 1}, {14, 32, 4, 1}, {14, 33, 4, 2}, {14, 45, 2, 2}, {14, 60, 1, 2}, {15, 32, 2, 2},
	}
	if testing.Short() {
		cases = cases[:1]
	}
	for _, c := range cases {
		d := bfv.Defaults{LogN: c.logN, PlaintextModulus: primeBelow(1<<c.size, 2<<c.logN), Depth: c.depth}
		if got := d.Rescalings(); got != c.rescalings {
			t.Fatalf("%+v: %d rescalings", c, got)
		}
		r := newRig(must(bfv.DefaultParameters(d)).ParametersLiteral(), bfv.EntryPerSlot)
		eval := bgv.NewEvaluator(r.params, rlwe.NewMemEvaluationKeySet(rlwe.NewKeyGenerator(r.params).GenRelinearizationKeyNew(r.secret)))
		value := d.PlaintextModulus / 3
		ct := must(r.scheme.Encrypt(r.secret, []uint64{0, value}))[0]
		for range d.Depth {
			check(eval.MulRelin(ct, ct, ct))
			for range d.Rescalings() {
				check(eval.Rescale(ct, ct))
			}
			high, low := bits.Mul64(value, value)
			value = bits.Rem64(high, low, d.PlaintextModulus)
		}
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: r.params.MaxSlots(), MaxNonZero: 3}))
		if budget := must(r.client.NoiseBudget(ct)); budget < plan.NoiseBudget() {
			t.Errorf("%+v: %d bits of budget are left, and the plan spends %d", c, budget, plan.NoiseBudget())
		}
		r.expect(t, must(compress.Compress(t.Context(), r.server, plan, []*rlwe.Ciphertext{ct})), []compress.Entry{{Index: 1, Value: value}})
	}
}
