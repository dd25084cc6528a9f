package wire

import (
	"encoding/binary"
	"fmt"
)

// A Reader takes fields off untrusted bytes. Its first error sticks and later
// reads return zeros, so a parser checks Err before it relies on a value, and
// Close at its end.
type Reader struct {
	// Version is that of the envelope, if the bytes came in one.
	Version byte

	name string
	rest []byte
	err  error
}

// NewReader returns a Reader of data, whose errors call it name.
func NewReader(name string, data []byte) *Reader { return &Reader{name: name, rest: data} }

// Failf records an ErrCorrupt, unless an error is recorded already.
func (r *Reader) Failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%w: %s: %s", ErrCorrupt, r.name, fmt.Sprintf(format, args...))
		r.rest = nil
	}
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Len returns how many bytes are unread.
func (r *Reader) Len() int { return len(r.rest) }

// Close returns the first error, or one for bytes left unread.
func (r *Reader) Close() error {
	if len(r.rest) > 0 {
		r.Failf("%d bytes too many", len(r.rest))
	}
	return r.err
}

// Bytes returns the next n bytes without copying them, or nil on error.
func (r *Reader) Bytes(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.Failf("a field needs %d bytes and %d are left", n, len(r.rest))
	}
	if r.err != nil {
		return nil
	}
	field := r.rest[:n:n]
	r.rest = r.rest[n:]
	return field
}

// Fill copies the next len(dst) bytes to dst.
func (r *Reader) Fill(dst []byte) { copy(dst, r.Bytes(len(dst))) }

// Uint reads an unsigned LEB128 number in its shortest form.
func (r *Reader) Uint() uint64 {
	v, n := binary.Uvarint(r.rest)
	if n <= 0 || n > 1 && r.rest[n-1] == 0 {
		r.Failf("a number is cut short or malformed")
		return 0
	}
	r.rest = r.rest[n:]
	return v
}

// Int reads a number and checks that it lies in [low, high], for low ≥ 0.
func (r *Reader) Int(what string, low, high int) int {
	v := r.Uint()
	if high < low || v < uint64(low) || v > uint64(high) {
		r.Failf("%s is %d, outside %d to %d", what, v, low, high)
		return 0
	}
	return int(v)
}

// Bool reads a number that must be 0 or 1.
func (r *Reader) Bool(what string) bool { return r.Int(what, 0, 1) == 1 }

// Blob reads what AppendBlob wrote, without copying it.
func (r *Reader) Blob(what string) []byte {
	return r.Bytes(r.Int("the length of "+what, 0, len(r.rest)))
}

// AppendInt appends non-negative numbers as Reader.Int reads them.
func AppendInt(out []byte, values ...int) []byte {
	for _, v := range values {
		out = binary.AppendUvarint(out, uint64(v))
	}
	return out
}

// AppendBool appends v as Reader.Bool reads it.
func AppendBool(out []byte, v bool) []byte {
	if v {
		return append(out, 1)
	}
	return append(out, 0)
}

// AppendBlob appends blob after its length.
func AppendBlob(out, blob []byte) []byte { return append(AppendInt(out, len(blob)), blob...) }
