package compress_test

import (
	"bytes"
	"context"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

// A copyingScheme has an he.Copier, and counts its work.
type copyingScheme struct {
	*clearScheme
	copies, reused, evaluations int
}

func (s *copyingScheme) Info() he.Info {
	info := s.clearScheme.Info()
	info.Copier = s
	return info
}

func (s *copyingScheme) Copy(spare, slots []uint64) ([]uint64, error) {
	if s.copies++; spare != nil {
		s.reused++
	}
	return append(spare[:0], slots...), nil
}

func (s *copyingScheme) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[[]uint64], run he.Run) ([]byte, error) {
	s.evaluations++
	return s.clearScheme.Evaluate(ctx, sketch, blocks, run)
}

func TestAStreamOfReusedBuffers(t *testing.T) {
	b, ctx := newBoard(compress.Stacked), t.Context()
	ended, cancel := context.WithCancel(ctx)
	cancel()
	copying := &copyingScheme{clearScheme: b.clearScheme}
	for _, server := range []he.Server[[]uint64]{b.clearScheme, copying} {
		seed := seedOf(1)
		s := must(compress.NewStream(server, b.plan, compress.Options{Seed: seed}))
		clear(seed[:])
		block, payloads := make([]uint64, 8), make([][]byte, 8)
		for position, slots := range b.blocks(75, b.want) {
			copy(block, slots)
			for i := range slots {
				payloads[i] = append(payloads[i][:0], b.payloads[8*position+i]...)
			}
			if position == 6 { // a batch is due
				wantError(t, "cancelled", s.Add(ended, position, block, payloads...), context.Canceled)
			}
			if err := s.Add(ctx, position, block, payloads[:len(slots)]...); err != nil {
				t.Fatal(err)
			}
		}
		clear(block)
		clear(payloads[2])
		if digest := must(s.Digest(ctx)); !bytes.Equal(must(digest.MarshalBinary()), must(b.shard(1, everyPosition...).MarshalBinary())) {
			t.Errorf("%T: a different digest, of %v", server, must(compress.Decompress(b, digest)))
		}
	}
	if copying.copies != 10 || copying.reused != 7 || copying.evaluations != 4 {
		t.Errorf("10 ciphertexts in batches of 3: %+v", copying)
	}
	must(compress.CompressWith(ctx, copying, b.plan, b.blocks(75, b.want), compress.Options{Payloads: compress.NewPayloads(b.payloads)}))
	if copying.copies != 10 {
		t.Error("CompressWith made copies")
	}
}

// A preparingScheme keeps a copy of the weights, as an encoding of them is.
type preparingScheme struct{ *clearScheme }

type storedTable [][]uint64

func (t storedTable) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		copy(line, t[firstLine+l][firstEntry:])
	}
}

func (preparingScheme) Prepare(_ context.Context, s *he.Sketch, part int, _ he.Run) (he.Table, error) {
	table := slices.Collect(slices.Chunk(make([]uint64, s.Parts[part].Words*s.Length), s.Length))
	s.Parts[part].Weights.Fill(table, 0, 0)
	return storedTable(table), nil
}

func TestATableMayChangeOnceItIsTaken(t *testing.T) {
	b, ctx := newBoard(compress.Stacked), t.Context()
	table := make([][]byte, len(b.payloads))
	fill := func(first, end int) {
		for i := range table {
			if table[i] = table[i][:0]; first <= i && i < end {
				table[i] = append(table[i], b.payloads[i]...)
			}
		}
	}
	check := func(what string, digest *compress.Digest) {
		if got := must(compress.Decompress(b, digest)); !sameEntries(got, b.want) {
			t.Errorf("%s: got %v", what, got)
		}
	}
	wrapped := compress.Options{Payloads: compress.NewPayloads(table)}
	stream := must(compress.NewStream(&copyingScheme{clearScheme: b.clearScheme}, b.plan, wrapped))
	for position, slots := range b.blocks(75, b.want) {
		if fill(8*position, 8*position+8); stream.Add(ctx, position, slots) != nil {
			t.Fatal(position)
		}
	}
	fill(0, 0)
	check("filled for each Add", must(stream.Digest(ctx)))

	fill(0, 75)
	check("filled after NewPayloads", must(compress.CompressWith(ctx, b, b.plan, b.blocks(75, b.want), wrapped)))
	for _, scheme := range []he.Scheme{b.clearScheme, preparingScheme{b.clearScheme}} {
		fill(0, 75)
		prepared := must(compress.PreparePayloads(ctx, scheme, b.plan, table))
		clear(table[74])
		check("changed after PreparePayloads", must(compress.CompressWith(ctx, b, b.plan, b.blocks(75, b.want), compress.Options{Payloads: prepared})))
	}

	stream = must(compress.NewStream(b, b.plan, wrapped))
	table[0] = make([]byte, 6)
	wantError(t, "grown after NewStream", stream.Add(ctx, 0, []uint64{1}), compress.ErrMismatch)
}

func TestResultsShareNoMemory(t *testing.T) {
	b := newBoard(compress.Stacked)
	params := b.plan.Params()
	b.plan = must(compress.NewPlan(laterScheme{b.clearScheme}, params))
	digest := b.shard(1, everyPosition...)
	stored := func() []byte { return slices.Concat(must(b.plan.MarshalBinary()), must(digest.MarshalBinary())) }
	before, sketch := stored(), must(b.plan.Sketch(b))
	_, encoding := digest.Scheme()
	for _, numbers := range [][]int{params.Rows, b.plan.Rows(), b.plan.Params().Rows, digest.Params().Rows, sketch.Parts[0].Rows} {
		clear(numbers)
	}
	entries := must(compress.Decompress(b, must(compress.Merge(b, digest))))
	for _, data := range [][]byte{sketch.Layout, encoding, entries[0].Payload[:cap(entries[0].Payload)]} {
		clear(data)
	}
	if !bytes.Equal(stored(), before) || sketch.Parts[1].Rows[0] == 0 || !sameEntries(entries[1:], b.want[1:]) {
		t.Error("writing to one result changed another")
	}
}
