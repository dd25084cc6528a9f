// Package ops runs the test vectors' operations on Winnow, for the test that
// checks the vectors and the command that makes them. testvectors/README.md
// describes each operation and its fields.
package ops

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// An Op is a named function from In to Out.
type Op[In, Out any] struct {
	Name string
	Do   func(In) (Out, error)
}

var byName = map[string]func(input []byte) ([]byte, error){}

func define[In, Out any](name string, do func(In) (Out, error)) Op[In, Out] {
	byName[name] = func(input []byte) ([]byte, error) {
		var in In
		decoder := json.NewDecoder(bytes.NewReader(input))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&in); err != nil {
			return nil, err
		}
		out, err := do(in)
		if err != nil {
			return nil, err
		}
		return json.Marshal(out)
	}
	return Op[In, Out]{name, do}
}

// Names lists the operations.
func Names() []string { return slices.Sorted(maps.Keys(byName)) }

// Run runs an operation on JSON.
func Run(op string, input []byte) ([]byte, error) {
	if byName[op] == nil {
		return nil, fmt.Errorf("%w: %s", errors.ErrUnsupported, op)
	}
	return byName[op](input)
}

// errOverflow marks the ErrTooMany of a guaranteed table, for which the vectors
// have a name of its own.
var errOverflow = errors.New("overflow")

// errorNames starts with those that may wrap another.
var errorNames = []struct {
	name     string
	sentinel error
}{
	{"corrupt", compress.ErrCorrupt},
	{"overflow", errOverflow},
	{"version", compress.ErrVersion},
	{"params", compress.ErrParams},
	{"mismatch", compress.ErrMismatch},
	{"ciphertext", compress.ErrCiphertext},
	{"wrong-key", compress.ErrWrongKey},
	{"missing-key", compress.ErrMissingKey},
	{"insecure", bfv.ErrInsecure},
	{"noise", compress.ErrNoise},
	{"value-range", compress.ErrValueRange},
	{"too-many", compress.ErrTooMany},
	{"incomplete", compress.ErrIncomplete},
	{"overlap", compress.ErrOverlap},
}

// ErrorName returns err's name in docs/format.md, or "" if it has none.
func ErrorName(err error) string {
	for _, e := range errorNames {
		if errors.Is(err, e.sentinel) {
			return e.name
		}
	}
	return ""
}

// Hex is bytes that JSON has in hex.
type Hex []byte

// MarshalText implements encoding.TextMarshaler.
func (h Hex) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, h), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

// A Seed is 32 bytes that JSON has in hex.
type Seed [32]byte

// MarshalText implements encoding.TextMarshaler.
func (s Seed) MarshalText() ([]byte, error) { return Hex(s[:]).MarshalText() }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Seed) UnmarshalText(text []byte) error {
	if len(text) != 2*len(s) {
		return fmt.Errorf("a seed of %d hex digits", len(text))
	}
	_, err := hex.Decode(s[:], text)
	return err
}

// A List is a slice that JSON never has as null.
type List[T any] []T

// MarshalJSON implements json.Marshaler.
func (l List[T]) MarshalJSON() ([]byte, error) { return json.Marshal(append([]T{}, l...)) }

// each maps a list, up to the first error.
func each[A, B any](list []A, do func(A) (B, error)) (mapped List[B], err error) {
	for _, a := range list {
		b, err := do(a)
		if err != nil {
			return nil, err
		}
		mapped = append(mapped, b)
	}
	return mapped, nil
}

// open reads a stored T.
func open[T any, P interface {
	*T
	encoding.BinaryUnmarshaler
}](data Hex) (P, error) {
	object := P(new(T))
	return object, object.UnmarshalBinary(data)
}

// openExactly is open for a format with one encoding of each object, and also
// checks that the object is written as it was read.
func openExactly[T any, P interface {
	*T
	encoding.BinaryUnmarshaler
	encoding.BinaryMarshaler
}](data Hex) (P, error) {
	object, err := open[T, P](data)
	if err != nil {
		return nil, err
	}
	if again, err := object.MarshalBinary(); err != nil || !bytes.Equal(again, data) {
		return nil, errors.Join(fmt.Errorf("a %T is not written as it was read", object), err)
	}
	return object, nil
}
