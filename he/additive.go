package he

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he/internal/bands"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/internal/wire"
)

// Additive is an additively homomorphic scheme under one public key, whose
// ciphertexts of type C hold one field element each. [NewAdditiveServer] and
// [NewAdditiveClient] make it serve package compress, and package hetest checks
// an implementation.
//
// Sums of any length must decrypt exactly: a scheme with noise implements
// [Server] and [Client] instead. The methods must be safe for concurrent use,
// and must not modify their arguments, though they may return one.
type Additive[C any] interface {
	// Field returns the plaintext field.
	Field() *field.Field
	// PublicKey returns bytes that tell this key from any other. Digests carry
	// their hash.
	PublicKey() []byte
	// Check reports why c, which may be the zero C, is no ciphertext. The
	// other methods get only ciphertexts that passed, and their own results.
	Check(c C) error
	// Zero returns an encryption of 0. It need not be random.
	Zero() C
	// Add returns an encryption of the sum of two plaintexts.
	Add(a, b C) C
	// Scale returns an encryption of c's plaintext times the field element k.
	// It is never called with k = 0 or 1, and so never over F_2.
	Scale(c C, k uint64) C
	// Encode returns c as bytes, the same number for every ciphertext.
	Encode(c C) []byte
	// Decode is the inverse of Encode. Its input has the right length, but is
	// not trusted; its result goes through Check.
	Decode(data []byte) (C, error)
}

// NewAdditiveServer returns the server of an additive scheme.
func NewAdditiveServer[C any](scheme Additive[C]) (Server[C], error) {
	a, err := newAdditive(scheme)
	if err != nil {
		return nil, err
	}
	return a, nil
}

// NewAdditiveClient returns the client of an additive scheme. decrypt returns a
// ciphertext's field element, and must be safe for concurrent use if the client
// is to be.
func NewAdditiveClient[C any](scheme Additive[C], decrypt func(C) (uint64, error)) (Client, error) {
	a, err := newAdditive(scheme)
	if err != nil {
		return nil, err
	}
	if decrypt == nil {
		return nil, fmt.Errorf("%w: no decryption", ErrParams)
	}
	return &additiveClient[C]{a, decrypt}, nil
}

// additive is the server of an Additive. Its sums, partial or final, are the
// encoded ciphertexts by part, then cell, then word.
type additive[C any] struct {
	scheme secret.Box[Additive[C]] // a user's secret key may be its own scheme
	field  *field.Field
	size   int // of an encoded ciphertext
	key    KeyID
}

func newAdditive[C any](scheme Additive[C]) (*additive[C], error) {
	if scheme == nil {
		return nil, fmt.Errorf("%w: no scheme", ErrParams)
	}
	a := &additive[C]{scheme: secret.Hide(scheme), field: scheme.Field(), size: len(scheme.Encode(scheme.Zero()))}
	key := scheme.PublicKey()
	switch {
	case a.field.Degree() == 0:
		return nil, fmt.Errorf("%w: the scheme has no plaintext field", ErrParams)
	case a.size == 0:
		return nil, fmt.Errorf("%w: the scheme encodes a ciphertext as no bytes", ErrParams)
	case len(key) == 0:
		return nil, fmt.Errorf("%w: the scheme's public key is empty", ErrParams)
	}
	hash := sha256.Sum256(append([]byte("winnow additive key\x00"), key...))
	copy(a.key[:], hash[:])
	return a, nil
}

func (a *additive[C]) KeyID() KeyID { return a.key }

func (a *additive[C]) Info() Info {
	encoding := wire.AppendInt(nil, a.size, a.field.Degree())
	encoding = binary.AppendUvarint(encoding, a.field.Characteristic())
	for _, coefficient := range a.field.Modulus() {
		encoding = binary.AppendUvarint(encoding, coefficient)
	}
	return Info{Name: "additive", Encoding: encoding, Field: a.field, Slots: 1, Copier: a}
}

// Copy clones the encoding, which Encode may share with c and Decode with the
// copy.
func (a *additive[C]) Copy(_, c C) (C, error) {
	return a.scheme.Get().Decode(bytes.Clone(a.scheme.Get().Encode(c)))
}

// count returns the number of sums of s.
func (a *additive[C]) count(s *Sketch) (int, error) {
	if s == nil {
		return 0, fmt.Errorf("%w: no sketch", ErrParams)
	}
	var count float64
	for _, part := range s.Parts {
		count += float64(part.Cells()) * float64(part.Words)
	}
	if count*float64(a.size) > wire.MaxBody {
		return 0, fmt.Errorf("%w: %.0f sums of %d bytes are above the limit of 2 GiB", ErrParams, count, a.size)
	}
	return int(count), nil
}

func (a *additive[C]) Schedule(s *Sketch) (Schedule, error) {
	count, err := a.count(s)
	if err != nil {
		return Schedule{}, err
	}
	// A guess at one operation's time, which serves only to rank the codes.
	const secondsPerOperation = 1e-6
	var operations float64
	for _, part := range s.Parts {
		operations += float64(part.Words) * float64(1+len(part.Rows)+2*part.Dense)
	}
	// A batch is large enough to hide the cost of merging its sums.
	const leastBatch, mostBatchBytes = 1 << 15, 64 << 20
	return Schedule{
		Method: "banded rows", Seconds: float64(s.Length) * operations * secondsPerOperation,
		Bytes: count * a.size, FailureLog2: math.Inf(-1),
		Batch: max(1, min(max(leastBatch, count), mostBatchBytes/a.size)),
	}, nil
}

func (a *additive[C]) Check(_ *Sketch, ciphertext C) error {
	if err := a.scheme.Get().Check(ciphertext); err != nil {
		return fmt.Errorf("%w: %w", ErrCiphertext, err)
	}
	return nil
}

func (a *additive[C]) Merge(s *Sketch, partials [][]byte) ([]byte, error) {
	count, err := a.count(s)
	if err != nil {
		return nil, err
	}
	for _, partial := range partials {
		if err := a.checkSize(s, partial); err != nil {
			return nil, err
		}
	}
	total := make(bands.Sums[C], count)
	for _, partial := range partials {
		terms, err := a.decode(s, partial)
		if err != nil {
			return nil, err
		}
		total.Add(a.add, terms)
	}
	return a.encode(total)
}

func (a *additive[C]) Finish(s *Sketch, partial []byte) ([]byte, error) {
	if err := a.checkSize(s, partial); err != nil {
		return nil, err
	}
	return bytes.Clone(partial), nil
}

func (a *additive[C]) checkSize(s *Sketch, sums []byte) error {
	count, err := a.count(s)
	if err == nil && len(sums) != count*a.size {
		err = fmt.Errorf("%w: the sums have %d bytes, not %d", ErrCorrupt, len(sums), count*a.size)
	}
	return err
}

func (a *additive[C]) encode(sums bands.Sums[C]) ([]byte, error) {
	out, zero := make([]byte, 0, len(sums)*a.size), a.scheme.Get().Zero()
	for _, s := range sums {
		if !s.Started {
			s.Value = zero
		}
		encoded := a.scheme.Get().Encode(s.Value)
		if len(encoded) != a.size {
			return nil, fmt.Errorf("%w: the scheme encodes one ciphertext in %d bytes and another in %d", ErrParams, a.size, len(encoded))
		}
		out = append(out, encoded...)
	}
	return out, nil
}

func (a *additive[C]) decode(s *Sketch, data []byte) (bands.Sums[C], error) {
	if err := a.checkSize(s, data); err != nil {
		return nil, err
	}
	data = bytes.Clone(data) // Decode may keep it, and decrypt may work in place
	sums := make(bands.Sums[C], len(data)/a.size)
	for i := range sums {
		c, err := a.scheme.Get().Decode(data[i*a.size:][:a.size:a.size])
		if err == nil {
			err = a.scheme.Get().Check(c)
		}
		if err != nil {
			return nil, fmt.Errorf("%w: sum %d: %w", ErrCorrupt, i, err)
		}
		sums[i] = bands.Sum[C]{Value: c, Started: true}
	}
	return sums, nil
}

type additiveClient[C any] struct {
	*additive[C]
	decrypt func(C) (uint64, error)
}

func (c *additiveClient[C]) Decrypt(s *Sketch, final []byte) (*Sums, error) {
	encrypted, err := c.decode(s, final)
	if err != nil {
		return nil, err
	}
	values := make([]uint64, len(encrypted))
	for i, sum := range encrypted {
		if values[i], err = c.decrypt(sum.Value); err != nil {
			return nil, fmt.Errorf("decrypting sum %d: %w", i, err)
		}
		if !c.field.Contains(values[i]) {
			return nil, fmt.Errorf("%w: sum %d decrypts to no element of %s", ErrValueRange, i, c.field)
		}
	}
	sums := &Sums{}
	for _, part := range s.Parts {
		count := part.Cells() * part.Words
		sums.Parts, values = append(sums.Parts, values[:count:count]), values[count:]
	}
	return sums, nil
}
