package compress_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// An encodingScheme evaluates payloads from its encodings alone, and counts them.
type encodingScheme struct {
	*clearScheme
	encodings int
}

func (s *encodingScheme) Info() he.Info {
	info := s.clearScheme.Info()
	info.Encoder = s
	return info
}

func (s *encodingScheme) Encode(_ context.Context, _ *he.Sketch, weights he.Table, lines, entries int, _ he.Run) ([][]uint64, error) {
	s.encodings++
	encoded := slices.Collect(slices.Chunk(make([]uint64, lines*entries), entries))
	weights.Fill(encoded, 0, 0)
	return encoded, nil
}

type encodedTable func(position int) [][]uint64

func (t encodedTable) Fill(dst [][]uint64, firstLine, entry int) {
	for l, lines := 0, t(entry/8); l < len(dst); l++ {
		if dst[l][0] = 0; firstLine+l < len(lines) {
			dst[l][0] = lines[firstLine+l][entry%8]
		}
	}
}

func (s *encodingScheme) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[[]uint64], run he.Run) ([]byte, error) {
	own := *sketch
	own.Parts = slices.Clone(own.Parts)
	last := &own.Parts[len(own.Parts)-1]
	last.Weights = encodedTable(last.Encoded)
	return s.clearScheme.Evaluate(ctx, &own, blocks, run)
}

// payloadsAt returns those that a digest of ones at some indices gives.
func payloadsAt(t *testing.T, server he.Server[[]uint64], s *clearScheme, p *compress.Payloads, indices ...int) (found []string) {
	t.Helper()
	var ones []compress.Entry
	for _, index := range indices {
		ones = append(ones, compress.Entry{Index: index, Value: 1})
	}
	plan := must(compress.NewPlan(s, compress.Params{Length: p.Len(), MaxNonZero: 4, PayloadBytes: 5, Code: compress.Stacked}))
	for _, e := range must(compress.Decompress(s, must(compress.CompressWith(t.Context(), server, plan, s.blocks(p.Len(), ones), compress.Options{Payloads: p})))) {
		found = append(found, string(e.Payload))
	}
	return found
}

func saved(p *compress.Payloads) []byte {
	var file bytes.Buffer
	if n := must(p.WriteTo(&file)); n != int64(file.Len()) {
		panic("WriteTo miscounted")
	}
	return file.Bytes()
}

func TestPreparedPayloadsChangeByTheCiphertext(t *testing.T) {
	b, ctx := newBoard(compress.Stacked), t.Context()
	encoding := &encodingScheme{clearScheme: b.clearScheme}
	for _, server := range []he.Server[[]uint64]{encoding, preparingScheme{b.clearScheme}, b.clearScheme} {
		first := must(compress.PreparePayloads(ctx, server, b.plan, b.payloads))
		changed := must(first.With(ctx, map[int][]byte{33: []byte("new"), 34: nil}))
		longer := must(changed.Append(ctx, slices.Repeat([][]byte{[]byte("more")}, 6)...))
		loaded := must(compress.ReadPayloads(ctx, server, iotest.OneByteReader(bytes.NewReader(saved(longer)))))
		for _, c := range []struct {
			*compress.Payloads
			want []string
		}{
			{first, []string{"no 33", "no 34", "no 74"}},
			{changed, []string{"new", "", "no 74"}},
			{longer, []string{"new", "", "no 74", "more"}},
			{must(loaded.With(ctx, map[int][]byte{80: []byte("last")})), []string{"new", "", "no 74", "last"}},
		} {
			if got := payloadsAt(t, server, b.clearScheme, c.Payloads, []int{33, 34, 74, 80}[:len(c.want)]...); !slices.Equal(got, c.want) {
				t.Errorf("%T: got %q, want %q", server, got, c.want)
			}
		}
	}
	// Ten to begin with, then one, the last and a new one, none to load, and one.
	if encoding.encodings != 14 {
		t.Errorf("%d ciphertexts' payloads were encoded", encoding.encodings)
	}
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestBadChangesAndFilesAreRefused(t *testing.T) {
	b, ctx := newBoard(compress.Stacked), t.Context()
	scheme := &encodingScheme{clearScheme: b.clearScheme}
	p := must(compress.PreparePayloads(ctx, scheme, b.plan, b.payloads))
	wantError(t, "past the end", errorOf(p.With(ctx, map[int][]byte{75: nil})), compress.ErrParams)
	wantError(t, "too long", errorOf(p.With(ctx, map[int][]byte{0: make([]byte, 6)})), compress.ErrMismatch)
	wantError(t, "too long at the end", errorOf(p.Append(ctx, make([]byte, 6))), compress.ErrMismatch)
	wantError(t, "not prepared", errorOf(compress.NewPayloads(b.payloads).Append(ctx)), compress.ErrParams)
	wantError(t, "a full disk", errorOf(p.WriteTo(failingWriter{})), io.ErrShortWrite)

	data := saved(p)
	read := func(data []byte) error { return errorOf(compress.ReadPayloads(ctx, scheme, bytes.NewReader(data))) }
	for at := range data {
		wantError(t, "truncated", read(data[:at]), wire.ErrTruncated)
		altered := slices.Clone(data)
		altered[at] ^= 1 << (at % 8)
		wantError(t, "altered", read(altered), compress.ErrCorrupt)
	}
	wantError(t, "extended", read(append(data, 0)), compress.ErrCorrupt)
	wantError(t, "another scheme", errorOf(compress.ReadPayloads(ctx, newClearScheme(17, 1, 8), bytes.NewReader(data))), compress.ErrMismatch)
	broken := io.MultiReader(bytes.NewReader(data[:500]), iotest.ErrReader(io.ErrClosedPipe))
	wantError(t, "a failing reader", errorOf(compress.ReadPayloads(ctx, scheme, broken)), io.ErrClosedPipe)
}

func FuzzReadPayloads(f *testing.F) {
	b := newBoard(compress.Stacked)
	scheme := &encodingScheme{clearScheme: b.clearScheme}
	f.Add(saved(must(compress.PreparePayloads(f.Context(), scheme, b.plan, b.payloads))))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := compress.ReadPayloads(t.Context(), scheme, bytes.NewReader(data))
		if err == nil && !bytes.Equal(saved(p), data) || err != nil && !errors.Is(err, compress.ErrCorrupt) && !errors.Is(err, compress.ErrMismatch) && !errors.Is(err, compress.ErrVersion) {
			t.Fatalf("it has two encodings, or gave %v", err)
		}
	})
}
