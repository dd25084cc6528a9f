package stacked

import (
	"fmt"

	"github.com/winnow/winnow/internal/lanes"
	"github.com/winnow/winnow/internal/wire"
)

var (
	streamConfigFormat = wire.Format{Name: "stream configuration", Magic: "WNSC", Version: 1}
	streamFormat       = wire.Format{Name: "stream", Magic: "WNSS", Version: 1}
)

// MarshalBinary encodes the configuration, for a peer, in under 70 bytes. It
// must have a seed, as one from [Stream.Config] does.
func (c StreamConfig) MarshalBinary() ([]byte, error) {
	if err := c.resolve(); err != nil {
		return nil, err
	}
	if c.Seed == [32]byte{} {
		return nil, fmt.Errorf("%w: the configuration has no seed yet; take it from a stream", ErrParams)
	}
	return streamConfigFormat.Seal(c.appendFields(nil)), nil
}

// UnmarshalBinary replaces c with an encoded configuration. An error leaves c as
// it was. [NewStream] allocates for the Length, so check or reset a peer's.
func (c *StreamConfig) UnmarshalBinary(data []byte) error {
	if c == nil {
		return fmt.Errorf("%w: the configuration is nil", ErrParams)
	}
	r, err := streamConfigFormat.Open(data)
	if err != nil {
		return err
	}
	config := readStreamConfig(r)
	if err := r.Close(); err != nil {
		return err
	}
	*c = config
	return nil
}

func (c StreamConfig) appendFields(out []byte) []byte {
	return append(wire.AppendInt(out, c.FailureBits, c.KeySize, c.Length), c.Seed[:]...)
}

func readStreamConfig(r *wire.Reader) (c StreamConfig) {
	c.FailureBits = r.Int("the failure bits", 1, maxFailureBits)
	c.KeySize = r.Int("the key size", 1, MaxEntrySize)
	c.Length = r.Int("the length", 0, c.mostCells())
	c.Seed = readSeed(r)
	return c
}

// MarshalBinary encodes the stream for storage: its configuration, seed
// included, and its keys or, if it has a Length, its cells.
func (s *Stream) MarshalBinary() ([]byte, error) {
	if s.isZero() {
		return nil, errNoStream
	}
	if s.log.records > MaxBytes/(1+s.config.KeySize) {
		return nil, fmt.Errorf("%w: the stream's keys exceed the limit of %d bytes", ErrParams, MaxBytes)
	}
	body := s.config.appendFields(nil)
	for index := range s.config.Length {
		body = lanes.Append(body, s.cell(index), s.coder.size)
	}
	for _, entry := range s.log.all() {
		body = s.coder.appendKey(wire.AppendBool(body, int8(entry[0]) < 0), entry)
	}
	return streamFormat.Seal(body), nil
}

// UnmarshalBinary replaces s with an encoded stream. An error, which is
// [ErrCorrupt] or [ErrVersion] for bad data, leaves s as it was.
func (s *Stream) UnmarshalBinary(data []byte) error {
	if s == nil {
		return fmt.Errorf("%w: the stream is nil", ErrParams)
	}
	r, err := streamFormat.Open(data)
	if err != nil {
		return err
	}
	config := readStreamConfig(r)
	cells := r.Bytes(config.Length * config.shape().size)
	if r.Err() != nil {
		return r.Err()
	}
	stream, err := NewStream(config)
	if err != nil {
		return err
	}
	size := stream.CellSize()
	for index := range config.Length {
		lanes.Load(stream.cell(index), cells[index*size:][:size])
	}
	for config.Length == 0 && r.Len() > 0 {
		sign := 1
		if r.Bool("a key's deletion flag") {
			sign = -1
		}
		if err := stream.update(r.Bytes(config.KeySize), sign); err != nil {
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
