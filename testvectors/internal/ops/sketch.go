package ops

import (
	"context"
	"errors"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

// SketchColumn is the operation that shows a sketch's tables at one entry.
var SketchColumn = define("sketch.column", sketchColumn)

// Its input and output.
type (
	// Column is the input.
	Column struct {
		Plan    Hex  `json:"plan"`
		Seed    Seed `json:"seed"`
		Index   int  `json:"index"`
		Payload Hex  `json:"payload,omitempty"`
	}
	// Parts is the output.
	Parts struct {
		Parts List[Part] `json:"parts"`
	}
	// A Part is an he.Part at one entry.
	Part struct {
		Rows         List[int]    `json:"rows"`
		Places       List[uint64] `json:"places"`
		Coefficients List[uint64] `json:"coefficients"`
		Weights      List[uint64] `json:"weights"`
	}
)

// code returns the entry's coefficient in every cell.
func (p Part) code() (coefficients []uint64) {
	for row, width := range p.Rows {
		cells := make([]uint64, width+1)
		cells[p.Places[row]] = 1
		coefficients = append(coefficients, cells[:width]...)
	}
	return append(coefficients, p.Coefficients...)
}

func columnOf(sketch *he.Sketch, index int) (parts List[Part]) {
	read := func(table he.Table, count int) []uint64 {
		if table == nil {
			return []uint64{1}
		}
		values, lines := make([]uint64, count), make([][]uint64, count)
		for i := range lines {
			lines[i] = values[i : i+1]
		}
		table.Fill(lines, 0, index)
		return values
	}
	for _, part := range sketch.Parts {
		rows := len(part.Rows)
		code := read(part.Code, rows+part.Dense)
		for row, width := range part.Rows {
			code[row] = min(code[row], uint64(width))
		}
		parts = append(parts, Part{part.Rows, code[:rows], code[rows:], read(part.Weights, part.Words)})
	}
	return parts
}

// A recorder is a server that notes a column of its sketch, and then gives up.
type recorder struct {
	he.Scheme
	index int
	parts List[Part]
}

var errRecorded = errors.New("recorded")

func (*recorder) KeyID() he.KeyID { return he.KeyID{} }

func (*recorder) Check(*he.Sketch, struct{}) error { return nil }

func (r *recorder) Evaluate(_ context.Context, sketch *he.Sketch, _ []he.Block[struct{}], _ he.Run) ([]byte, error) {
	r.parts = columnOf(sketch, r.index)
	return nil, errRecorded
}

func sketchColumn(in Column) (Parts, error) {
	plan, scheme, err := openPlan(in.Plan)
	if err != nil {
		return Parts{}, err
	}
	server, slots := &recorder{Scheme: scheme, index: in.Index}, scheme.Info().Slots
	position := in.Index / slots
	_, err = compressRanges(server, plan, in.Seed, []Range{{position, position + 1}}, []Entry{{Index: in.Index, Payload: in.Payload}},
		func(int) (struct{}, error) { return struct{}{}, nil })
	if errors.Is(err, errRecorded) {
		err = nil
	}
	return Parts{server.parts}, err
}

// compressRanges streams the ciphertexts of some ranges, with the payloads of
// the given entries.
func compressRanges[C any](server he.Server[C], plan *compress.Plan, seed Seed, ranges []Range, entries []Entry, ciphertextAt func(position int) (C, error)) (*compress.Digest, error) {
	ctx, slots := context.Background(), server.Info().Slots
	sketch, err := plan.Sketch(server)
	if err != nil {
		return nil, err
	}
	stream, err := compress.NewStream(server, plan, compress.Options{Seed: (*[32]byte)(&seed), Threads: 1})
	if err != nil {
		return nil, err
	}
	for _, r := range ranges {
		for position := r[0]; position < r[1]; position++ {
			ciphertext, err := ciphertextAt(position)
			if err != nil {
				return nil, err
			}
			first := position * slots
			if err := stream.Add(ctx, position, ciphertext, payloadsOf(entries, first, min(first+slots, sketch.Length))...); err != nil {
				return nil, err
			}
		}
	}
	return stream.Digest(ctx)
}

// payloadsOf returns the payloads of the entries from first up to end.
func payloadsOf(entries []Entry, first, end int) [][]byte {
	payloads := make([][]byte, max(0, end-first))
	for _, e := range entries {
		if first <= e.Index && e.Index < end {
			payloads[e.Index-first] = e.Payload
		}
	}
	return payloads
}
