package ops

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

const sumSize = 8

// A ClearScheme encrypts nothing: a ciphertext is its entries' field elements.
type ClearScheme interface {
	he.Server[[]uint64]
	he.Client
}

// Clear describes the scheme named "clear".
type Clear struct {
	Field
	Slots, Record int
	// Psi has order 2·Slots, or is 0 for no locators.
	Psi uint64
}

// New returns the scheme.
func (c Clear) New() (ClearScheme, error) {
	f, err := field.New(c.P, c.Degree)
	return &plainSums{c, f}, err
}

// plainSums takes each sum by its definition, one entry at a time.
type plainSums struct {
	Clear
	field *field.Field
}

func (s *plainSums) Info() he.Info {
	encoding := binary.AppendUvarint(wire.AppendInt(binary.AppendUvarint(nil, s.P), s.Degree, s.Record), s.Psi)
	info := he.Info{Name: "clear", Encoding: encoding, Field: s.field, Slots: s.Slots, Record: s.Record}
	if s.Psi != 0 {
		info.Locators = s
	}
	return info
}

func (s *plainSums) Locator(slot int) uint64 { return s.field.Pow(s.Psi, uint64(2*slot+1)) }

func (s *plainSums) Slot(locator uint64) (int, bool) {
	for slot := range s.Slots {
		if s.Locator(slot) == locator {
			return slot, true
		}
	}
	return 0, false
}

func (*plainSums) KeyID() he.KeyID { return he.KeyID{} }

func (*plainSums) Check(*he.Sketch, []uint64) error { return nil }

func (s *plainSums) zeros(sketch *he.Sketch) (parts [][]uint64) {
	for _, part := range sketch.Parts {
		parts = append(parts, make([]uint64, part.Cells()*part.Words*max(1, s.Record)))
	}
	return parts
}

func encodeSums(parts [][]uint64) (out []byte) {
	for _, sum := range slices.Concat(parts...) {
		out = binary.LittleEndian.AppendUint64(out, sum)
	}
	return out
}

func (s *plainSums) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	const batch = 64
	return he.Schedule{Method: "clear", Bytes: len(encodeSums(s.zeros(sketch))), FailureLog2: math.Inf(-1), Batch: batch}, nil
}

func (s *plainSums) Evaluate(_ context.Context, sketch *he.Sketch, blocks []he.Block[[]uint64], _ he.Run) ([]byte, error) {
	parts, size := s.zeros(sketch), max(1, s.Record)
	for _, block := range blocks {
		for slot, entry := range slices.Collect(slices.Chunk(block.Ciphertext, size)) {
			if slices.Max(entry) == 0 {
				continue
			}
			for i, part := range columnOf(sketch, block.Position*s.Slots+slot) {
				for cell, coefficient := range part.code() {
					for word, weight := range part.Weights {
						s.field.MulAdd(parts[i][(cell*len(part.Weights)+word)*size:], entry, s.field.Mul(coefficient, weight))
					}
				}
			}
		}
	}
	return encodeSums(parts), nil
}

func (s *plainSums) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	total := s.zeros(sketch)
	for _, partial := range partials {
		sums, err := s.Decrypt(sketch, partial)
		if err != nil {
			return nil, err
		}
		for i, part := range sums.Parts {
			s.field.MulAdd(total[i], part, 1)
		}
	}
	return encodeSums(total), nil
}

func (*plainSums) Finish(_ *he.Sketch, partial []byte) ([]byte, error) { return partial, nil }

func (s *plainSums) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	r, parts := wire.NewReader("sums", final), s.zeros(sketch)
	for _, part := range parts {
		if r.Packed(part, 8*sumSize); len(part) > 0 && !s.field.Contains(slices.Max(part)) {
			r.Failf("a sum is outside the field")
		}
	}
	return &he.Sums{Parts: parts}, r.Close()
}

// NewAdditive returns package he's adapter on ciphertexts in the clear.
func NewAdditive(name Field) (ClearScheme, error) {
	f, err := field.New(name.P, name.Degree)
	if err != nil {
		return nil, err
	}
	server, err := he.NewAdditiveServer(unencrypted{f})
	if err != nil {
		return nil, err
	}
	client, err := he.NewAdditiveClient(unencrypted{f}, func(c []uint64) (uint64, error) { return c[0], nil })
	return bothRoles{server, client}, err
}

type bothRoles struct {
	he.Server[[]uint64]
	client he.Client
}

func (b bothRoles) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	return b.client.Decrypt(sketch, final)
}

// unencrypted is an he.Additive whose ciphertext is its one plaintext.
type unencrypted struct{ field *field.Field }

func (u unencrypted) Field() *field.Field        { return u.field }
func (unencrypted) PublicKey() []byte            { return []byte("clear") }
func (unencrypted) Zero() []uint64               { return []uint64{0} }
func (u unencrypted) Add(a, b []uint64) []uint64 { return []uint64{u.field.Add(a[0], b[0])} }
func (unencrypted) Encode(c []uint64) []byte     { return binary.LittleEndian.AppendUint64(nil, c[0]) }

func (u unencrypted) Scale(c []uint64, k uint64) []uint64 { return []uint64{u.field.Mul(c[0], k)} }

func (unencrypted) Decode(data []byte) ([]uint64, error) {
	return []uint64{binary.LittleEndian.Uint64(data)}, nil
}

func (u unencrypted) Check(c []uint64) error {
	if len(c) != 1 || !u.field.Contains(c[0]) {
		return fmt.Errorf("%v is no element of %s", c, u.field)
	}
	return nil
}
