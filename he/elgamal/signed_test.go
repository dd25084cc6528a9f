package elgamal_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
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

func TestANegativeEntryIsNamed(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	vector := p.encrypt(40, []compress.Entry{{Index: 3, Value: 3}})
	vector[17] = check(p.public.EncryptSigned(-3))
	for _, code := range []compress.Code{compress.Stacked, compress.Guaranteed} {
		wantError(t, errorOf(p.roundTrip(t, compress.Params{Length: 40, MaxNonZero: 2, Code: code}, vector)), compress.ErrValueRange, "entry 17")
	}
}
