package compress

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
	"github.com/winnow/winnow/internal/secret"
)

// maxPendingPayloadBytes cuts a batch short when payloads come with it.
const maxPendingPayloadBytes = 128 << 20

// A Stream compresses ciphertexts as they arrive, in any order. It holds one
// batch of them, the sums so far, and a few bits for each position seen. A
// failed call changes nothing, so the stream can go on. It is not safe for
// concurrent use.
type Stream[C any] struct {
	server  he.Server[C]
	copier  he.Copier[C] // nil if the server has none
	spec    *spec
	sketch  secret.Box[*he.Sketch] // it has a seed too
	seed    secret.Box[[32]byte]
	options Options // less the seed
	batch   int

	seen            positionSet
	pending         []he.Block[C]
	pendingPayloads map[int][][]byte // nil where the sketch reads the options' own
	pendingBytes    int              // of those
	spares          []C              // copies that have been summed
	summed          int              // ciphertexts in partial
	partial         []byte           // the sums so far
}

// NewStream starts the compression of one vector, or one shard of it.
func NewStream[C any](server he.Server[C], plan *Plan, options Options) (*Stream[C], error) {
	return newStream(server, plan, options, false)
}

// newStream takes inputs as they are if their caller waits for the digest.
func newStream[C any](server he.Server[C], plan *Plan, options Options, callerWaits bool) (*Stream[C], error) {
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
	var seed [32]byte
	if options.Seed != nil {
		seed = *options.Seed
	} else {
		rand.Read(seed[:])
	}
	s.seed, s.options.Seed = secret.Hide(seed), nil
	info := server.Info()
	if !callerWaits {
		s.copier, _ = info.Copier.(he.Copier[C])
	}
	if options.Payloads != nil {
		if err := options.Payloads.fits(s.spec); err != nil {
			return nil, err
		}
	}
	var payloads weights
	if options.Payloads != nil && (callerWaits || options.Payloads.prepared != nil) {
		payloads = options.Payloads.weights(s.spec, info)
	} else if s.spec.PayloadBytes > 0 {
		s.pendingPayloads = map[int][][]byte{}
		payloads = s.spec.weightsOf(info, func(first, count int) [][]byte {
			rest := s.pendingPayloads[first/s.spec.slots][first%s.spec.slots:]
			return rest[:min(count, len(rest))]
		})
	}
	_, sketch, err := bind(s.spec, info, seed, payloads)
	if err != nil {
		return nil, err
	}
	s.sketch = secret.Hide(sketch)
	return s, nil
}

// Add takes the ciphertext at position, from 0 to Plan.Ciphertexts − 1. If
// the plan has PayloadBytes and the options had no Payloads, payloads are those
// of this ciphertext's entries; otherwise there are none.
//
// The caller may overwrite both once Add returns: the stream copies them into its
// batch or, if the server has no [he.Copier], sums them at once.
func (s *Stream[C]) Add(ctx context.Context, position int, ciphertext C, payloads ...[]byte) error {
	if err := s.check(position, ciphertext); err != nil {
		return err
	}
	first := s.spec.entriesOf(position)
	switch want := s.spec.entriesOf(position+1) - first; {
	case s.options.Payloads != nil && len(payloads) > 0:
		return fmt.Errorf("%w: ciphertext %d came with payloads, and so did the options", ErrMismatch, position)
	case s.options.Payloads != nil && s.pendingPayloads != nil:
		payloads = s.options.Payloads.source(first, want)
	case s.pendingPayloads != nil && len(payloads) != want:
		return fmt.Errorf("%w: ciphertext %d came with %d payloads for its %d entries", ErrMismatch, position, len(payloads), want)
	}
	if err := s.spec.checkPayloads(payloads, first); err != nil {
		return err
	}
	if s.copier == nil {
		return s.sumAlone(ctx, position, ciphertext, payloads)
	}
	if err := s.makeRoom(ctx); err != nil {
		return err
	}
	var spare C
	if last := len(s.spares) - 1; last >= 0 {
		spare, s.spares = s.spares[last], s.spares[:last]
	}
	own, err := s.copier.Copy(spare, ciphertext)
	if err != nil {
		return fmt.Errorf("copying ciphertext %d: %w", position, err)
	}
	s.queue(position, own, clonePayloads(payloads))
	return nil
}

// sumAlone keeps nothing of its arguments, whether or not it fails.
func (s *Stream[C]) sumAlone(ctx context.Context, position int, ciphertext C, payloads [][]byte) error {
	s.queue(position, ciphertext, payloads)
	err := s.flush(ctx)
	if err != nil {
		s.seen.remove(position)
		s.dropPending()
	}
	return err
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
	if err := s.server.Check(s.sketch.Get(), ciphertext); err != nil {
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

// makeRoom comes before queue, so that a failure leaves the ciphertext untaken.
func (s *Stream[C]) makeRoom(ctx context.Context) error {
	if len(s.pending) < s.batch && s.pendingBytes < maxPendingPayloadBytes {
		return nil
	}
	return s.flush(ctx)
}

func (s *Stream[C]) queue(position int, ciphertext C, payloads [][]byte) {
	s.seen.add(position)
	s.pending = append(s.pending, he.Block[C]{Position: position, Ciphertext: ciphertext})
	if s.pendingPayloads != nil {
		s.pendingPayloads[position] = payloads
	}
	for _, payload := range payloads {
		s.pendingBytes += len(payload)
	}
}

func (s *Stream[C]) dropPending() {
	clear(s.pending)
	clear(s.pendingPayloads)
	s.pending, s.pendingBytes = s.pending[:0], 0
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
	sums, err := s.server.Evaluate(ctx, s.sketch.Get(), s.pending, run)
	if err == nil && s.summed > 0 {
		sums, err = s.server.Merge(s.sketch.Get(), [][]byte{s.partial, sums})
	}
	if err != nil {
		return err
	}
	run.Progress(1)
	// A server's sums may share memory with a ciphertext that it was given.
	s.partial, s.summed = append(s.partial[:0], sums...), s.summed+len(s.pending)
	if s.copier != nil {
		for _, block := range s.pending {
			s.spares = append(s.spares, block.Ciphertext)
		}
	}
	s.dropPending()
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
	s.spares = nil
	var partials [][]byte
	if s.summed > 0 {
		partials = append(partials, bytes.Clone(s.partial))
	}
	d := &Digest{spec: *s.spec, seed: s.seed.Get(), key: s.server.KeyID(), covered: s.seen.ranges()}
	if err := d.setSums(s.server, s.sketch.Get(), partials); err != nil {
		return nil, err
	}
	return d, nil
}
