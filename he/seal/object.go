package seal

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// HeaderSize is the size of the header that starts each of SEAL's objects.
const HeaderSize = 16

const (
	magic        = "\x5e\xa1\x10" // and the header's size
	majorVersion = 4
	// SEAL's zstd streams have windows of up to 2 MiB.
	maxWindow = 8 << 20
)

// The modes of compression.
const (
	uncompressed = iota
	zlibMode
	zstdMode
)

// Size returns the size, with its header, that an object claims in its first
// HeaderSize bytes. It is for counting or skipping the objects in a file.
func Size(header []byte) (int64, error) {
	if n := min(len(header), len(magic)); string(header[:n]) != magic[:n] {
		return 0, fmt.Errorf("%w: this was not saved by SEAL: it starts with %q, not %q (decode it first if it is in base64)", he.ErrCorrupt, header[:n], magic)
	}
	if len(header) < HeaderSize {
		return 0, fmt.Errorf("%w: SEAL's header ends after %d of its %d bytes", wire.ErrTruncated, len(header), HeaderSize)
	}
	major, minor, mode, size := header[3], header[4], header[5], binary.LittleEndian.Uint64(header[8:])
	switch {
	case major != majorVersion:
		return 0, fmt.Errorf("%w: it was saved by SEAL %d.%d, and this release reads SEAL %d", he.ErrVersion, major, minor, majorVersion)
	case mode > zstdMode:
		return 0, fmt.Errorf("%w: unknown mode of compression %d", he.ErrCorrupt, mode)
	case size < HeaderSize || size > math.MaxInt64:
		return 0, fmt.Errorf("%w: SEAL's header claims a size of %d bytes", he.ErrCorrupt, size)
	}
	return int64(size), nil
}

// A source is the bytes that an object's header claims. It tells a failure to
// read them from a fault in them, which the decompressors do not.
type source struct {
	io.Reader
	left int64
	err  error
}

func (s *source) Read(p []byte) (int, error) {
	if s.left == 0 {
		return 0, io.EOF
	}
	n, err := s.Reader.Read(p[:min(int64(len(p)), s.left)])
	if s.left -= int64(n); s.left == 0 {
		return n, nil
	}
	if s.err = err; errors.Is(err, io.EOF) {
		s.err = fmt.Errorf("%w: it lacks its last %d bytes", wire.ErrTruncated, s.left)
	}
	return n, s.err
}

// An object is the fields after a header, inflated as they are read. Its first
// error sticks, and later reads return zeros.
type object struct {
	fields io.Reader
	source *source
	err    error
	buffer [4096]byte
}

var decoders = sync.Pool{New: func() any {
	// With one goroutine it starts none, and so needs no closing. The options are valid.
	decoder, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	return decoder
}}

// read has parse take the fields of the next object. It returns io.EOF if r is at
// its end.
func read(r io.Reader, parse func(*object)) error {
	if r == nil {
		return fmt.Errorf("%w: no reader", he.ErrParams)
	}
	var header [HeaderSize]byte
	n, err := io.ReadFull(r, header[:])
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	size, err := Size(header[:n])
	if err != nil {
		return err
	}
	o := &object{source: &source{Reader: r, left: size - HeaderSize}}
	stored, excess := bufio.NewReader(o.source), "it inflates past the size that its parameters allow"
	switch header[5] {
	case uncompressed:
		o.fields, excess = stored, "it is longer than its parameters allow"
	case zlibMode:
		o.fields, err = zlib.NewReader(stored)
	case zstdMode:
		decoder, _ := decoders.Get().(*zstd.Decoder)
		defer decoders.Put(decoder)
		defer func() { _ = decoder.Reset(nil) }() // to let go of r
		o.fields, err = decoder, decoder.Reset(stored)
	}
	o.failToRead(err)
	parse(o)
	o.expectEnd(o.fields, excess)
	o.expectEnd(stored, "more bytes follow its compressed stream")
	return o.err
}

// readRequired is read for an object that must be there.
func readRequired(r io.Reader, parse func(*object)) error {
	err := read(r, parse)
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("%w: it is empty", wire.ErrTruncated)
	}
	return err
}

func (o *object) failf(cause error, format string, args ...any) {
	if o.err == nil {
		o.err = fmt.Errorf("%w: %s", cause, fmt.Sprintf(format, args...))
	}
}

func (o *object) failToRead(err error) {
	switch {
	case err == nil || o.err != nil:
	case o.source.err != nil:
		o.err = o.source.err
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		o.failf(wire.ErrTruncated, "it ends before its fields do, so it is cut short or of another kind")
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		o.failf(he.ErrCorrupt, "it inflates past the window that SEAL's zstd streams have")
	default:
		o.failf(he.ErrCorrupt, "its compressed stream is damaged: %v", err)
	}
}

func (o *object) expectEnd(r io.Reader, excess string) {
	if o.err != nil {
		return
	}
	if _, err := io.ReadFull(r, o.buffer[:1]); err == nil {
		o.failf(he.ErrCorrupt, "%s", excess)
	} else if o.source.err != nil || !errors.Is(err, io.EOF) {
		o.failToRead(err)
	}
}

// bytes returns the next few bytes, which the next read overwrites.
func (o *object) bytes(n int) []byte {
	if o.err == nil {
		_, err := io.ReadFull(o.fields, o.buffer[:n])
		o.failToRead(err)
	}
	if o.err != nil {
		clear(o.buffer[:n])
	}
	return o.buffer[:n]
}

func (o *object) byte() byte { return o.bytes(1)[0] }

func (o *object) number() uint64 { return binary.LittleEndian.Uint64(o.bytes(8)) }

// nested reads the header of an object within this one, which SEAL never
// compresses again, and returns how many bytes follow it.
func (o *object) nested() int64 {
	header := o.bytes(HeaderSize)
	size, err := Size(header)
	if err != nil || header[5] != uncompressed {
		o.failf(he.ErrCorrupt, "no header stands where one belongs, so it is damaged or of another kind")
	}
	return size - HeaderSize
}

// array reads the start of an array of numbers, and returns its length.
func (o *object) array() uint64 {
	size, length := o.nested(), o.number()
	if size < 8 || size%8 != 0 || uint64(size/8-1) != length {
		o.failf(he.ErrCorrupt, "an array of %d numbers claims %d bytes", length, size)
	}
	return length
}

// poly reads n residues for each of primes.
func (o *object) poly(primes []uint64, n int) (poly [][]uint64) {
	for _, q := range primes {
		if o.err != nil {
			return nil
		}
		residues, largest := make([]uint64, n), uint64(0)
		for run := range slices.Chunk(residues, len(o.buffer)/8) {
			stored := o.bytes(8 * len(run))
			for i := range run {
				run[i] = binary.LittleEndian.Uint64(stored[8*i:])
				largest = max(largest, run[i])
			}
		}
		if poly = append(poly, residues); largest >= q {
			o.failf(he.ErrCorrupt, "it has a residue that is not below the prime %d", q)
		}
	}
	return poly
}
