// Package container holds the formats of the command line's key files and encrypted
// vectors. It treats keys and ciphertexts as bytes, and so imports no scheme.
package container

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/wire"
)

var (
	secretKeyFormat = wire.Format{Name: "secret key", Magic: "WNKS", Version: 1}
	publicKeyFormat = wire.Format{Name: "public key", Magic: "WNKP", Version: 1}
	vectorFormat    = wire.Format{Name: "vector of ciphertexts", Magic: "WNEV", Version: 1}
	// digestFormat is that of package compress, here only to find where one ends.
	digestFormat = wire.Format{Name: "digest", Magic: "WNDG"}
)

// maxSchemeName is the longest name of a scheme, in bytes.
const maxSchemeName = 64

// A Scheme is the Name and Encoding of an he.Info.
type Scheme struct {
	Name     string
	Encoding []byte
}

func (s Scheme) appendTo(out []byte) []byte {
	return wire.AppendBlob(wire.AppendBlob(out, []byte(s.Name)), s.Encoding)
}

func readScheme(r *wire.Reader) Scheme {
	name := r.Bytes(r.Int("the length of the scheme's name", 1, maxSchemeName))
	return Scheme{Name: string(name), Encoding: r.Blob("the scheme's parameters")}
}

// KeyKind returns "secret key" or "public key" if r starts as one's file does, and
// otherwise "".
func KeyKind(r io.Reader) string {
	magic, _ := readUpTo(r, wire.MagicSize) // what cannot be read is no key
	for _, format := range []wire.Format{secretKeyFormat, publicKeyFormat} {
		if string(magic) == format.Magic {
			return format.Name
		}
	}
	return ""
}

// ReadDigest reads a file that holds one digest.
func ReadDigest(r io.Reader) (*compress.Digest, error) {
	data, err := readWhole(r, digestFormat)
	if err != nil {
		return nil, err
	}
	digest := new(compress.Digest)
	if err := digest.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	return digest, nil
}

// readUpTo returns the next size bytes, or all that are left. Its buffer grows
// with what it reads, as size may come from a damaged header.
func readUpTo(r io.Reader, size int) ([]byte, error) { return readWithRoom(r, size, 1<<20) }

// readWithRoom is readUpTo with the most bytes that it allocates ahead.
func readWithRoom(r io.Reader, size, room int) ([]byte, error) {
	var buffer bytes.Buffer
	buffer.Grow(min(size, room) + bytes.MinRead)
	_, err := buffer.ReadFrom(io.LimitReader(r, int64(size)))
	return buffer.Bytes(), err
}

// readEnvelope returns the bytes of the next envelope, for format.Open to check.
// It reads no further than the header of a file of another kind.
func readEnvelope(r io.Reader, format wire.Format) ([]byte, error) {
	header, err := readUpTo(r, wire.HeaderSize)
	if err != nil {
		return nil, err
	}
	if len(header) == 0 {
		return nil, fmt.Errorf("%w: it is empty, where a %s is needed", wire.ErrTruncated, format.Name)
	}
	for _, other := range []wire.Format{secretKeyFormat, publicKeyFormat, vectorFormat, digestFormat} {
		if other != format && bytes.HasPrefix(header, []byte(other.Magic)) {
			return nil, kindError{got: other.Name, want: format.Name}
		}
	}
	size, err := format.Size(header)
	if err != nil {
		return nil, err
	}
	whole := io.MultiReader(bytes.NewReader(header), r)
	if format == publicKeyFormat {
		const usualKeys = 16 << 20
		return readWithRoom(whole, size, usualKeys)
	}
	return readUpTo(whole, size)
}

// readWhole is readEnvelope for a file that holds nothing else.
func readWhole(r io.Reader, format wire.Format) ([]byte, error) {
	data, err := readEnvelope(r, format)
	if err != nil {
		return nil, err
	}
	return data, ExpectEnd(r, format.Name)
}

// ExpectEnd reports bytes in r after the object that is named.
func ExpectEnd(r io.Reader, name string) error {
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return fmt.Errorf("%w: more bytes follow the end of the %s", wire.ErrCorrupt, name)
	case errors.Is(err, io.EOF):
		return nil
	default:
		return err
	}
}

// A kindError is the ErrCorrupt of a sound file given in place of another.
type kindError struct{ got, want string }

func (e kindError) Error() string {
	return fmt.Sprintf("this is a %s, where a %s is needed", e.got, e.want)
}

func (kindError) Unwrap() error { return wire.ErrCorrupt }
