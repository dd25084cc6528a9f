package compress

import (
	"context"
	"fmt"

	"github.com/winnow/winnow/he"
)

// Options adjusts one compression. The zero value is the default.
type Options struct {
	// Payloads are the entries' payloads, if the plan has PayloadBytes.
	Payloads *Payloads
	// Seed fixes the randomness, which shards of one vector must share. By
	// default it is fresh from crypto/rand. The promise holds only for vectors
	// chosen without knowledge of the seed, and a digest reveals its seed.
	Seed *[32]byte
	// Threads is the most goroutines to use. The default is GOMAXPROCS.
	Threads int
	// Progress, if set, is told how many ciphertexts' worth of the work is
	// done, of Plan.Ciphertexts in all, by one goroutine at a time.
	Progress func(ciphertexts float64)
}

// Compress returns the digest of the vector that ciphertexts hold in order. It
// needs no secret key, does not modify its inputs, and returns ctx's error soon
// after ctx ends.
func Compress[C any](ctx context.Context, server he.Server[C], plan *Plan, ciphertexts []C) (*Digest, error) {
	return CompressWith(ctx, server, plan, ciphertexts, Options{})
}

// CompressWith is Compress with options.
//
//nolint:revive // the name pairs with Compress
func CompressWith[C any](ctx context.Context, server he.Server[C], plan *Plan, ciphertexts []C, options Options) (*Digest, error) {
	s, err := newStream(server, plan, options, true)
	if err != nil {
		return nil, err
	}
	if want := plan.Ciphertexts(); len(ciphertexts) != want {
		return nil, fmt.Errorf("%w: %d ciphertexts, where the plan's %d entries fill %d", ErrMismatch, len(ciphertexts), plan.spec.Length, want)
	}
	if s.pendingPayloads != nil {
		return nil, fmt.Errorf("%w: the plan has PayloadBytes, and Options.Payloads is nil", ErrMismatch)
	}
	// Every ciphertext is checked before any is worked on.
	for position, ciphertext := range ciphertexts {
		if err := s.check(position, ciphertext); err != nil {
			return nil, err
		}
	}
	for position, ciphertext := range ciphertexts {
		if err := s.makeRoom(ctx); err != nil {
			return nil, err
		}
		s.queue(position, ciphertext, nil)
	}
	return s.Digest(ctx)
}
