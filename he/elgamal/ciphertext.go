package elgamal

import (
	"cmp"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// MaxValue is the largest value that decryption searches for.
const MaxValue uint64 = 1 << 32

var ciphertextFormat = wire.Format{Name: "ElGamal ciphertext", Magic: "WNEC", Version: 1}

// A Ciphertext is a pair of points. One that this package made also remembers
// its key, so that a mix-up is [he.ErrWrongKey] at once; one that was read from
// bytes cannot. It is safe for concurrent use, but for UnmarshalBinary.
type Ciphertext struct {
	scheme *Scheme
	pair   pair
	key    he.KeyID // zero if unknown
}

// ParseCiphertext reads two encoded points, r·G and then m·G + r·H, of
// [Scheme.CiphertextSize] bytes in all. On a NIST curve both may be uncompressed
// instead. A point that is off the curve, or not encoded canonically, is
// [he.ErrCiphertext].
func (s *Scheme) ParseCiphertext(encoded []byte) (*Ciphertext, error) {
	return s.parseCiphertext(encoded, true)
}

func (s *Scheme) parseCiphertext(encoded []byte, eitherForm bool) (*Ciphertext, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	size, err := s.pointSizeOf(len(encoded), 2, eitherForm)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", he.ErrCiphertext, err)
	}
	pairs, err := s.group().parsePairs(encoded, size)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", he.ErrCiphertext, err)
	}
	return &Ciphertext{scheme: s, pair: pairs[0]}, nil
}

// ParseCiphertexts reads ciphertexts that stand end to end. On a NIST curve, all
// are uncompressed if the first point is. An error names the position of the
// first bad one. On Ed25519 and Ristretto255 it is several times as fast as
// ParseCiphertext on each.
func (s *Scheme) ParseCiphertexts(encoded []byte) ([]*Ciphertext, error) {
	if err := s.valid(); err != nil || len(encoded) == 0 {
		return nil, err
	}
	size := s.group().pointSize()
	if encoded[0] == uncompressedPrefix {
		size = cmp.Or(s.group().uncompressedSize(), size)
	}
	extra := len(encoded) % (2 * size)
	pairs, err := s.group().parsePairs(encoded[:len(encoded)-extra], size)
	if err == nil && extra > 0 {
		err = fmt.Errorf("%d bytes, where one of %s has %d", extra, s.name, 2*size)
	}
	if err != nil {
		return nil, fmt.Errorf("ciphertext %d: %w: %w", len(pairs), he.ErrCiphertext, err)
	}
	all := make([]*Ciphertext, len(pairs))
	for i, p := range pairs {
		all[i] = &Ciphertext{scheme: s, pair: p}
	}
	return all, nil
}

func (c *Ciphertext) valid() error {
	if c == nil || c.scheme == nil {
		return fmt.Errorf("%w: it is nil or empty", he.ErrCiphertext)
	}
	return nil
}

// fits reports why c is not of the given scheme and key, which may be unknown.
func (c *Ciphertext) fits(scheme *Scheme, key he.KeyID) error {
	if err := c.valid(); err != nil {
		return err
	}
	if c.scheme.name != scheme.name {
		return fmt.Errorf("%w: it is of %s, not of %s", he.ErrCiphertext, c.scheme.name, scheme.name)
	}
	if unknown := (he.KeyID{}); c.key != key && c.key != unknown && key != unknown {
		return fmt.Errorf("%w: it was encrypted under the key %x, not %x", he.ErrWrongKey, c.key, key)
	}
	return nil
}

// Bytes returns the two encoded points, as [Scheme.ParseCiphertext] reads them.
func (c *Ciphertext) Bytes() []byte {
	if c.valid() != nil {
		return nil
	}
	return c.pair.bytes(c.scheme.group().pointSize())
}

// UncompressedBytes returns the two points of a NIST curve, each as crypto/ecdh
// takes it. On the other groups it is [he.ErrParams]. The identity, which
// c − c holds, has no such form, and is [he.ErrCiphertext].
func (c *Ciphertext) UncompressedBytes() ([]byte, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return c.scheme.uncompressed(c.pair.bytes)
}

// MarshalBinary encodes the ciphertext with its group, a version and a
// checksum. For a vector, Bytes is more compact.
func (c *Ciphertext) MarshalBinary() ([]byte, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return c.scheme.seal(ciphertextFormat, c.Bytes()), nil
}

// UnmarshalBinary replaces c by the ciphertext in data, which may be untrusted.
func (c *Ciphertext) UnmarshalBinary(data []byte) error {
	return unseal(c, ciphertextFormat, data, func(s *Scheme, encoded []byte) (*Ciphertext, error) {
		return s.parseCiphertext(encoded, false)
	})
}
