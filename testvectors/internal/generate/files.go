package main

import (
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

func newKeyFiles(p anyscheme.Params) (he.Scheme, ops.Job) {
	scheme := must(anyscheme.New(p))
	secret, public, err := scheme.Generate(nil)
	check(err)
	return scheme.HE(), ops.Job{SecretKey: secret.Bytes(), PublicKey: public.Bytes(), Seed: seed}
}

// keyFileCases adds the cases of one key pair, and returns its encrypted vector.
func keyFileCases(f *file, scheme anyscheme.Params, length int, codes ...compress.Code) (in ops.EncryptedJob) {
	opened, job := newKeyFiles(scheme)
	want := ops.Entries{Entries: someEntries(opened.Info(), params("", length, 3), 3)}
	for _, code := range codes {
		name := scheme.Name + ", " + string(code)
		job.Plan = newPlan(opened, withFailureBits(params(code, length, 3), 16))
		if plain := (ops.PlainJob{Job: job, Entries: want.Entries}); in.Vector == nil {
			expect(f, name+": encrypt", ops.FileEncrypt, plain, want)
			in = must(plain.Encrypt())
		}
		in.Job = job
		expect(f, name+": compress", ops.FileCompress, in, want)
		expect(f, name+": decompress", ops.FileDecompress, ops.Decompression{Secret: ops.Secret{SecretKey: job.SecretKey}, Digest: must(in.Digest())}, want)
	}
	return in
}

func fileCases(f *file) {
	keyFileCases(f, anyscheme.Params{Name: anyscheme.BFV, LogN: 12}, 4000, codes...)
	// 1024 ciphertexts fill a frame, so this vector has two.
	keyFileCases(f, anyscheme.Params{Name: elgamal.Ed25519}, 1030, compress.Stacked)
	sound := keyFileCases(f, anyscheme.Params{Name: elgamal.P256}, 4, compress.Guaranteed)

	digest := must(sound.Digest())
	secret := func(key ops.Hex) ops.Decompression {
		return ops.Decompression{Secret: ops.Secret{SecretKey: key}, Digest: digest}
	}
	public := func(key ops.Hex) ops.EncryptedJob {
		in := sound
		in.PublicKey = key
		return in
	}
	vector := func(data ops.Hex) ops.EncryptedJob { return ops.EncryptedJob{Job: sound.Job, Vector: data} }
	_, other := newKeyFiles(anyscheme.Params{Name: elgamal.P256})
	refuseDamage(f, "a secret key", ops.FileDecompress, sound.SecretKey, secret)
	refuseDamage(f, "a public key", ops.FileCompress, sound.PublicKey, public)
	refuse(f, "a public key in place of the secret one", ops.FileDecompress, secret(sound.PublicKey), "corrupt")
	refuse(f, "a digest for another key", ops.FileDecompress, secret(other.SecretKey), "wrong-key")
	refuse(f, "a vector under another key", ops.FileCompress, public(other.PublicKey), "wrong-key")
	refuse(f, "a vector cut short", ops.FileCompress, vector(sound.Vector[:len(sound.Vector)-1]), "corrupt")
	refuse(f, "a vector with a byte more", ops.FileCompress, vector(slices.Concat(sound.Vector, []byte{0})), "corrupt")
	refuse(f, "a flipped bit in a frame", ops.FileCompress, vector(flipped(sound.Vector, len(sound.Vector)-20)), "corrupt")

	const frameSize = 4*66 + 16
	split := len(sound.Vector) - frameSize
	header, frame := sound.Vector[:split], sound.Vector[split:]
	refuse(f, "a frame of another file", ops.FileCompress, vector(slices.Concat(patched(header, -16, make([]byte, 16)...), frame)), "corrupt")
	refuse(f, "a vector of version 2", ops.FileCompress, vector(slices.Concat(sealVersion("WNEV", 2, bodyOf(header)), frame)), "version")
}
