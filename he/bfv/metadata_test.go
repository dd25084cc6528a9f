package bfv_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
)

var packings = []bfv.Packing{bfv.EntryPerSlot, bfv.RecordInSlots, bfv.RecordInCoefficients}

func TestEncryptZeroNewIsAccepted(t *testing.T) {
	for _, packing := range packings {
		r := newRig(small, packing)
		slots, values := r.scheme.Info().Slots, make([]uint64, r.params.MaxSlots())
		values[0] = 5
		want, five := compress.Entry{Index: slots, Value: 5}, must(r.scheme.Encrypt(r.secret, values))[0]
		if packing != bfv.EntryPerSlot {
			want = compress.Entry{Index: 1, Record: values}
		}
		zero := rlwe.NewEncryptor(r.params, r.secret).EncryptZeroNew(r.params.MaxLevel())
		before := zero.CopyNew()
		stored := must(r.scheme.UnmarshalCiphertext(must(r.scheme.MarshalCiphertext(zero))))
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 3 * slots, MaxNonZero: 1}))
		r.expect(t, must(compress.Compress(t.Context(), r.server, plan, []*rlwe.Ciphertext{zero, five, stored})), []compress.Entry{want})
		if budget := must(r.client.NoiseBudget(zero)); budget < plan.NoiseBudget() {
			t.Errorf("packing %d: a fresh zero has %d bits of budget", packing, budget)
		}
		if !zero.Equal(before) || !stored.MetaData.Equal(five.MetaData) {
			t.Errorf("packing %d: the metadata are %+v, and %+v once stored", packing, zero.MetaData, stored.MetaData)
		}
	}
}

// lattigo computes with a scale of zero and reports nothing, though it loses a
// term or the result's scale.
func TestComputingWithEncryptZeroNewIsRefused(t *testing.T) {
	for _, packing := range packings {
		r := newRig(small, packing)
		eval, x := bgv.NewEvaluator(r.params, nil), must(r.scheme.Encrypt(r.secret, []uint64{5}))[0]
		plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 1, MaxNonZero: 1}))
		for name, compute := range map[string]func(zero *rlwe.Ciphertext) error{
			"as a term":             func(zero *rlwe.Ciphertext) error { return eval.Add(x, zero.CopyNew(), zero) },
			"as a subtrahend":       func(zero *rlwe.Ciphertext) error { return eval.Sub(x, zero.CopyNew(), zero) },
			"as a sum's place":      func(zero *rlwe.Ciphertext) error { return eval.Add(x, x, zero) },
			"as a multiple's place": func(zero *rlwe.Ciphertext) error { return eval.Mul(x, uint64(3), zero) },
			"as an accumulator":     func(zero *rlwe.Ciphertext) error { return eval.MulThenAdd(x, uint64(3), zero) },
		} {
			zero := rlwe.NewEncryptor(r.params, r.secret).EncryptZeroNew(r.params.MaxLevel())
			zero.IsBatched = x.IsBatched // as lattigo demands of a term
			check(compute(zero))
			for _, err := range []error{
				errorOf(compress.Compress(t.Context(), r.server, plan, []*rlwe.Ciphertext{zero})),
				errorOf(r.scheme.MarshalCiphertext(zero)), errorOf(r.client.NoiseBudget(zero)),
			} {
				if !errors.Is(err, he.ErrCiphertext) || !strings.Contains(err.Error(), "bgv.NewCiphertext") {
					t.Errorf("packing %d, %s: got %v", packing, name, err)
				}
			}
		}
	}
}

func TestAnotherEncodingNamesItsPacking(t *testing.T) {
	for packing, remedy := range map[bfv.Packing]string{bfv.EntryPerSlot: "choose RecordInCoefficients", bfv.RecordInCoefficients: "choose EntryPerSlot"} {
		r := newRig(small, packing)
		ciphertexts := must(r.scheme.Encrypt(r.secret, []uint64{5}))
		ciphertexts[0].IsBatched = !ciphertexts[0].IsBatched
		_, err := compress.Compress(t.Context(), r.server, must(compress.NewPlan(r.scheme, compress.Params{Length: 1, MaxNonZero: 1})), ciphertexts)
		if !errors.Is(err, he.ErrMismatch) || !strings.Contains(err.Error(), remedy) {
			t.Errorf("packing %d: got %v", packing, err)
		}
	}
}
