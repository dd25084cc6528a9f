package guaranteed

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"

	"github.com/winnow/winnow/internal/secret"
)

const maxCheckBits = 8 * aes.BlockSize

// A checksum is the XOR, over a set, of each element's AES-256 encryption, cut
// to its first bits. With no bits it does nothing.
type checksum struct {
	bits         int
	seed         secret.Box[[32]byte]
	cipher       secret.Box[cipher.Block]
	sum, scratch [aes.BlockSize]byte
}

func newChecksum(bits int, seed [32]byte) (checksum, error) {
	if bits == 0 {
		return checksum{}, nil
	}
	block, err := aes.NewCipher(seed[:])
	return checksum{bits: bits, seed: secret.Hide(seed), cipher: secret.Hide(block)}, err
}

// bytes returns the part of the sum that is in use.
func (c *checksum) bytes() []byte { return c.sum[:(c.bits+7)/8] }

// toggle adds an element, or takes it away.
func (c *checksum) toggle(element uint64) {
	if c.bits == 0 {
		return
	}
	c.scratch = [aes.BlockSize]byte{}
	binary.LittleEndian.PutUint64(c.scratch[:], element)
	c.cipher.Get().Encrypt(c.scratch[:], c.scratch[:])
	c.scratch[(c.bits-1)/8] &= 0xff >> (-c.bits & 7)
	c.xor(c.scratch)
}

func (c *checksum) xor(block [aes.BlockSize]byte) { subtle.XORBytes(c.bytes(), c.bytes(), block[:]) }

// matches reports whether c is the checksum of set.
func (c checksum) matches(set []uint64) bool {
	for _, element := range set {
		c.toggle(element)
	}
	return c.sum == [aes.BlockSize]byte{}
}
