package compress

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// maxPendingPayloadBytes cuts a batch short when payloads come with it.
const maxPendingPayloadBytes = 128 << 20

// A Stream compresses ciphertexts as they arrive, in any order. It holds one
// batch of them, the sums so far, and a few bits for each position seen. A
// failed call changes nothing, so the stream can go on. It is not safe for
// concurrent use.
type Stream[C any] struct {
	server  he.Server[C]
	spec    *spec
	sketch  *he.Sketch
	seed    [32]byte
	options Options
	batch   int

	seen            positionSet
	pending         []he.Block[C]
	pendingPayloads map[int][][]byte // nil unless payloads come with Add
	summed          int              // ciphertexts in partial
	partial         [][]byte         // the sums so far, if there are any
}

// NewStream starts the compression of one vector, or one shard of it.
func NewStream[C any](server he.Server[C], plan *Plan, options Options) (*Stream[C], error) {
	if server == nil {
		return nil, fmt.Errorf("%w: no server", ErrParams)
	}
	if err := plan.usableWith(server); err != nil {
		return nil, err
	}
	if options.Threads < 0 {
		return nil, fmt.Errorf("%w: Threads is %d", ErrParams, options.Threads)
	}
	spec := plan.spec // a copy, which UnmarshalBinary on plan cannot change
	s := &Stream[C]{server: server, spec: &spec, options: options, batch: plan.batch, seen: positionSet{}}
	if options.Seed != nil {
		s.seed = *options.Seed
	} else {
		rand.Read(s.seed[:])
	}
	info := server.Info()
	var payloads he.Table
	var err error
	if options.Payloads != nil {
		if payloads, err = options.Payloads.weights(s.spec, info); err != nil {
			return nil, err
		}
	} else if s.spec.PayloadBytes > 0 {
		s.pendingPayloads = map[int][][]byte{}
		s.batch = min(s.batch, max(1, maxPendingPayloadBytes/s.spec.PayloadBytes/s.spec.slots))
		payloads = newPacking(info.Field, s.spec.PayloadBytes).table(func(first, count int) [][]byte {
			rest := s.pendingPayloads[first/s.spec.slots][first%s.spec.slots:]
			return rest[:min(count, len(rest))]
		})
	}
	if _, s.sketch, err = bind(s.spec, info, s.seed, payloads); err != nil {
		return nil, err
	}
	return s, nil
}

// Add takes the ciphertext at position, from 0 to Plan.Ciphertexts − 1. If
// the plan has PayloadBytes and the options had no Payloads, payloads are those
// of this ciphertext's entries; otherwise there are none.
//
// The stream keeps both until it has a batch, so they must not change before
// Digest returns.
func (s *Stream[C]) Add(ctx context.Context, position int, ciphertext C, payloads ...[]byte) error {
	if err := s.check(position, ciphertext); err != nil {
		return err
	}
	first := s.spec.entriesOf(position)
	switch want := s.spec.entriesOf(position+1) - first; {
	case s.options.Payloads != nil && len(payloads) > 0:
		return fmt.Errorf("%w: ciphertext %d came with payloads, and so did the options", ErrMismatch, position)
	case s.pendingPayloads != nil && len(payloads) != want:
		return fmt.Errorf("%w: ciphertext %d came with %d payloads for its %d entries", ErrMismatch, position, len(payloads), want)
	}
	if err := s.spec.checkPayloads(payloads, first); err != nil {
		return err
	}
	return s.queue(ctx, position, ciphertext, payloads)
}

func (s *Stream[C]) check(position int, ciphertext C) error {
	if err := s.valid(); err != nil {
		return err
	}
	if count := s.spec.ciphertexts(); position < 0 || position >= count {
		return fmt.Errorf("%w: position %d is outside 0 to %d", ErrParams, position, count-1)
	}
	if s.seen.has(position) {
		return fmt.Errorf("ciphertext %d: %w", position, ErrOverlap)
	}
	if err := s.server.Check(s.sketch, ciphertext); err != nil {
		return fmt.Errorf("ciphertext %d: %w", position, err)
	}
	return nil
}

func (s *Stream[C]) valid() error {
	if s == nil || s.server == nil {
		return fmt.Errorf("%w: no stream: make one with NewStream", ErrParams)
	}
	return nil
}

// queue makes room first, so that a failure leaves the ciphertext untaken.
func (s *Stream[C]) queue(ctx context.Context, position int, ciphertext C, payloads [][]byte) error {
	if len(s.pending) >= s.batch {
		if err := s.flush(ctx); err != nil {
			return err
		}
	}
	s.seen.add(position)
	s.pending = append(s.pending, he.Block[C]{Position: position, Ciphertext: ciphertext})
	if s.pendingPayloads != nil {
		s.pendingPayloads[position] = slices.Clone(payloads)
	}
	return nil
}

// flush adds the pending ciphertexts to the sums.
func (s *Stream[C]) flush(ctx context.Context) error {
	if ctx == nil {
		return errNoContext
	}
	if err := ctx.Err(); err != nil || len(s.pending) == 0 {
		return err
	}
	slices.SortFunc(s.pending, func(a, b he.Block[C]) int { return cmp.Compare(a.Position, b.Position) })
	run := he.Run{Threads: parallel.Workers(s.options.Threads), Progress: func(done float64) {
		if s.options.Progress != nil {
			s.options.Progress(float64(s.summed) + done*float64(len(s.pending)))
		}
	}}
	sums, err := s.server.Evaluate(ctx, s.sketch, s.pending, run)
	if err == nil && s.partial != nil {
		sums, err = s.server.Merge(s.sketch, [][]byte{s.partial[0], sums})
	}
	if err != nil {
		return err
	}
	run.Progress(1)
	s.partial, s.summed = [][]byte{sums}, s.summed+len(s.pending)
	clear(s.pending)
	clear(s.pendingPayloads)
	s.pending = s.pending[:0]
	return nil
}

// Digest returns the digest of all that was added so far. Unless that is the
// whole vector the digest is partial, for Merge. The stream can go on.
func (s *Stream[C]) Digest(ctx context.Context) (*Digest, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if err := s.flush(ctx); err != nil {
		return nil, err
	}
	d := &Digest{spec: *s.spec, seed: s.seed, key: s.server.KeyID(), covered: s.seen.ranges()}
	if err := d.setSums(s.server, s.sketch, s.partial); err != nil {
		return nil, err
	}
	return d, nil
}
