package anyscheme_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/cli/vectortext"
	"github.com/winnow/winnow/internal/secret"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func generate(name string) (container.SecretKey, container.PublicKey) {
	secret, public, err := must(anyscheme.New(anyscheme.Params{Name: name})).Generate(nil)
	return secret, must(public, err)
}

func Example() {
	ctx := context.Background()
	secret, public := generate("ed25519")
	key := must(anyscheme.ReadPublic(bytes.NewReader(public.Bytes())))

	var file bytes.Buffer
	err := key.Encrypt(ctx, &file, anyscheme.Encryption{Length: 100, Entries: []vectortext.Entry{{Index: 42, Value: 7}}})
	plan := must(compress.NewPlan(key.HE(), compress.Params{Length: 100, MaxNonZero: 2}))
	result := must(key.Compress(ctx, anyscheme.Compression{Plan: plan, Vector: must(key.OpenVector(&file)), Range: compress.Range{End: 100}}))

	entries := must(compress.Decompress(must(anyscheme.ReadSecret(bytes.NewReader(secret.Bytes()))), result.Digest))
	fmt.Println(entries[0].Index, entries[0].Value, err)
	// Output: 42 7 <nil>
}

func TestBadCiphertextIsNamedByPosition(t *testing.T) {
	_, public := generate("ed25519")
	key := must(anyscheme.ReadPublic(bytes.NewReader(public.Bytes())))
	var sound, forged bytes.Buffer
	if err := key.Encrypt(t.Context(), &sound, anyscheme.Encryption{Length: 9}); err != nil {
		t.Fatal(err)
	}
	r := must(key.OpenVector(&sound))
	w := must(container.NewVectorWriter(&forged, r.Header))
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
	_, err := key.Compress(t.Context(), anyscheme.Compression{Plan: plan, Vector: must(key.OpenVector(&forged)), Range: compress.Range{End: 9}})
	if !errors.Is(err, compress.ErrCiphertext) || !strings.Contains(err.Error(), "ciphertext 6") {
		t.Errorf("got %v", err)
	}

	r.Slots++
	forged.Reset()
	must(container.NewVectorWriter(&forged, r.Header))
	if _, err := key.OpenVector(&forged); !errors.Is(err, compress.ErrCorrupt) {
		t.Errorf("a header with other slots: got %v", err)
	}
}

func FuzzOpenKeys(f *testing.F) {
	for _, name := range anyscheme.Names()[1:6] { // the groups
		private, public := generate(name)
		f.Add(name, private.Scheme.Encoding, private.Key.Get(), []byte{})
		f.Add(name, public.Scheme.Encoding, public.Encryption, public.Evaluation)
	}
	f.Add(anyscheme.BFV, must(anyscheme.New(anyscheme.Params{Name: anyscheme.BFV})).HE().Info().Encoding, []byte("WNBU"), []byte("WNBE"))
	f.Fuzz(func(t *testing.T, name string, encoding, key, evaluation []byte) {
		scheme := container.Scheme{Name: name, Encoding: encoding}
		client, err := anyscheme.ReadSecret(bytes.NewReader(container.SecretKey{Scheme: scheme, Key: secret.Hide(key)}.Bytes()))
		if err == nil && client.Info().Name != name {
			t.Errorf("a key of %q opened under %s", name, client.Info().Name)
		}
		public, err := anyscheme.ReadPublic(bytes.NewReader(container.PublicKey{Scheme: scheme, Encryption: key, Evaluation: evaluation}.Bytes()))
		if err == nil {
			if err := public.Encrypt(t.Context(), io.Discard, anyscheme.Encryption{Length: 1}); err != nil {
				t.Errorf("a key that opened cannot encrypt: %v", err)
			}
		}
	})
}
