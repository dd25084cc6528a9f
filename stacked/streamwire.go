package stacked

import (
	"fmt"

	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// The version alone tells a compact stream from a plain one.
const plainVersion, compactVersion = 1, 3

var (
	streamParamsFormat = wire.Format{Name: "set of stream parameters", Magic: "WNSC", Version: compactVersion, Oldest: plainVersion}
	streamFormat       = wire.Format{Name: "stream", Magic: "WNSS", Version: compactVersion, Oldest: plainVersion}
)

func (c StreamParams) version() byte {
	if c.Compact {
		return compactVersion
	}
	return plainVersion
}

// MarshalBinary encodes the parameters, for a peer, in under 70 bytes. They
// must have a seed, as one from [Stream.Params] does.
func (c StreamParams) MarshalBinary() ([]byte, error) {
	if err := c.resolve(); err != nil {
		return nil, err
	}
	if c.Seed == [32]byte{} {
		return nil, fmt.Errorf("%w: the parameters have no seed yet; take them from a stream", ErrParams)
	}
	return streamParamsFormat.At(c.version()).Seal(c.appendFields(nil)), nil
}

// UnmarshalBinary replaces c with encoded parameters. An error leaves c as
// it was. [NewStream] allocates for the Length, so check a peer's with
// [StreamParams.Within].
func (c *StreamParams) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(c, streamParamsFormat, data)
	if err != nil {
		return err
	}
	params := readStreamParams(r)
	if err := r.Close(); err != nil {
		return err
	}
	*c = params
	return nil
}

func (c StreamParams) appendFields(out []byte) []byte {
	return append(wire.AppendInt(out, c.FailureBits, c.KeySize, c.Length), c.Seed[:]...)
}

func readStreamParams(r *wire.Reader) (c StreamParams) {
	c.Compact = r.Version == compactVersion
	c.FailureBits = r.Int("the failure bits", 1, maxFailureBits)
	c.KeySize = r.Int("the key size", 1, MaxEntrySize)
	c.Length = r.Int("the length", 0, c.mostCells())
	c.Seed = readSeed(r)
	return c
}

// MarshalBinary encodes the stream for storage: its parameters, seed
// included, and its keys or, if it has a Length, its cells.
func (s *Stream) MarshalBinary() ([]byte, error) {
	if s.isZero() {
		return nil, errNoStream
	}
	if s.set.log.records > MaxBytes/(1+s.params.KeySize) {
		return nil, fmt.Errorf("%w: the stream's keys exceed the limit of %d bytes", ErrParams, MaxBytes)
	}
	body := s.Params().appendFields(nil)
	for index := range s.params.Length {
		body = cellsum.Append(body, s.set.cell(index), s.coder.size)
	}
	for _, entry := range s.set.log.all() {
		body = s.coder.appendKey(wire.AppendBool(body, s.coder.count(entry) < 0), entry)
	}
	return streamFormat.At(s.params.version()).Seal(body), nil
}

// UnmarshalBinary replaces s with an encoded stream. An error, which is
// [ErrCorrupt] or [ErrVersion] for bad data, leaves s as it was.
func (s *Stream) UnmarshalBinary(data []byte) error {
	r, err := wire.OpenInto(s, streamFormat, data)
	if err != nil {
		return err
	}
	params := readStreamParams(r)
	cells := r.Bytes(params.Length * params.shape().size)
	if r.Err() != nil {
		return r.Err()
	}
	stream, err := NewStream(params)
	if err != nil {
		return err
	}
	size := stream.CellSize()
	for index := range params.Length {
		if cells[index*size]&stream.coder.stampMask() != 0 {
			r.Failf("cell %d has bits set below its count", index)
		}
		cellsum.Load(stream.set.cell(index), cells[index*size:][:size])
	}
	for params.Length == 0 && r.Len() > 0 {
		sign := 1
		if r.Bool("a key's deletion flag") {
			sign = -1
		}
		if err := stream.update(r.Bytes(params.KeySize), sign); err != nil {
			r.Failf("%v", err)
		}
	}
	if err := r.Close(); err != nil {
		return err
	}
	stream.changes = s.changes + 1 // so that a decoder of the old set notices
	*s = *stream
	return nil
}
