package ops

import (
	"bytes"
	"context"
	"errors"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/cli/vectortext"
)

// The operations on the command line's files.
var (
	FileEncrypt    = define("file.encrypt", fileEncrypt)
	FileCompress   = define("file.compress", fileCompress)
	FileDecompress = define("file.decompress", fileDecompress)
)

// Their inputs.
type (
	// A Job is two key files, a plan and a seed.
	Job struct {
		SecretKey Hex  `json:"secret_key"`
		PublicKey Hex  `json:"public_key"`
		Plan      Hex  `json:"plan"`
		Seed      Seed `json:"seed"`
	}
	// PlainJob is the input of file.encrypt.
	PlainJob struct {
		Job
		Entries List[Entry] `json:"entries"`
	}
	// EncryptedJob is the input of file.compress.
	EncryptedJob struct {
		Job
		Vector Hex `json:"vector"`
	}
)

func (j Job) open() (anyscheme.PublicKey, *compress.Plan, error) {
	key, errKey := anyscheme.ReadPublic(bytes.NewReader(j.PublicKey))
	plan, errPlan := open[compress.Plan](j.Plan)
	return key, plan, errors.Join(errKey, errPlan)
}

// Encrypt returns the job with its vector encrypted.
func (in PlainJob) Encrypt() (EncryptedJob, error) {
	key, plan, err := in.open()
	if err != nil {
		return EncryptedJob{}, err
	}
	sketch, err := plan.Sketch(key.HE())
	if err != nil {
		return EncryptedJob{}, err
	}
	job := anyscheme.Encryption{Length: sketch.Length, Threads: 1}
	for _, e := range in.Entries {
		job.Entries = append(job.Entries, vectortext.Entry{Index: e.Index, Value: e.Value})
	}
	var file bytes.Buffer
	err = key.Encrypt(context.Background(), &file, job)
	return EncryptedJob{in.Job, file.Bytes()}, err
}

// Digest returns the vector's stored digest.
func (in EncryptedJob) Digest() (Hex, error) {
	key, plan, err := in.open()
	if err != nil {
		return nil, err
	}
	vector, err := key.OpenVector(bytes.NewReader(in.Vector))
	if err != nil {
		return nil, err
	}
	result, err := key.Compress(context.Background(), anyscheme.Compression{
		Plan: plan, Vector: vector, Range: compress.Range{End: plan.Ciphertexts()}, Seed: (*[32]byte)(&in.Seed), Threads: 1,
	})
	stored, err := store(result.Digest, err)
	return stored.Digest, err
}

func fileEncrypt(in PlainJob) (Entries, error) {
	encrypted, err := in.Encrypt()
	if err != nil {
		return Entries{}, err
	}
	return fileCompress(encrypted)
}

func fileCompress(in EncryptedJob) (Entries, error) {
	digest, err := in.Digest()
	if err != nil {
		return Entries{}, err
	}
	return fileDecompress(Decompression{Secret{SecretKey: in.SecretKey}, digest})
}

func fileDecompress(in Decompression) (Entries, error) {
	client, errKey := anyscheme.ReadSecret(bytes.NewReader(in.SecretKey))
	digest, errDigest := container.ReadDigest(bytes.NewReader(in.Digest))
	if err := errors.Join(errKey, errDigest); err != nil {
		return Entries{}, err
	}
	return entriesOf(client, digest)
}
