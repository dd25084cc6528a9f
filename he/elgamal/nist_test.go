package elgamal_test

import (
	"bytes"
	"crypto/ecdh"
	"crypto/elliptic"
	"crypto/rand"
	"math/big"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/wire"
)

func TestUncompressedPoints(t *testing.T) {
	for name, curve := range map[string]ecdh.Curve{elgamal.P256: ecdh.P256(), elgamal.P384: ecdh.P384(), elgamal.P521: ecdh.P521()} {
		t.Run(name, func(t *testing.T) {
			theirs, scheme := check(curve.GenerateKey(rand.Reader)), check(elgamal.NewScheme(name))
			point, secret := theirs.PublicKey().Bytes(), check(scheme.ParseSecretKey(theirs.Bytes()))
			public, size := check(scheme.ParsePublicKey(point)), len(point)
			if !bytes.Equal(public.Bytes(), secret.PublicKey().Bytes()) || !bytes.Equal(check(public.UncompressedBytes()), point) {
				t.Fatal("the key differs from crypto/ecdh's")
			}

			// An encryption of 0 is a key exchange.
			zero := check(public.Encrypt(0))
			encoded := check(zero.UncompressedBytes())
			if shared := check(theirs.ECDH(check(curve.NewPublicKey(encoded[:size])))); !bytes.Equal(shared, encoded[size+1:][:len(shared)]) {
				t.Error("the second point is not s times the first")
			}
			vector := slices.Concat(encoded, check(check(public.Encrypt(9)).UncompressedBytes()))
			parsed := check(scheme.ParseCiphertexts(vector))
			if !bytes.Equal(check(scheme.ParseCiphertext(encoded)).Bytes(), zero.Bytes()) || len(parsed) != 2 || check(secret.Decrypt(parsed[1], 9)) != 9 {
				t.Error("uncompressed ciphertexts do not come back")
			}

			for _, damage := range []func(point []byte){
				func(point []byte) { point[size-1] ^= 1 },
				func(point []byte) { point[0] = 6 | point[size-1]&1 }, // the hybrid form
				func(point []byte) { point[0] = 2 },
				func(point []byte) { clear(point) },
			} {
				bad := bytes.Clone(vector)
				damage(bad[3*size:])
				wantError(t, errorOf(scheme.ParseCiphertexts(bad)), he.ErrCiphertext, "ciphertext 1: invalid ciphertext: the second")
				wantError(t, errorOf(scheme.ParsePublicKey(bad[3*size:])), he.ErrParams, "curve")
			}
			wantError(t, errorOf(scheme.ParseCiphertexts(slices.Concat(encoded, zero.Bytes()))), he.ErrCiphertext, "ciphertext 1")
			wantError(t, errorOf(scheme.ParseCiphertext(encoded[1:])), he.ErrCiphertext, "uncompressed")
			wantError(t, errorOf(check(elgamal.Sub(zero, zero)).UncompressedBytes()), he.ErrCiphertext, "identity")

			// Stored objects keep their one encoding.
			seal := func(magic string, body []byte) []byte {
				return wire.Format{Magic: magic, Version: 1}.Seal(append(wire.AppendBlob(nil, []byte(name)), body...))
			}
			wantError(t, new(elgamal.PublicKey).UnmarshalBinary(seal("WNEP", point)), he.ErrCorrupt, "bytes")
			wantError(t, new(elgamal.Ciphertext).UnmarshalBinary(seal("WNEC", encoded)), he.ErrCorrupt, "bytes")
		})
	}
	wantError(t, errorOf(newParty(elgamal.Ed25519).public.UncompressedBytes()), he.ErrParams, "no uncompressed")
	wantError(t, errorOf((*elgamal.PublicKey)(nil).UncompressedBytes()), he.ErrParams, "")
	wantError(t, errorOf((*elgamal.Ciphertext)(nil).UncompressedBytes()), he.ErrCiphertext, "")
}

func TestScalarsEndAtTheOrder(t *testing.T) {
	for name, curve := range map[string]elliptic.Curve{elgamal.P256: elliptic.P256(), elgamal.P384: elliptic.P384(), elgamal.P521: elliptic.P521()} {
		scheme, order := check(elgamal.NewScheme(name)), curve.Params().N
		for _, offset := range []int64{-256, -1, 0, 1, 255} {
			if _, err := scheme.ParseSecretKey(new(big.Int).Add(order, big.NewInt(offset)).Bytes()); (err == nil) != (offset < 0) {
				t.Errorf("%s: the order plus %d gives %v", name, offset, err)
			}
		}
	}
}

func TestDigestsAreTheFirstReleases(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		const length = 12
		ciphertexts := p.encrypt(length, []compress.Entry{{Index: 4, Value: 2}})
		ciphertexts[1], ciphertexts[2] = ciphertexts[0], check(elgamal.Sub(ciphertexts[0], ciphertexts[0]))
		digest := func(p party) []byte {
			plan, own := p.plan(compress.Params{Length: length, MaxNonZero: 1, FailureBits: 10}), check(p.scheme.ParseCiphertexts(joinBytes(ciphertexts)))
			return check(check(compress.CompressWith(t.Context(), p.server, plan, own, compress.Options{Seed: &[32]byte{1}})).MarshalBinary())
		}
		if !bytes.Equal(digest(p), digest(p.on(elgamal.FirstRelease(p.scheme.Info().Name)))) {
			t.Error("the digests differ")
		}
	})
}

func TestACiphertextKeepsItsOwnEncoding(t *testing.T) {
	p := newParty(elgamal.P256)
	made := check(p.public.Encrypt(1))
	want, input := made.Bytes(), made.Bytes()
	parsed := check(p.scheme.ParseCiphertext(input))
	for _, encoded := range [][]byte{input, parsed.Bytes(), made.Bytes()} {
		clear(encoded)
	}
	for _, c := range []*elgamal.Ciphertext{made, parsed, check(p.scheme.ParseCiphertext(check(made.UncompressedBytes())))} {
		if !bytes.Equal(c.Bytes(), want) {
			t.Errorf("got %x, want %x", c.Bytes(), want)
		}
	}
}
