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
// [Scheme.CiphertextSize] bytes in all. A point that is off the curve, or not
// encoded canonically, is [he.ErrCiphertext].
func (s *Scheme) ParseCiphertext(encoded []byte) (*Ciphertext, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	if want := s.CiphertextSize(); len(encoded) != want {
		return nil, fmt.Errorf("%w: %d bytes, where one of %s has %d", he.ErrCiphertext, len(encoded), s.name, want)
	}
	p, err := s.group().parsePair(encoded)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", he.ErrCiphertext, err)
	}
	return &Ciphertext{scheme: s, pair: p}, nil
}

// ParseCiphertexts reads ciphertexts that stand end to end. An error names the
// position of the first bad one.
func (s *Scheme) ParseCiphertexts(encoded []byte) ([]*Ciphertext, error) {
	if err := s.valid(); err != nil {
		return nil, err
	}
	var all []*Ciphertext
	for size := s.CiphertextSize(); len(encoded) > 0; encoded = encoded[size:] {
		c, err := s.ParseCiphertext(encoded[:min(size, len(encoded))])
		if err != nil {
			return nil, fmt.Errorf("ciphertext %d: %w", len(all), err)
		}
		all = append(all, c)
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
	return c.pair.bytes()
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
	return unseal(c, ciphertextFormat, data, (*Scheme).ParseCiphertext)
}

// Encrypt returns a fresh encryption of value. One above [MaxValue] can be
// computed on, but not decrypted.
func (k *PublicKey) Encrypt(value uint64) (*Ciphertext, error) {
	if err := k.valid(); err != nil {
		return nil, err
	}
	return &Ciphertext{k.scheme, k.scheme.group().encrypt(k.point, value), k.id}, nil
}

// check reports why c is no ciphertext under k.
func (k *PublicKey) check(c *Ciphertext) error {
	if err := k.valid(); err != nil {
		return err
	}
	return c.fits(k.scheme, k.id)
}

// Rerandomize returns an encryption of c's value that is distributed like a
// fresh one. It drops any torsion component of c.
func (k *PublicKey) Rerandomize(c *Ciphertext) (*Ciphertext, error) {
	if err := k.check(c); err != nil {
		return nil, err
	}
	return &Ciphertext{k.scheme, k.scheme.group().rerandomize(k.point, c.pair), k.id}, nil
}

// Add returns an encryption of the sum of two values. It adds no randomness.
func Add(a, b *Ciphertext) (*Ciphertext, error) {
	if err := a.valid(); err != nil {
		return nil, err
	}
	if err := b.fits(a.scheme, a.key); err != nil {
		return nil, err
	}
	return &Ciphertext{a.scheme, a.scheme.group().addPairs(a.pair, b.pair), cmp.Or(a.key, b.key)}, nil
}

// Scale returns an encryption of c's value times k. It adds no randomness, so
// rerandomize the result if k is secret.
func Scale(c *Ciphertext, k uint64) (*Ciphertext, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return &Ciphertext{c.scheme, c.scheme.group().scalePair(c.pair, k), c.key}, nil
}

// Decrypt returns c's value, or [he.ErrValueRange] if that is above maxValue,
// which is at most [MaxValue]. Its time depends on the value.
func (k *SecretKey) Decrypt(c *Ciphertext, maxValue uint64) (uint64, error) {
	if err := k.valid(); err != nil {
		return 0, err
	}
	if maxValue > MaxValue {
		return 0, fmt.Errorf("%w: values up to %d are asked for, and the most is 2^32", he.ErrParams, maxValue)
	}
	if err := k.public.check(c); err != nil {
		return 0, err
	}
	value, ok := k.opener.value(c.pair, maxValue)
	if !ok {
		return 0, fmt.Errorf("%w: the value is above %d, or was encrypted under another key", he.ErrValueRange, maxValue)
	}
	return value, nil
}
