package anyscheme_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/container"
)

// Package elgamal parses uncompressed points, but the formats have one encoding.
func TestFilesHoldNoUncompressedPoints(t *testing.T) {
	_, public := generate(elgamal.P256)
	key := must(anyscheme.ReadPublic(bytes.NewReader(public.Bytes())))
	parsed := must(must(elgamal.NewScheme(elgamal.P256)).ParsePublicKey(public.Encryption))
	public.Encryption = must(parsed.UncompressedBytes())
	if _, err := anyscheme.ReadPublic(bytes.NewReader(public.Bytes())); !errors.Is(err, compress.ErrParams) {
		t.Errorf("an uncompressed key: got %v", err)
	}

	var sound, forged bytes.Buffer
	if err := key.Encrypt(t.Context(), &sound, anyscheme.Encryption{Length: 1}); err != nil {
		t.Fatal(err)
	}
	header, ciphertext := must(container.NewVectorReader(&sound)).Header, must(must(parsed.Encrypt(0)).UncompressedBytes())
	header.CiphertextBytes = len(ciphertext)
	if err := must(container.NewVectorWriter(&forged, header)).Append(ciphertext); err != nil {
		t.Fatal(err)
	}
	plan := must(compress.NewPlan(key.HE(), compress.Params{Length: 1, MaxNonZero: 1}))
	_, err := key.Compress(t.Context(), anyscheme.Compression{Plan: plan, Vector: must(key.OpenVector(&forged)), Range: compress.Range{End: 1}})
	if !errors.Is(err, compress.ErrCiphertext) {
		t.Errorf("an uncompressed ciphertext: got %v", err)
	}
}
