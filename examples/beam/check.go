package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// check compares each digest that the pipeline wrote with a single process's.
func check(ctx context.Context, j *job, secrets string, out io.Writer) error {
	recipients, err := j.recipients(ctx)
	if err != nil {
		return err
	}
	for _, recipient := range recipients {
		count, err := j.checkRecipient(ctx, secrets, recipient)
		if err != nil {
			return fmt.Errorf("%s: %w", recipient, err)
		}
		fmt.Fprintf(out, "%s: %d messages in a digest of %d bytes, the same as a single process's\n",
			recipient, count, j.plan.DigestBytes())
	}
	return nil
}

func (j *job) checkRecipient(ctx context.Context, secrets, recipient string) (messages int, err error) {
	client, err := j.client(secrets, recipient)
	if err != nil {
		return 0, err
	}
	got, err := j.retrieve(ctx, client, recipient)
	if err != nil {
		return 0, err
	}
	digest, err := j.compressAlone(ctx, recipient)
	if err != nil {
		return 0, err
	}
	want, err := j.plan.Decompress(client, digest)
	if err != nil {
		return 0, err
	}
	if !slices.EqualFunc(got, want, func(a, b compress.Entry) bool {
		return a.Index == b.Index && a.Value == b.Value && bytes.Equal(a.Payload, b.Payload)
	}) {
		return 0, fmt.Errorf("the pipeline's %d entries differ from a single process's %d", len(got), len(want))
	}
	return len(got), nil
}

func (j *job) client(secrets, recipient string) (*bfv.Client, error) {
	data, err := os.ReadFile(filepath.Join(secrets, recipient))
	if err != nil {
		return nil, err
	}
	secret, err := j.scheme.UnmarshalSecretKey(data)
	if err != nil {
		return nil, err
	}
	return bfv.NewClient(j.scheme, secret)
}

// retrieve is all that a recipient does with the pipeline's output.
func (j *job) retrieve(ctx context.Context, client *bfv.Client, recipient string) ([]compress.Entry, error) {
	var digest compress.Digest
	if err := j.readUnlisted(ctx, digestFile(recipient), digest.UnmarshalBinary); err != nil {
		return nil, err
	}
	return j.plan.Decompress(client, &digest)
}

// compressAlone shares neither a seed nor Stream.Add nor Merge with the
// pipeline. It holds the whole board in memory.
func (j *job) compressAlone(ctx context.Context, recipient string) (*compress.Digest, error) {
	server, err := j.server(ctx, recipient)
	if err != nil {
		return nil, err
	}
	var vector []*rlwe.Ciphertext
	var board [][]byte
	for position := range j.plan.Ciphertexts() {
		ciphertext, messages, err := j.block(ctx, recipient, position)
		if err != nil {
			return nil, err
		}
		vector, board = append(vector, ciphertext), append(board, messages...)
	}
	return compress.CompressWith(ctx, server, &j.plan, vector, compress.Options{Payloads: compress.NewPayloads(board)})
}
