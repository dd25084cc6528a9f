package anyscheme

import (
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"sort"
	"time"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/cli/vectortext"
	"github.com/winnow/winnow/internal/parallel"
)

// chunkEntries is about how many entries are encrypted or decoded at once.
const chunkEntries = 2048

// decodedAtOnce ciphertexts are a thread's share of a chunk, for decodeAll.
const decodedAtOnce = 128

// An Encryption is a vector to encrypt.
type Encryption struct {
	Length int
	// Entries ascend by index, and all others are zero.
	Entries []vectortext.Entry
	// Threads is the most goroutines to use. The default is GOMAXPROCS.
	Threads int
	// Progress, if set, takes the share of the work that is done.
	Progress func(done float64)
}

// A Vector is an encrypted vector that is being read.
type Vector struct {
	container.Header
	stored
	// blame adds the file's name, if the vector has several, to a ciphertext's error.
	blame func(position int, err error) error
}

// stored is as container.VectorReader.
type stored interface {
	Ciphertext(position int) ([]byte, error)
	Finish() error
}

// A Compression is a range of an encrypted vector to compress.
type Compression struct {
	Plan   *compress.Plan
	Vector *Vector
	Range  compress.Range
	// Payloads returns those of the entries from first up to end, for ascending
	// ranges. It is nil for a plan without payloads.
	Payloads func(first, end int) ([][]byte, error)
	// Seed and Threads are as in compress.Options.
	Seed    *[32]byte
	Threads int
	// Progress, if set, takes the share of the work that is done.
	Progress func(done float64)
}

// A Result is a digest and the time that package compress took to make it,
// which leaves out reading and decoding the files.
type Result struct {
	Digest  *compress.Digest
	Elapsed time.Duration
}

// publicKey is the PublicKey of a scheme whose ciphertexts have type C.
type publicKey[C any] struct {
	server   he.Server[C]
	maxValue uint64
	// encrypt returns the bytes of one ciphertext, whose slots values fill.
	encrypt func(values []uint64) ([]byte, error)
	decode  func([]byte) (C, error)
	// decodeAll, if set, is a faster way to decode several ciphertexts.
	decodeAll func([][]byte) ([]C, error)
}

func (k publicKey[C]) HE() he.Scheme    { return k.server }
func (k publicKey[C]) MaxValue() uint64 { return k.maxValue }

func (k publicKey[C]) Encrypt(ctx context.Context, file io.Writer, job Encryption) error {
	slots := k.server.Info().Slots
	encrypt := func(position int) ([]byte, error) {
		values, first := make([]uint64, slots), position*slots
		at := sort.Search(len(job.Entries), func(i int) bool { return job.Entries[i].Index >= first })
		for ; at < len(job.Entries) && job.Entries[at].Index-first < slots; at++ {
			values[job.Entries[at].Index-first] = job.Entries[at].Value
		}
		return k.encrypt(values)
	}
	sample, err := k.encrypt(make([]uint64, slots))
	if err != nil {
		return err
	}
	header := container.Header{Scheme: describe(k.server), Key: k.server.KeyID(), Length: job.Length, Slots: slots, CiphertextBytes: len(sample)}
	w, err := container.NewVectorWriter(file, header)
	if err != nil {
		return err
	}
	for chunk := range chunks(compress.Range{End: header.Ciphertexts()}, slots, job.Threads) {
		ciphertexts, err := inParallel(ctx, chunk, job.Threads, encrypt)
		if err != nil {
			return err
		}
		for _, ciphertext := range ciphertexts {
			if err := w.Append(ciphertext); err != nil {
				return err
			}
		}
		if job.Progress != nil {
			job.Progress(float64(chunk.End) / float64(header.Ciphertexts()))
		}
	}
	return nil
}

func (k publicKey[C]) OpenVector(file io.Reader) (*Vector, error) {
	switch r, err := container.NewVectorReader(file); {
	case err != nil:
		return nil, err
	case r.Key != k.server.KeyID() || !sameScheme(r.Scheme, describe(k.server)):
		return nil, fmt.Errorf("%w: it was encrypted under the %s key %x, not the %s key %x",
			he.ErrWrongKey, r.Scheme.Name, r.Key, k.server.Info().Name, k.server.KeyID())
	case r.Slots != k.server.Info().Slots:
		return nil, fmt.Errorf("%w: it claims %d slots to a ciphertext, not %d", he.ErrCorrupt, r.Slots, k.server.Info().Slots)
	default:
		return &Vector{r.Header, r, func(_ int, err error) error { return err }}, nil
	}
}

func (k publicKey[C]) Compress(ctx context.Context, job Compression) (result Result, err error) {
	meter, err := newMeter(k.server, job)
	if err != nil {
		return Result{}, err
	}
	options := compress.Options{Seed: job.Seed, Threads: job.Threads, Progress: meter.sum}
	start := time.Now()
	stream, err := compress.NewStream(k.server, job.Plan, options)
	if err != nil {
		return Result{}, err
	}
	result.Elapsed = time.Since(start)
	for chunk := range chunks(job.Range, job.Vector.Slots, job.Threads) {
		ciphertexts, err := k.read(ctx, job, chunk)
		if err != nil {
			return Result{}, err
		}
		for i, ciphertext := range ciphertexts {
			payloads, err := job.payloadsOf(chunk.First + i)
			if err != nil {
				return Result{}, err
			}
			start := time.Now()
			if err := stream.Add(ctx, chunk.First+i, ciphertext, payloads...); err != nil {
				return Result{}, err
			}
			result.Elapsed += time.Since(start)
		}
		meter.read(len(ciphertexts), result.Elapsed)
	}
	if err := job.Vector.Finish(); err != nil {
		return Result{}, err
	}
	start = time.Now()
	result.Digest, err = stream.Digest(ctx)
	result.Elapsed += time.Since(start)
	return result, err
}

func (job Compression) payloadsOf(position int) ([][]byte, error) {
	if job.Payloads == nil {
		return nil, nil
	}
	first := position * job.Vector.Slots
	return job.Payloads(first, first+min(job.Vector.Slots, job.Vector.Length-first))
}

func (k publicKey[C]) read(ctx context.Context, job Compression, chunk compress.Range) (_ []C, err error) {
	stored := make([][]byte, chunk.End-chunk.First)
	for i := range stored {
		if stored[i], err = job.Vector.Ciphertext(chunk.First + i); err != nil {
			return nil, err
		}
	}
	if k.decodeAll != nil {
		shares := slices.Collect(slices.Chunk(stored, decodedAtOnce))
		decoded, err := inParallel(ctx, compress.Range{End: len(shares)}, job.Threads, func(share int) ([]C, error) { return k.decodeAll(shares[share]) })
		if err == nil { // or else decode finds the bad one's position
			return slices.Concat(decoded...), nil
		}
	}
	return inParallel(ctx, chunk, job.Threads, func(position int) (C, error) {
		ciphertext, err := k.decode(stored[position-chunk.First])
		return ciphertext, job.Vector.blame(position, err)
	})
}

// chunks cuts r into pieces that are small, yet keep every thread busy.
func chunks(r compress.Range, slots, threads int) iter.Seq[compress.Range] {
	size := max(parallel.Workers(threads), chunkEntries/slots)
	return func(yield func(compress.Range) bool) {
		for first := r.First; first < r.End; first += size {
			if !yield(compress.Range{First: first, End: min(first+size, r.End)}) {
				return
			}
		}
	}
}

// inParallel returns what do makes of each position in r, or the first error.
func inParallel[T any](ctx context.Context, r compress.Range, threads int, do func(position int) (T, error)) ([]T, error) {
	results, errs := make([]T, r.End-r.First), make([]error, r.End-r.First)
	if err := parallel.For(ctx, parallel.Workers(threads), len(results), func(_, i int) { results[i], errs[i] = do(r.First + i) }); err != nil {
		return nil, err
	}
	for i, err := range errs {
		if err != nil {
			return nil, fmt.Errorf("ciphertext %d: %w", r.First+i, err)
		}
	}
	return results, nil
}
