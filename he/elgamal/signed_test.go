package elgamal_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/wire"
)

func TestNegativeValues(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		for _, c := range [][3]int64{{0, -1, 0}, {3, 1, 4}, {-7, -6, 0}, {0, 0, -1}, {5, -900, 1}, {-1, math.MinInt64, math.MaxInt64}} {
			a, k, b := c[0], c[1], c[2]
			product := check(elgamal.ScaleSigned(check(p.public.EncryptSigned(a)), k))
			difference := check(elgamal.Sub(product, check(p.public.EncryptSigned(b))))
			want := a*k - b
			magnitude := uint64(max(want, -want))
			if got := check(p.secret.DecryptSigned(difference, magnitude)); got != want {
				t.Errorf("%d·%d − %d decrypts to %d", a, k, b, got)
			}
			if want != 0 {
				wantError(t, errorOf(p.secret.DecryptSigned(difference, magnitude-1)), he.ErrValueRange, "magnitude")
			}
			if want < 0 {
				wantError(t, errorOf(p.secret.Decrypt(difference, 5000)), he.ErrValueRange, "negative")
			}
		}
		least := check(elgamal.Add(check(p.public.EncryptSigned(math.MinInt64)), check(p.public.Encrypt(1<<63+2))))
		if got := check(p.secret.DecryptSigned(least, elgamal.MaxValue)); got != 2 {
			t.Errorf("−2^63 + 2^63 + 2 decrypts to %d", got)
		}
		// The identities that c − c leaves can still be scaled.
		zero := check(elgamal.Scale(check(elgamal.Sub(least, least)), 77))
		if !bytes.Equal(zero.Bytes(), check(elgamal.Scale(least, 0)).Bytes()) || check(p.secret.Decrypt(zero, 0)) != 0 {
			t.Errorf("77(c − c) is %x", zero.Bytes())
		}
	})
}

func TestSignedMisuse(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	c := check(p.public.EncryptSigned(-3))
	wantError(t, errorOf(elgamal.Sub(c, check(newParty(elgamal.Ed25519).public.Encrypt(1)))), he.ErrWrongKey, "")
	wantError(t, errorOf(p.secret.DecryptSigned(c, elgamal.MaxValue+1)), he.ErrParams, "2^32")
	wantError(t, errorOf((*elgamal.PublicKey)(nil).EncryptSigned(1)), he.ErrParams, "")
	wantError(t, errorOf((*elgamal.SecretKey)(nil).DecryptSigned(c, 1)), he.ErrParams, "")
	for _, err := range []error{errorOf(elgamal.Sub(nil, c)), errorOf(elgamal.Sub(c, nil)), errorOf(elgamal.ScaleSigned(nil, 1)), errorOf(p.secret.DecryptSigned(nil, 1))} {
		wantError(t, err, he.ErrCiphertext, "")
	}
}

func (p party) encryptSigned(values ...int64) (vector []*elgamal.Ciphertext, entries []compress.Entry) {
	for index, value := range values {
		if vector = append(vector, check(p.public.EncryptSigned(value))); value != 0 {
			entries = append(entries, compress.Entry{Index: index, Value: uint64(max(value, -value)), Negative: value < 0})
		}
	}
	return vector, entries
}

// Small values of both signs often cancel in a cell, or leave one that looks pure.
func TestSignedEntriesComeBack(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	rapid.Check(t, func(r *rapid.T) {
		largest := rapid.SampledFrom([]int64{1, 1, 3, 1 << 16}).Draw(r, "largest")
		values := make([]int64, 7)
		for range 3 {
			values[rapid.IntRange(0, 6).Draw(r, "index")] = rapid.Int64Range(-largest, largest).Draw(r, "value")
		}
		params := compress.Params{Length: 7, MaxNonZero: 3, FailureBits: 20, Signed: true, MaxValue: uint64(largest), Code: rapid.SampledFrom(everyCode).Draw(r, "code")}
		vector, want := p.encryptSigned(values...)
		wantEntries(r, check(p.roundTrip(t, params, vector)), want)
	})
}

func TestSignedEntriesOnEveryGroup(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		c := newCommittee(p.scheme, 0, 2)
		vector, want := c.encryptSigned(-9, 0, 9)
		params := compress.Params{Length: 3, MaxNonZero: 2, MaxValue: 9, Signed: true, Private: true, Code: compress.Guaranteed}
		digest := check(compress.Compress(t.Context(), c.server, c.plan(params), vector))
		shares := c.shares(params, digest, 0, 1)
		wantEntries(t, check(params.Open(c.receiver, digest, shares...)), want)
		params.Signed = false
		wantError(t, errorOf(params.Open(c.receiver, digest, shares...)), compress.ErrMismatch, "Signed")
	})
}

func TestAnEntryOutOfRangeIsNamed(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	for _, code := range everyCode {
		try := func(signed bool, values ...int64) error {
			vector, _ := p.encryptSigned(values...)
			return errorOf(p.roundTrip(t, compress.Params{Length: len(values), MaxNonZero: 2, MaxValue: 5, Signed: signed, Code: code}, vector))
		}
		wantError(t, try(false, 3, 0, -3, 0), compress.ErrValueRange, "entry 2 is negative, which takes a plan with Signed")
		wantError(t, try(true, 5, 0, 0, 6), compress.ErrValueRange, "entry 3 is above")
		wantError(t, try(true, -5, -6, 0, 0), compress.ErrValueRange, "entry 1 is negative, and its magnitude")
		wantError(t, try(true, slices.Repeat([]int64{-1}, 200)...), compress.ErrTooMany, "more than 2")
	}
}

func TestOnlyVersion3HoldsSigned(t *testing.T) {
	var stored compress.Plan
	data := check(newParty(elgamal.Ed25519).plan(compress.Params{Length: 900, MaxNonZero: 9, Signed: true, Code: compress.Stacked}).MarshalBinary())
	if err := stored.UnmarshalBinary(data); err != nil || !stored.Params().Signed {
		t.Errorf("got %+v, %v", stored.Params(), err)
	}
	older := wire.Format{Magic: "WNPL", Version: 1}.Seal(data[wire.HeaderSize : len(data)-wire.ChecksumSize])
	wantError(t, stored.UnmarshalBinary(older), compress.ErrCorrupt, "the kind of values")
}

func TestSignedIsRefusedWhereItMeansNothing(t *testing.T) {
	params := compress.Params{Length: 9, MaxNonZero: 1, Signed: true, Selector: true}
	wantError(t, errorOf(compress.NewPlan(newParty(elgamal.Ed25519).scheme, params)), compress.ErrParams, "Signed")
}
