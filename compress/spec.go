package compress

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/stacked"
)

// A spec is every choice that a planner made. Digests carry it, so that a
// better planner never strands an old digest.
type spec struct {
	Params // with defaults filled in, a code other than Auto, and t ≤ n

	scheme   string
	encoding []byte
	slots    int

	matrix  []byte // the guaranteed code's recipe
	keyBits int    // the width of a peeling code's keys
	checks  int    // the number of seeded check sums
	layout  []byte // the scheme's
}

const (
	maxKeyBits = 256
	maxChecks  = 256
)

// wireCodes numbers the codes in stored specs.
var wireCodes = []Code{Stacked, Syndrome, Guaranteed}

// ciphertexts returns how many of them hold the vector.
func (s *spec) ciphertexts() int { return (s.Length-1)/s.slots + 1 }

// entriesOf returns the first entry of the ciphertext at position, or the
// vector's length if there is none.
func (s *spec) entriesOf(position int) int {
	return int(min(int64(position)*int64(s.slots), int64(s.Length)))
}

// fits reports why s cannot be used with a scheme.
func (s *spec) fits(info he.Info) error {
	switch {
	case s.scheme != info.Name:
		return fmt.Errorf("%w: made for the scheme %q, used with %q", ErrMismatch, s.scheme, info.Name)
	case !bytes.Equal(s.encoding, info.Encoding) || s.slots != info.Slots:
		return fmt.Errorf("%w: made for other parameters of %s", ErrMismatch, info.Name)
	}
	if err := s.check(info); err != nil {
		return fmt.Errorf("%w: %w", ErrCorrupt, err)
	}
	return nil
}

func (s *spec) encode() []byte {
	out := wire.AppendBlob(nil, []byte(s.scheme))
	out = wire.AppendBlob(out, s.encoding)
	out = wire.AppendInt(out, s.slots, s.Length, s.MaxNonZero, s.FailureBits, s.PayloadBytes, s.NoiseBudget)
	out = wire.AppendBool(out, s.Selector)
	out = binary.AppendUvarint(out, s.MaxValue)
	out = wire.AppendInt(out, slices.Index(wireCodes, s.Code))
	switch s.Code {
	case Stacked:
		out = wire.AppendInt(wire.AppendInt(out, len(s.Rows)), s.Rows...)
	case Guaranteed:
		out = wire.AppendBlob(out, s.matrix)
	}
	out = wire.AppendInt(out, s.keyBits, s.checks)
	return wire.AppendBlob(out, s.layout)
}

func readSpec(r *wire.Reader) (s spec) {
	s.scheme = string(r.Blob("the scheme's name"))
	s.encoding = bytes.Clone(r.Blob("the scheme's parameters"))
	s.slots = r.Int("the number of slots", 1, MaxLength)
	s.Length = r.Int("the length", 1, MaxLength)
	s.MaxNonZero = r.Int("the number of non-zero entries", 1, min(s.Length, MaxCapacity))
	s.FailureBits = r.Int("the number of failure bits", 1, maxFailureBits)
	s.PayloadBytes = r.Int("the payload size", 0, MaxPayloadBytes)
	s.NoiseBudget = r.Int("the noise budget", 0, maxNoiseBudget)
	s.Selector = r.Bool("the selector flag")
	s.MaxValue = r.Uint()
	switch s.Code = wireCodes[r.Int("the code", 0, len(wireCodes)-1)]; s.Code {
	case Stacked:
		s.Rows = make(stacked.Layout, r.Int("the number of rows", 1, min(stacked.MaxRows, r.Len())))
		room := maxSums
		for i := range s.Rows {
			s.Rows[i] = r.Int("a row's width", 1, room)
			room -= s.Rows[i]
		}
	case Guaranteed:
		s.matrix = bytes.Clone(r.Blob("the matrix"))
	}
	s.keyBits = r.Int("the key width", 0, maxKeyBits)
	s.checks = r.Int("the number of check sums", 0, maxChecks)
	s.layout = bytes.Clone(r.Blob("the scheme's layout"))
	return s
}
