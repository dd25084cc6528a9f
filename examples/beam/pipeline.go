package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

func init() {
	register.DoFn2x0[string, func(string, shard)](&splitFn{})
	register.Emitter2[string, shard]()
	register.DoFn3x3[context.Context, string, shard, string, []byte, error](&compressFn{})
	register.Combiner1[[]byte](&mergeFn{})
	register.DoFn3x1[context.Context, string, []byte, error](&writeFn{})
	beam.RegisterType(reflect.TypeFor[shard]())
}

// newPipeline returns the pipeline that writes a digest for each recipient of j.
func newPipeline(ctx context.Context, j *job, shardSize int) (*beam.Pipeline, error) {
	scheme, err := j.scheme.MarshalBinary()
	if err != nil {
		return nil, err
	}
	recipients, err := j.recipients(ctx)
	if err != nil {
		return nil, err
	}
	// Drawn once, so that all shards and their retries share it, and drawn only
	// now, so that no sender could choose a message with it in mind.
	seed := make([]byte, 32)
	rand.Read(seed)

	pipeline, root := beam.NewPipelineWithRoot()
	shards := beam.ParDo(root, &splitFn{j.plan.Ciphertexts(), shardSize}, beam.CreateList(root, recipients))
	// Without this, one worker would get all the shards of a recipient.
	shards = beam.Reshuffle(root, shards)
	// The work is in a ParDo, since a runner that does not lift combiners gives all
	// of a key's combining to one worker.
	partials := beam.ParDo(root, &compressFn{Dir: j.dir, Checked: j.sums != nil, Seed: seed}, shards)
	digests := beam.CombinePerKey(root, &mergeFn{Scheme: scheme}, partials)
	beam.ParDo0(root, &writeFn{Dir: j.dir}, digests)
	return pipeline, nil
}

// A shard is a run of one recipient's ciphertexts. It only names them: the
// worker that gets it reads the files, so the board is never shuffled.
type shard struct {
	Recipient  string
	First, End int
}

// splitFn cuts a recipient's vector into shards, each under a key of its own. It
// goes by the plan and not by a listing, so a missing file fails the job.
type splitFn struct {
	Ciphertexts, ShardSize int
}

func (f *splitFn) ProcessElement(recipient string, emit func(string, shard)) {
	for first := 0; first < f.Ciphertexts; first += f.ShardSize {
		emit(vectorFile(recipient, first), shard{recipient, first, min(first+f.ShardSize, f.Ciphertexts)})
	}
}

// compressFn turns a shard into a marshalled partial digest, keyed by its
// recipient. It writes nothing, so a runner may retry it freely.
type compressFn struct {
	Dir     string
	Checked bool // the launcher saw sums, so a worker may not go without them
	Seed    []byte

	store *store
	job   *job
}

func (f *compressFn) Setup(ctx context.Context) (err error) {
	if f.store, err = openStore(ctx, f.Dir); err == nil {
		f.job, err = openJob(ctx, f.store, f.Checked)
	}
	return err
}

func (f *compressFn) Teardown() error { return f.store.close() }

func (f *compressFn) ProcessElement(ctx context.Context, _ string, s shard) (string, []byte, error) {
	partial, err := f.compress(ctx, s)
	if err != nil {
		return "", nil, fmt.Errorf("recipient %s: %w", s.Recipient, err)
	}
	return s.Recipient, partial, nil
}

func (f *compressFn) compress(ctx context.Context, s shard) ([]byte, error) {
	server, err := f.job.server(ctx, s.Recipient)
	if err != nil {
		return nil, err
	}
	// One thread, since the runner already gives each core a bundle.
	stream, err := compress.NewStream(server, &f.job.plan, compress.Options{Seed: (*[32]byte)(f.Seed), Threads: 1})
	if err != nil {
		return nil, err
	}
	for position := s.First; position < s.End; position++ {
		ciphertext, messages, err := f.job.block(ctx, s.Recipient, position)
		if err != nil {
			return nil, err
		}
		if err := stream.Add(ctx, position, ciphertext, messages...); err != nil {
			return nil, err
		}
	}
	digest, err := stream.Digest(ctx)
	if err != nil {
		return nil, err
	}
	return digest.MarshalBinary()
}

// mergeFn adds up a recipient's partial digests, and reads no file. Its accumulator
// is one of them, or empty at first.
type mergeFn struct {
	Scheme []byte

	scheme *bfv.Scheme
}

func (f *mergeFn) Setup() (err error) {
	f.scheme, err = bfv.UnmarshalScheme(f.Scheme, bfv.Options{})
	return err
}

func (f *mergeFn) MergeAccumulators(a, b []byte) ([]byte, error) {
	if len(a) == 0 {
		return b, nil
	} else if len(b) == 0 {
		return a, nil
	}
	var left, right compress.Digest
	if err := left.UnmarshalBinary(a); err != nil {
		return nil, err
	}
	if err := right.UnmarshalBinary(b); err != nil {
		return nil, err
	}
	merged, err := compress.Merge(f.scheme, &left, &right)
	if err != nil {
		return nil, err
	}
	return merged.MarshalBinary()
}

// ExtractOutput lets only a complete digest out.
func (f *mergeFn) ExtractOutput(sum []byte) ([]byte, error) {
	var digest compress.Digest
	if err := digest.UnmarshalBinary(sum); err != nil {
		return nil, err
	}
	if missing := digest.Missing(); len(missing) > 0 {
		return nil, fmt.Errorf("%w: the digest lacks ciphertexts %v", compress.ErrIncomplete, missing)
	}
	return sum, nil
}

// writeFn writes each recipient's digest to its file.
type writeFn struct {
	Dir string

	store *store
}

func (f *writeFn) Setup(ctx context.Context) (err error) {
	f.store, err = openStore(ctx, f.Dir)
	return err
}

func (f *writeFn) Teardown() error { return f.store.close() }

func (f *writeFn) ProcessElement(ctx context.Context, recipient string, digest []byte) error {
	return f.store.write(ctx, digestFile(recipient), digest)
}
