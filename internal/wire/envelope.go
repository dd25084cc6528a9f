// Package wire holds what all of Winnow's stored formats share: a checksummed
// envelope, a reader that never trusts a length, and bit packing.
package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/winnow/winnow/internal/errs"
)

// The public packages re-export these, so one errors.Is test serves them all.
var (
	// ErrCorrupt reports bytes that are not a whole, unaltered encoding.
	ErrCorrupt = errors.New("corrupt data")
	// ErrTruncated is the ErrCorrupt of an encoding that ends early.
	ErrTruncated = fmt.Errorf("%w: truncated", ErrCorrupt)
	// ErrVersion reports a format version that this release does not know.
	ErrVersion = errors.New("unknown format version")
)

// Sizes of the envelope's fixed fields.
const (
	MagicSize    = 4
	HeaderSize   = MagicSize + 1 + 4
	ChecksumSize = 16
	// Overhead is what Seal adds to a body.
	Overhead = HeaderSize + ChecksumSize
	// MaxBody is the longest body, chosen to fit an int everywhere.
	MaxBody = 1<<31 - 1 - Overhead
)

// A Format is one kind of stored object.
type Format struct {
	Name    string // as error messages call it
	Magic   string // MagicSize bytes
	Version byte
	// Oldest, if set, is an earlier version that Open accepts too. The version
	// after 1 is 3, since the frozen test vectors use 2 as their unknown one.
	Oldest byte
}

// At returns the format that writes one of f's versions.
func (f Format) At(version byte) Format {
	f.Version = version
	return f
}

// Seal wraps a body of at most MaxBody bytes: magic, version, the body's
// length, the body, and a truncated SHA-256 of all of those.
func (f Format) Seal(body []byte) []byte {
	out := make([]byte, 0, len(body)+Overhead)
	out = append(append(out, f.Magic...), f.Version)
	out = binary.LittleEndian.AppendUint32(out, uint32(len(body)))
	out = append(out, body...)
	sum := sha256.Sum256(out)
	return append(out, sum[:ChecksumSize]...)
}

// Size returns the size of the whole envelope that starts with header.
func (f Format) Size(header []byte) (int, error) {
	if n := min(len(header), MagicSize); string(header[:n]) != f.Magic[:n] {
		return 0, fmt.Errorf("%w: this is no %s: it starts with %q, not %q", ErrCorrupt, f.Name, header[:n], f.Magic)
	}
	if len(header) < HeaderSize {
		return 0, fmt.Errorf("%w: the %s ends after %d bytes", ErrTruncated, f.Name, len(header))
	}
	length := binary.LittleEndian.Uint32(header[MagicSize+1:])
	if length > MaxBody {
		return 0, fmt.Errorf("%w: the %s claims %d bytes, above the limit of %d", ErrCorrupt, f.Name, length, MaxBody)
	}
	return int(length) + Overhead, nil
}

// OpenInto is Open for the UnmarshalBinary method of receiver, which it refuses
// if nil.
func OpenInto[T any](receiver *T, f Format, data []byte) (*Reader, error) {
	if receiver == nil {
		return nil, fmt.Errorf("%w: the %s to fill is nil", errs.ErrParams, f.Name)
	}
	return f.Open(data)
}

// Open checks an envelope and returns a Reader of its body, which aliases data.
func (f Format) Open(data []byte) (*Reader, error) {
	size, err := f.Size(data)
	switch {
	case err != nil:
		return nil, err
	case len(data) < size:
		return nil, fmt.Errorf("%w: the %s has %d of its %d bytes", ErrTruncated, f.Name, len(data), size)
	case len(data) > size:
		return nil, fmt.Errorf("%w: %d bytes follow the end of the %s", ErrCorrupt, len(data)-size, f.Name)
	}
	end := size - ChecksumSize
	if sum := sha256.Sum256(data[:end]); !bytes.Equal(sum[:ChecksumSize], data[end:]) {
		return nil, fmt.Errorf("%w: the %s was altered: its checksum does not match", ErrCorrupt, f.Name)
	}
	// After the checksum, so that a damaged version byte reads as damage.
	version := data[MagicSize]
	if version != f.Version && (version != f.Oldest || version == 0) {
		return nil, fmt.Errorf("%w: the %s has version %d, and this release reads version %d", ErrVersion, f.Name, version, f.Version)
	}
	return &Reader{name: f.Name, rest: data[HeaderSize:end], Version: version}, nil
}
