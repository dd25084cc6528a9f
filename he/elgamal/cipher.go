package elgamal

import (
	"cmp"
	"fmt"

	"github.com/winnow/winnow/he"
)

// Encrypt returns a fresh encryption of value. One above [MaxValue] can be
// computed on, but not decrypted.
func (k *PublicKey) Encrypt(value uint64) (*Ciphertext, error) { return k.encrypt(unsigned(value)) }

// EncryptSigned is Encrypt for a value that may be negative.
func (k *PublicKey) EncryptSigned(value int64) (*Ciphertext, error) { return k.encrypt(signed(value)) }

func (k *PublicKey) encrypt(value integer) (*Ciphertext, error) {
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
func Add(a, b *Ciphertext) (*Ciphertext, error) { return combine(group.addPairs, a, b) }

// Sub returns an encryption of a's value less b's. It adds no randomness. A
// negative result takes [SecretKey.DecryptSigned].
func Sub(a, b *Ciphertext) (*Ciphertext, error) { return combine(group.subPairs, a, b) }

func combine(op func(g group, a, b pair) pair, a, b *Ciphertext) (*Ciphertext, error) {
	if err := a.valid(); err != nil {
		return nil, err
	}
	if err := b.fits(a.scheme, a.key); err != nil {
		return nil, err
	}
	return &Ciphertext{a.scheme, op(a.scheme.group(), a.pair, b.pair), cmp.Or(a.key, b.key)}, nil
}

// Scale returns an encryption of c's value times k. It adds no randomness, so
// rerandomize the result if k is secret.
func Scale(c *Ciphertext, k uint64) (*Ciphertext, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return &Ciphertext{c.scheme, c.scheme.group().scalePair(c.pair, k), c.key}, nil
}

// ScaleSigned is Scale for a factor that may be negative.
func ScaleSigned(c *Ciphertext, k int64) (*Ciphertext, error) {
	if err := c.valid(); err != nil {
		return nil, err
	}
	return &Ciphertext{c.scheme, c.scheme.group().scalePairSigned(c.pair, k), c.key}, nil
}

// Decrypt returns c's value, or [he.ErrValueRange] if that is negative or above
// maxValue, which is at most [MaxValue]. Its time depends on the value.
func (k *SecretKey) Decrypt(c *Ciphertext, maxValue uint64) (uint64, error) {
	if err := k.canSearch(c, maxValue); err != nil {
		return 0, err
	}
	value, ok := k.opener.value(c.pair, maxValue)
	if !ok {
		return 0, fmt.Errorf("%w: the value is negative or above %d, or was encrypted under another key", he.ErrValueRange, maxValue)
	}
	return value, nil
}

// DecryptSigned is Decrypt for a value from −maxMagnitude to maxMagnitude.
func (k *SecretKey) DecryptSigned(c *Ciphertext, maxMagnitude uint64) (int64, error) {
	if err := k.canSearch(c, maxMagnitude); err != nil {
		return 0, err
	}
	value, ok := k.opener.signedValue(c.pair, maxMagnitude)
	if !ok {
		return 0, fmt.Errorf("%w: the value's magnitude is above %d, or it was encrypted under another key", he.ErrValueRange, maxMagnitude)
	}
	return value, nil
}

func (k *SecretKey) canSearch(c *Ciphertext, limit uint64) error {
	if err := k.valid(); err != nil {
		return err
	}
	if limit > MaxValue {
		return fmt.Errorf("%w: values up to %d are asked for, and the most is 2^32", he.ErrParams, limit)
	}
	return k.public.check(c)
}
