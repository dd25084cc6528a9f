package compress_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
)

// A board is a vector of 10 ciphertexts, the last one short, with payloads.
type board struct {
	*clearScheme
	plan     *compress.Plan
	want     []compress.Entry
	payloads [][]byte
}

func newBoard(code compress.Code) *board {
	b := &board{clearScheme: newClearScheme(257, 1, 8)}
	b.plan = must(compress.NewPlan(b, compress.Params{Length: 75, MaxNonZero: 4, PayloadBytes: 5, Code: code}))
	for i := range 75 {
		b.payloads = append(b.payloads, fmt.Appendf(nil, "no %d", i))
	}
	for _, index := range []int{0, 33, 34, 74} {
		b.want = append(b.want, compress.Entry{Index: index, Value: uint64(index + 1), Payload: b.payloads[index]})
	}
	return b
}

func (b *board) add(ctx context.Context, s *compress.Stream[[]uint64], position int) error {
	return s.Add(ctx, position, b.blocks(75, b.want)[position], b.payloads[8*position:min(75, 8*position+8)]...)
}

func (b *board) shard(seed int, positions ...int) *compress.Digest {
	s := must(compress.NewStream(b, b.plan, compress.Options{Seed: seedOf(seed)}))
	for _, position := range positions {
		if err := b.add(context.Background(), s, position); err != nil {
			panic(err)
		}
	}
	return must(s.Digest(context.Background()))
}

func wantError(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s: got the error %v, want %v", what, err, want)
	}
}

func TestStreamsAndShardsEqualOneCompress(t *testing.T) {
	for _, code := range codes {
		b := newBoard(code)
		options := compress.Options{Seed: seedOf(1), Payloads: compress.NewPayloads(b.payloads)}
		whole := must(compress.CompressWith(t.Context(), b, b.plan, b.blocks(75, b.want), options))
		if got := must(compress.Decompress(b, whole)); !sameEntries(got, b.want) {
			t.Fatalf("%s: got %v", code, got)
		}
		order := rand.New(rand.NewPCG(1, 1)).Perm(10)
		for name, digest := range map[string]*compress.Digest{
			"stream":         b.shard(1, order...),
			"tree":           must(compress.Merge(b, b.shard(1, order[7:]...), must(compress.Merge(b, b.shard(1), b.shard(1, order[2:7]...), b.shard(1, order[:2]...))))),
			"an empty shard": must(compress.Merge(b, b.shard(1), whole)),
		} {
			if !bytes.Equal(must(digest.MarshalBinary()), must(whole.MarshalBinary())) {
				t.Errorf("%s, %s: a different digest", code, name)
			}
		}
	}
}

func TestMergeErrors(t *testing.T) {
	b := newBoard(compress.Stacked)
	half, all := b.shard(1, 0, 1, 2, 7), b.shard(1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	if missing := half.Missing(); !slices.Equal(missing, []compress.Range{{First: 3, End: 7}, {First: 8, End: 10}}) {
		t.Errorf("missing %v", missing)
	}
	wantError(t, "a missing shard", errorOf(compress.Decompress(b, half)), compress.ErrIncomplete)
	wantError(t, "no shard", errorOf(compress.Decompress(b, must(compress.Merge(b, b.shard(1))))), compress.ErrIncomplete)
	wantError(t, "twice", errorOf(compress.Merge(b, half, b.shard(1, 9), half)), compress.ErrOverlap)
	wantError(t, "overlapping", errorOf(compress.Merge(b, half, b.shard(1, 6, 7, 8))), compress.ErrOverlap)
	wantError(t, "into a whole", errorOf(compress.Merge(b, all, half)), compress.ErrOverlap)
	wantError(t, "another seed", errorOf(compress.Merge(b, half, b.shard(2, 9))), compress.ErrMismatch)
	wantError(t, "another plan", errorOf(compress.Merge(b, half, newBoard(compress.Syndrome).shard(1, 9))), compress.ErrMismatch)
	wantError(t, "another scheme", errorOf(compress.Merge(newClearScheme(17, 1, 8), half)), compress.ErrMismatch)
	wantError(t, "nothing", errorOf(compress.Merge(b)), compress.ErrParams)
	wantError(t, "nil", errorOf(compress.Merge(b, nil, half)), compress.ErrParams)
	b.key[0] = 1
	wantError(t, "another key", errorOf(compress.Merge(b, half, b.shard(1, 9))), compress.ErrWrongKey)
	wantError(t, "another client", errorOf(compress.Decompress(b, all)), compress.ErrWrongKey)
}

func TestAFailedCallLosesNothing(t *testing.T) {
	b, ctx := newBoard(compress.Syndrome), t.Context()
	ended, cancel := context.WithCancel(ctx)
	cancel()
	s, block := must(compress.NewStream(b, b.plan, compress.Options{})), []uint64{1}
	for position := range 10 {
		wantError(t, "a bad ciphertext", s.Add(ctx, position, nil), compress.ErrCiphertext)
		wantError(t, "no payloads", s.Add(ctx, position, block), compress.ErrMismatch)
		wantError(t, "a long payload", s.Add(ctx, position, block, slices.Repeat([][]byte{make([]byte, 6)}, min(8, 75-8*position))...), compress.ErrMismatch)
		if position > 0 && position%3 == 0 { // a batch is due
			wantError(t, "cancelled", b.add(ended, s, position), context.Canceled)
		}
		if err := b.add(ctx, s, position); err != nil {
			t.Fatal(err)
		}
		wantError(t, "twice", b.add(ctx, s, position), compress.ErrOverlap)
		wantError(t, "cancelled", errorOf(s.Digest(ended)), context.Canceled)
	}
	wantError(t, "before the start", s.Add(ctx, -1, block), compress.ErrParams)
	wantError(t, "past the end", s.Add(ctx, 10, block), compress.ErrParams)
	if got := must(compress.Decompress(b, must(s.Digest(ctx)))); !sameEntries(got, b.want) {
		t.Errorf("got %v", got)
	}
}

func TestCompressErrors(t *testing.T) {
	b, ctx := newBoard(compress.Stacked), t.Context()
	blocks := b.blocks(75, b.want)
	with := func(blocks [][]uint64, table [][]byte) error {
		return errorOf(compress.CompressWith(ctx, b, b.plan, blocks, compress.Options{Payloads: compress.NewPayloads(table)}))
	}
	wantError(t, "no payloads", errorOf(compress.Compress(ctx, b, b.plan, blocks)), compress.ErrMismatch)
	wantError(t, "too few payloads", with(blocks, b.payloads[1:]), compress.ErrMismatch)
	wantError(t, "a long payload", with(blocks, append(b.payloads[1:], make([]byte, 6))), compress.ErrMismatch)
	wantError(t, "too few ciphertexts", with(blocks[1:], b.payloads), compress.ErrMismatch)
	wantError(t, "threads", errorOf(compress.NewStream(b, b.plan, compress.Options{Threads: -1})), compress.ErrParams)
	wantError(t, "no plan", errorOf(compress.Compress(ctx, b, nil, blocks)), compress.ErrParams)
	wantError(t, "a zero plan", errorOf(compress.Compress(ctx, b, new(compress.Plan), blocks)), compress.ErrParams)
	wantError(t, "no server", errorOf(compress.Compress(ctx, nil, b.plan, blocks)), compress.ErrParams)
	wantError(t, "no scheme", errorOf(compress.NewPlan(nil, compress.Params{})), compress.ErrParams)
	wantError(t, "no digest", errorOf(compress.Decompress(b, nil)), compress.ErrParams)
	wantError(t, "a zero stream", new(compress.Stream[int]).Add(ctx, 0, 0), compress.ErrParams)
}

func TestEachCompressDrawsAFreshSeed(t *testing.T) {
	s := newClearScheme(257, 1, 8)
	plan := must(compress.NewPlan(s, compress.Params{Length: 8, MaxNonZero: 2}))
	digest := func() []byte {
		return must(must(compress.Compress(t.Context(), s, plan, [][]uint64{{1}})).MarshalBinary())
	}
	if first := digest(); bytes.Equal(first, digest()) {
		t.Error("two digests are the same")
	}
}

func TestProgressRisesToTheEnd(t *testing.T) {
	b := newBoard(compress.Stacked)
	var reports []float64
	must(compress.CompressWith(t.Context(), b, b.plan, b.blocks(75, b.want), compress.Options{
		Payloads: compress.NewPayloads(b.payloads), Progress: func(done float64) { reports = append(reports, done) },
	}))
	if !slices.Equal(reports, []float64{3, 6, 9, 10}) {
		t.Errorf("got %v", reports)
	}
}
