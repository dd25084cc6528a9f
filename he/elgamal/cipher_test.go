package elgamal_test

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"math"
	"slices"
	"strings"
	"testing"

	"filippo.io/edwards25519"
	"github.com/cloudflare/circl/group"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
)

func TestHomomorphism(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		for _, c := range [][3]uint64{{0, 0, 0}, {0, 5, 1}, {7, 0, 0}, {1, 1, 2}, {300, 17, 41}} {
			a, b, k := c[0], c[1], c[2]
			sum := check(elgamal.Add(check(elgamal.Scale(check(p.public.Encrypt(a)), k)), check(p.public.Encrypt(b))))
			twice := check(elgamal.Add(sum, sum))
			fresh := check(p.public.Rerandomize(twice))
			if bytes.Equal(fresh.Bytes(), twice.Bytes()) {
				t.Error("Rerandomize changed nothing")
			}
			want := 2 * (a*k + b)
			for _, c := range []*elgamal.Ciphertext{twice, fresh} {
				if got := check(p.secret.Decrypt(check(p.scheme.ParseCiphertext(c.Bytes())), want)); got != want {
					t.Errorf("2(%d·%d + %d) decrypts to %d", a, k, b, got)
				}
			}
			if want > 0 {
				wantError(t, errorOf(p.secret.Decrypt(fresh, want-1)), he.ErrValueRange, "above")
			}
		}
		// The pair of identities, which has no compressed form on a NIST curve.
		zero := check(p.scheme.ParseCiphertext(check(elgamal.Scale(check(p.public.Encrypt(9)), 0)).Bytes()))
		if got := check(p.secret.Decrypt(zero, 0)); got != 0 {
			t.Errorf("0·9 decrypts to %d", got)
		}
		if bytes.Equal(check(p.public.Encrypt(1)).Bytes(), check(p.public.Encrypt(1)).Bytes()) {
			t.Error("encryption is deterministic")
		}
	})
}

func TestLargestValue(t *testing.T) {
	if testing.Short() {
		t.Skip("searches for large logarithms")
	}
	p := newParty(elgamal.Ed25519)
	if got := check(p.secret.Decrypt(check(p.public.Encrypt(elgamal.MaxValue)), elgamal.MaxValue)); got != elgamal.MaxValue {
		t.Errorf("2^32 decrypts to %d", got)
	}
	for _, value := range []uint64{elgamal.MaxValue + 1, math.MaxUint64} {
		wantError(t, errorOf(p.secret.Decrypt(check(p.public.Encrypt(value)), elgamal.MaxValue)), he.ErrValueRange, "above")
	}
	wantError(t, errorOf(p.secret.Decrypt(check(p.public.Encrypt(0)), elgamal.MaxValue+1)), he.ErrParams, "2^32")
}

func edwardsScalar(low byte) *edwards25519.Scalar {
	return check(new(edwards25519.Scalar).SetCanonicalBytes(append([]byte{low}, make([]byte, 31)...)))
}

// Keys and ciphertexts cross over, both ways, to the libraries used directly.
func TestMadeElsewhere(t *testing.T) {
	const value = 201
	adopt := func(t *testing.T, name string, secret, public, ciphertext []byte) (own []byte) {
		scheme := check(elgamal.NewScheme(name))
		key := check(scheme.ParseSecretKey(secret))
		if !bytes.Equal(key.PublicKey().Bytes(), public) {
			t.Error("the public key is not s·G")
		}
		if got := check(key.Decrypt(check(scheme.ParseCiphertext(ciphertext)), 1000)); got != value {
			t.Errorf("decrypted %d", got)
		}
		return check(check(scheme.ParsePublicKey(public)).Encrypt(value)).Bytes()
	}
	t.Run(elgamal.Ed25519, func(t *testing.T) {
		s, r, m := check(new(edwards25519.Scalar).SetUniformBytes([]byte(strings.Repeat("seed", 16)))), edwardsScalar(77), edwardsScalar(value)
		var h, c1, c2 edwards25519.Point
		h.ScalarBaseMult(s)
		own := adopt(t, elgamal.Ed25519, s.Bytes(), h.Bytes(), slices.Concat(c1.ScalarBaseMult(r).Bytes(), c2.VarTimeDoubleScalarBaseMult(r, &h, m).Bytes()))
		if !bytes.Equal(c2.VarTimeDoubleScalarBaseMult(s, check(c1.SetBytes(own[:32])), m).Bytes(), own[32:]) {
			t.Error("the second point is not m·G + s times the first")
		}
	})
	for name, g := range map[string]group.Group{elgamal.Ristretto255: group.Ristretto255, elgamal.P256: group.P256, elgamal.P384: group.P384, elgamal.P521: group.P521} {
		t.Run(name, func(t *testing.T) {
			encode := func(e group.Element) []byte { return check(e.MarshalBinaryCompress()) }
			s, c1 := g.RandomNonZeroScalar(rand.Reader), g.RandomElement(rand.Reader)
			second := func() []byte {
				return encode(g.NewElement().Add(g.NewElement().MulGen(g.NewScalar().SetUint64(value)), g.NewElement().Mul(c1, s)))
			}
			own := adopt(t, name, check(s.MarshalBinary()), encode(g.NewElement().MulGen(s)), slices.Concat(encode(c1), second()))
			if err := c1.UnmarshalBinary(own[:len(own)/2]); err != nil || !bytes.Equal(second(), own[len(own)/2:]) {
				t.Errorf("the second point is not m·G + s times the first (%v)", err)
			}
		})
	}
}

func TestBadPointsAreRefusedByPosition(t *testing.T) {
	zeros, ones := func(n int) string { return strings.Repeat("00", n) }, func(n int) string { return strings.Repeat("ff", n) }
	for _, c := range []struct{ group, why, point, text string }{
		{elgamal.Ed25519, "y = 2", "02" + zeros(31), "not on the curve"},
		{elgamal.Ed25519, "y = p + 1", "ee" + ones(30) + "7f", "canonical"},
		{elgamal.Ed25519, "x = -0", "01" + zeros(30) + "80", "canonical"},
		{elgamal.Ristretto255, "s is negative", "01" + zeros(31), "canonical"},
		{elgamal.Ristretto255, "s = p", "ed" + ones(30) + "7f", "canonical"},
		{elgamal.Ristretto255, "the top bit is set", zeros(31) + "80", "canonical"},
		{elgamal.P256, "x = 1", "02" + zeros(31) + "01", "not on the curve"},
		{elgamal.P256, "x = p", "02ffffffff00000001" + zeros(12) + ones(12), "canonical"},
		{elgamal.P256, "an unknown prefix", "04" + zeros(32), "canonical"},
		{elgamal.P256, "an identity with more", zeros(32) + "01", "canonical"},
		{elgamal.P384, "x > p", "02" + ones(48), "canonical"},
		{elgamal.P521, "x = p", "0201" + ones(65), "canonical"},
	} {
		t.Run(c.group+"/"+c.why, func(t *testing.T) {
			p, point := newParty(c.group), check(hex.DecodeString(c.point))
			for half, name := range []string{"first", "second"} {
				vector := bytes.Repeat(check(p.public.Encrypt(1)).Bytes(), 4)
				copy(vector[(2*2+half)*len(point):], point)
				_, err := p.scheme.ParseCiphertexts(vector)
				wantError(t, err, he.ErrCiphertext, "ciphertext 2: invalid ciphertext: the "+name)
				wantError(t, err, he.ErrCiphertext, c.text)
			}
			wantError(t, errorOf(p.scheme.ParsePublicKey(point)), he.ErrParams, c.text)
		})
	}
	p := newParty(elgamal.Ed25519)
	vector := bytes.Repeat(check(p.public.Encrypt(1)).Bytes(), 3)
	if got := len(check(p.scheme.ParseCiphertexts(vector))); got != 3 {
		t.Errorf("parsed %d of 3", got)
	}
	wantError(t, errorOf(p.scheme.ParseCiphertexts(vector[:150])), he.ErrCiphertext, "ciphertext 2: invalid ciphertext: 22 bytes")
}

func TestBadKeys(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		size := len(p.secret.Bytes())
		for _, secret := range [][]byte{nil, make([]byte, size), bytes.Repeat([]byte{0xff}, size), append(p.secret.Bytes(), 0)} {
			wantError(t, errorOf(p.scheme.ParseSecretKey(secret)), he.ErrParams, "scalar")
		}
		identity := check(elgamal.Scale(check(p.public.Encrypt(0)), 0)).Bytes()[:p.scheme.CiphertextSize()/2]
		wantError(t, errorOf(p.scheme.ParsePublicKey(identity)), he.ErrParams, "identity")
		wantError(t, errorOf(p.scheme.ParsePublicKey(nil)), he.ErrParams, "bytes")
	})
}

func TestMixUps(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	own := check(p.public.Encrypt(1))
	for cause, other := range map[error]party{he.ErrWrongKey: newParty(elgamal.Ed25519), he.ErrCiphertext: newParty(elgamal.Ristretto255)} {
		c := check(other.public.Encrypt(1))
		wantError(t, errorOf(elgamal.Add(own, c)), cause, "not")
		wantError(t, errorOf(p.public.Rerandomize(c)), cause, "not")
		wantError(t, errorOf(p.secret.Decrypt(c, 10)), cause, "not")
	}
	parsed := check(p.scheme.ParseCiphertext(check(newParty(elgamal.Ed25519).public.Encrypt(1)).Bytes()))
	wantError(t, errorOf(p.secret.Decrypt(parsed, 10)), he.ErrValueRange, "another key")
}

func TestNilAndZeroValues(t *testing.T) {
	wantError(t, errorOf(elgamal.NewScheme("p255")), he.ErrParams, "ed25519, ristretto255, p256")
	p := newParty(elgamal.Ed25519)
	good := check(p.public.Encrypt(1))
	var params, ciphertexts []error
	for _, s := range []*elgamal.Scheme{nil, {}} {
		params = append(params, errorOf(elgamal.GenerateKey(s)), errorOf(s.ParsePublicKey(nil)), errorOf(s.ParseSecretKey(nil)),
			errorOf(s.ParseCiphertext(nil)), errorOf(s.ParseCiphertexts(nil)), errorOf(s.Schedule(nil)), errorOf(s.Merge(nil, nil)), errorOf(s.Finish(nil, nil)))
		if s.Info().Name != "" || s.CiphertextSize() != 0 {
			t.Error("an empty scheme describes itself")
		}
	}
	for _, k := range []*elgamal.PublicKey{nil, {}} {
		params = append(params, errorOf(k.Encrypt(1)), errorOf(k.Rerandomize(good)), errorOf(k.MarshalBinary()), errorOf(elgamal.NewServer(k)))
		if k.Bytes() != nil || k.Scheme() != nil {
			t.Error("an empty public key has contents")
		}
	}
	for _, k := range []*elgamal.SecretKey{nil, {}} {
		params = append(params, errorOf(k.Decrypt(good, 1)), errorOf(k.MarshalBinary()), errorOf(elgamal.NewClient(k)))
		if k.Bytes() != nil || k.PublicKey() != nil {
			t.Error("an empty secret key has contents")
		}
	}
	for _, c := range []*elgamal.Ciphertext{nil, {}} {
		ciphertexts = append(ciphertexts, errorOf(elgamal.Add(c, good)), errorOf(elgamal.Add(good, c)), errorOf(elgamal.Scale(c, 2)),
			errorOf(c.MarshalBinary()), errorOf(p.public.Rerandomize(c)), errorOf(p.secret.Decrypt(c, 1)), p.server.Check(nil, c))
	}
	params = append(params, (*elgamal.Ciphertext)(nil).UnmarshalBinary(check(good.MarshalBinary())), errorOf(p.scheme.Schedule(nil)))
	for cause, errs := range map[error][]error{he.ErrParams: params, he.ErrCiphertext: ciphertexts} {
		for _, err := range errs {
			wantError(t, err, cause, "")
		}
	}
}
