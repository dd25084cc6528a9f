package compress_test

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errorOf[T any](_ T, err error) error { return err }

// A clearScheme does not encrypt: a ciphertext is its slots, and a sketch is
// evaluated by its definition. It lets the codes be tested alone, and quickly.
type clearScheme struct {
	field    *field.Field
	slots    int
	locators []uint64
	key      he.KeyID
	// damage, if set, changes decrypted sums, as noise would.
	damage func(*he.Sums)
}

func newClearScheme(p uint64, degree, slots int) *clearScheme {
	s := &clearScheme{field: must(field.New(p, degree)), slots: slots}
	for x := uint64(1); degree == 1 && (p-1)%uint64(2*slots) == 0 && len(s.locators) < slots; x++ {
		if root := s.field.Pow(x, (p-1)/uint64(2*slots)); s.field.Pow(root, uint64(slots)) == p-1 && !slices.Contains(s.locators, root) {
			s.locators = append(s.locators, root)
		}
	}
	return s
}

func (s *clearScheme) Info() he.Info {
	info := he.Info{Name: "clear", Encoding: []byte(s.field.String()), Field: s.field, Slots: s.slots}
	if s.locators != nil {
		info.Locators = s
	}
	return info
}

func (s *clearScheme) Locator(slot int) uint64 { return s.locators[slot] }

func (s *clearScheme) Slot(locator uint64) (int, bool) {
	slot := slices.Index(s.locators, locator)
	return slot, slot >= 0
}

func (s *clearScheme) KeyID() he.KeyID { return s.key }

func sumCount(sketch *he.Sketch) (count int) {
	for _, part := range sketch.Parts {
		count += part.Cells() * part.Words
	}
	return count
}

func (s *clearScheme) Schedule(sketch *he.Sketch) (he.Schedule, error) {
	count := sumCount(sketch)
	return he.Schedule{Method: "clear", Seconds: float64(count), Bytes: 8 * count, FailureLog2: math.Inf(-1), DistanceLog2: math.Inf(-1), Batch: 3}, nil
}

func (s *clearScheme) Check(_ *he.Sketch, slots []uint64) error {
	if len(slots) == 0 {
		return he.ErrCiphertext
	}
	return nil
}

func column(t he.Table, lines, entry int) []uint64 {
	if t == nil {
		return []uint64{1}
	}
	values := make([]uint64, lines)
	t.Fill(slices.Collect(slices.Chunk(values, 1)), 0, entry)
	return values
}

func (s *clearScheme) Evaluate(_ context.Context, sketch *he.Sketch, blocks []he.Block[[]uint64], _ he.Run) ([]byte, error) {
	var all []uint64
	for _, part := range sketch.Parts {
		sums := make([]uint64, part.Cells()*part.Words)
		for _, b := range blocks {
			for slot, x := range b.Ciphertext {
				if entry := b.Position*s.slots + slot; x != 0 && entry < sketch.Length {
					s.addEntry(sums, &part, entry, x)
				}
			}
		}
		all = append(all, sums...)
	}
	return binary.Append(nil, binary.LittleEndian, all)
}

func (s *clearScheme) addEntry(sums []uint64, part *he.Part, entry int, x uint64) {
	code, weights := column(part.Code, len(part.Rows)+part.Dense, entry), column(part.Weights, part.Words, entry)
	for row, width := range part.Rows {
		if code[row] < uint64(width) {
			s.field.MulAdd(sums[int(code[row])*part.Words:][:part.Words], weights, x)
		}
		sums = sums[width*part.Words:]
	}
	for cell, coefficient := range code[len(part.Rows):] {
		s.field.MulAdd(sums[cell*part.Words:][:part.Words], weights, s.field.Mul(x, coefficient))
	}
}

func (s *clearScheme) decode(sketch *he.Sketch, data []byte) ([]uint64, error) {
	if len(data) != 8*sumCount(sketch) {
		return nil, he.ErrCorrupt
	}
	sums := make([]uint64, len(data)/8)
	if must(binary.Decode(data, binary.LittleEndian, sums)); !s.field.Contains(slices.Max(sums)) {
		return nil, he.ErrCorrupt
	}
	return sums, nil
}

func (s *clearScheme) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	total := make([]uint64, sumCount(sketch))
	for _, partial := range partials {
		sums, err := s.decode(sketch, partial)
		if err != nil {
			return nil, err
		}
		s.field.MulAdd(total, sums, 1)
	}
	return binary.Append(nil, binary.LittleEndian, total)
}

func (s *clearScheme) Finish(_ *he.Sketch, partial []byte) ([]byte, error) { return partial, nil }

func (s *clearScheme) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	all, err := s.decode(sketch, final)
	if err != nil {
		return nil, err
	}
	sums := new(he.Sums)
	for _, part := range sketch.Parts {
		count := part.Cells() * part.Words
		sums.Parts, all = append(sums.Parts, all[:count:count]), all[count:]
	}
	if s.damage != nil {
		s.damage(sums)
	}
	return sums, nil
}

func (s *clearScheme) blocks(length int, entries []compress.Entry) [][]uint64 {
	values := make([]uint64, length)
	for _, e := range entries {
		values[e.Index] = e.Value
	}
	return slices.Collect(slices.Chunk(values, s.slots))
}

// seedOf makes trials repeatable.
func seedOf(trial int) *[32]byte { return &[32]byte{byte(trial), byte(trial >> 8), byte(trial >> 16)} }
