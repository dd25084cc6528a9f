package keys_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/files"
	"github.com/winnow/winnow/internal/keys"
	"github.com/winnow/winnow/internal/vectortext"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func generate(name string) (files.SecretKey, files.PublicKey) {
	secret, public, err := must(keys.New(keys.Params{Name: name})).Generate()
	return secret, must(public, err)
}

func Example() {
	ctx := context.Background()
	secret, public := generate("ed25519")
	key := must(keys.ReadPublic(bytes.NewReader(public.Bytes())))

	var file bytes.Buffer
	err := key.Encrypt(ctx, &file, keys.Encryption{Length: 100, Entries: []vectortext.Entry{{Index: 42, Value: 7}}})
	plan := must(compress.NewPlan(key.HE(), compress.Params{Length: 100, MaxNonZero: 2}))
	result := must(key.Compress(ctx, keys.Compression{Plan: plan, Vector: must(key.OpenVector(&file)), Range: compress.Range{End: 100}}))

	entries := must(compress.Decompress(must(keys.ReadSecret(bytes.NewReader(secret.Bytes()))), result.Digest))
	fmt.Println(entries[0].Index, entries[0].Value, err)
	// Output: 42 7 <nil>
}

func TestBadCiphertextIsNamedByPosition(t *testing.T) {
	_, public := generate("ed25519")
	key := must(keys.ReadPublic(bytes.NewReader(public.Bytes())))
	var sound, forged bytes.Buffer
	if err := key.Encrypt(t.Context(), &sound, keys.Encryption{Length: 9}); err != nil {
		t.Fatal(err)
	}
	r := must(key.OpenVector(&sound))
	w := must(files.NewVectorWriter(&forged, r.Header))
	for position := range 9 {
		ciphertext := must(r.Ciphertext(position))
		if position == 6 {
			ciphertext = bytes.Repeat([]byte{0xff}, len(ciphertext))
		}
		if err := w.Append(ciphertext); err != nil {
			t.Fatal(err)
		}
	}
	plan := must(compress.NewPlan(key.HE(), compress.Params{Length: 9, MaxNonZero: 2}))
	_, err := key.Compress(t.Context(), keys.Compression{Plan: plan, Vector: must(key.OpenVector(&forged)), Range: compress.Range{End: 9}})
	if !errors.Is(err, compress.ErrCiphertext) || !strings.Contains(err.Error(), "ciphertext 6") {
		t.Errorf("got %v", err)
	}

	r.Slots++
	forged.Reset()
	must(files.NewVectorWriter(&forged, r.Header))
	if _, err := key.OpenVector(&forged); !errors.Is(err, compress.ErrCorrupt) {
		t.Errorf("a header with other slots: got %v", err)
	}
}

func FuzzOpenKeys(f *testing.F) {
	for _, name := range keys.Names()[1:] {
		secret, public := generate(name)
		f.Add(name, secret.Scheme.Encoding, secret.Key, []byte{})
		f.Add(name, public.Scheme.Encoding, public.Encryption, public.Evaluation)
	}
	f.Add(keys.BFV, must(keys.New(keys.Params{Name: keys.BFV})).HE().Info().Encoding, []byte("WNBU"), []byte("WNBE"))
	f.Fuzz(func(t *testing.T, name string, encoding, key, evaluation []byte) {
		scheme := files.Scheme{Name: name, Encoding: encoding}
		client, err := keys.ReadSecret(bytes.NewReader(files.SecretKey{Scheme: scheme, Key: key}.Bytes()))
		if err == nil && client.Info().Name != name {
			t.Errorf("a key of %q opened under %s", name, client.Info().Name)
		}
		public, err := keys.ReadPublic(bytes.NewReader(files.PublicKey{Scheme: scheme, Encryption: key, Evaluation: evaluation}.Bytes()))
		if err == nil {
			if err := public.Encrypt(t.Context(), io.Discard, keys.Encryption{Length: 1}); err != nil {
				t.Errorf("a key that opened cannot encrypt: %v", err)
			}
		}
	})
}
