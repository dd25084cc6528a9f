package compress

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/compress/internal/payloadwords"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// A spec is every choice that a planner made. Digests carry it, so that a
// better planner never strands an old digest.
type spec struct {
	Params // with defaults filled in, a code other than Auto, and t ≤ n

	scheme   string
	encoding []byte
	slots    int

	design codes.Design // which Code and Rows repeat
	layout []byte       // the scheme's
	// version is that of the plan's and the digest's format: the oldest that can
	// hold its choices.
	version byte
}

const latestVersion = 3

func (s *spec) setDesign(d codes.Design) {
	byHash, _ := d.(codes.Stacked)
	s.design, s.Code, s.Rows = d, Code(d.Name()), byHash.Rows
}

// goal returns what the code must serve under a scheme.
func (s *spec) goal(info he.Info) codes.Goal {
	return codes.Goal{
		Scheme: info, Length: s.Length, MaxNonZero: s.MaxNonZero, FailureBits: s.FailureBits,
		Selector: s.Selector, Signed: s.Signed, Payloads: s.PayloadBytes > 0, MaxValue: s.MaxValue, Rows: s.Rows,
	}
}

// payloadEncoding returns how payloads become words, where there are payloads.
func (s *spec) payloadEncoding(info he.Info) payloadwords.Encoding {
	return payloadwords.Grouped(info.Field, s.PayloadBytes)
}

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

// The kinds of values, as stored.
const (
	plainValues = iota
	selectorValues
	signedValues
)

func (s *spec) valueKind() int {
	switch {
	case s.Selector:
		return selectorValues
	case s.Signed:
		return signedValues
	}
	return plainValues
}

func (s *spec) encode() []byte {
	out := wire.AppendBlob(nil, []byte(s.scheme))
	out = wire.AppendBlob(out, s.encoding)
	out = wire.AppendInt(out, s.slots, s.Length, s.MaxNonZero, s.FailureBits, s.PayloadBytes, s.NoiseBudget)
	out = wire.AppendInt(out, s.valueKind())
	out = binary.AppendUvarint(out, s.MaxValue)
	if s.version > 1 {
		out = wire.AppendInt(out, s.PrivacyBits)
	}
	out = codes.Append(out, s.design)
	return wire.AppendBlob(out, s.layout)
}

func readSpec(r *wire.Reader, version byte) (s spec) {
	s.version = version
	s.scheme = string(r.Blob("the scheme's name"))
	s.encoding = bytes.Clone(r.Blob("the scheme's parameters"))
	s.slots = r.Int("the number of slots", 1, MaxLength)
	s.Length = r.Int("the length", 1, MaxLength)
	s.MaxNonZero = r.Int("the number of non-zero entries", 1, min(s.Length, MaxCapacity))
	s.FailureBits = r.Int("the number of failure bits", 1, maxFailureBits)
	s.PayloadBytes = r.Int("the payload size", 0, MaxPayloadBytes)
	s.NoiseBudget = r.Int("the noise budget", 0, maxNoiseBudget)
	lastKind := signedValues
	if version == 1 {
		lastKind = selectorValues
	}
	kind := r.Int("the kind of values", plainValues, lastKind)
	s.Selector, s.Signed = kind == selectorValues, kind == signedValues
	s.MaxValue = r.Uint()
	if version > 1 {
		s.PrivacyBits = r.Int("the number of privacy bits", 0, maxFailureBits)
		s.Private = s.PrivacyBits > 0
	}
	s.setDesign(codes.Read(r, version == 1))
	s.layout = bytes.Clone(r.Blob("the scheme's layout"))
	return s
}
