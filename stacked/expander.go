package stacked

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha3"
	"encoding/binary"
	"math/bits"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/prf"
)

// A budget is what sizes a table's check and picks its pseudorandom function.
type budget struct {
	failureBits int
	// One listing hashes fewer than 2^testBits keys: its entries, and those
	// that mixed cells seem to hold.
	testBits int
	// The function gives at most this many blocks for a key.
	blocks int
}

// budget counts a test of each cell, and one more for each cell of each entry.
func (c *Params) budget() budget {
	rows := len(c.Layout)
	return budget{c.FailureBits, bits.Len64(uint64(c.Layout.Cells()) * uint64(rows+2)), rows + 2}
}

// keyedShape has a check long enough that all tests together err with
// probability under 2^-(failureBits+spareBits).
func keyedShape(keySize, valueSize int, b budget) shape {
	checkAt := 1 + keySize + valueSize
	return shape{keySize: keySize, valueSize: valueSize, checkAt: checkAt, size: checkAt + max(8, (b.failureBits+spareBits+b.testBits+7)/8)}
}

// allowsAES reports whether 128-bit blocks are wide enough. For q inputs of L
// blocks and outputs of B, a collision in GHASH or the lack of one in AES has
// probability under q²·B·(B+2L)/2^129.
func (b budget) allowsAES(inputSize int) bool {
	work := uint64(b.blocks) * uint64(b.blocks+2*(inputSize/aes.BlockSize+2))
	return 2*b.testBits+bits.Len64(work)-129 <= -(b.failureBits + spareBits)
}

// An expander is a pseudorandom function from inputs of one length to outputs
// of one length.
//
// Where the budget allows, it is hash-then-encrypt: output block i is AES of
// the input's GMAC xor i. The tags never leave it, so their fixed nonce only
// makes GMAC the universal hash that it is built on. Otherwise it is SHAKE256
// of the key and the input, which is several times slower.
type expander struct {
	key   secret.Box[[]byte]
	mac   secret.Box[cipher.AEAD] // empty for SHAKE256
	block secret.Box[cipher.Block]
	nonce [12]byte
	tag   [aes.BlockSize]byte
	out   []byte
}

func newExpander(seed [32]byte, label string, inputSize, outputSize int, b budget) (expander, error) {
	key := prf.New(seed).Derive(label)
	e := expander{key: secret.Hide(key[:])}
	e.out = make([]byte, (outputSize+aes.BlockSize-1)/aes.BlockSize*aes.BlockSize)
	if !b.allowsAES(inputSize) {
		return e, nil
	}
	macBlock, err := aes.NewCipher(key[:16])
	if err != nil {
		return e, err
	}
	mac, err := cipher.NewGCM(macBlock)
	if err != nil {
		return e, err
	}
	block, err := aes.NewCipher(key[16:])
	e.mac, e.block = secret.Hide(mac), secret.Hide(block)
	return e, err
}

func (e expander) clone() expander {
	e.out = make([]byte, len(e.out))
	return e
}

// expand returns the function's value, which the next call overwrites.
func (e *expander) expand(input []byte) []byte {
	mac, block := e.mac.Get(), e.block.Get()
	if mac == nil {
		// A SHAKE's Write and Read never fail.
		shake := sha3.NewSHAKE256()
		_, _ = shake.Write(e.key.Get())
		_, _ = shake.Write(input)
		_, _ = shake.Read(e.out)
		return e.out
	}
	mac.Seal(e.tag[:0], e.nonce[:], nil, input)
	// Block 0 comes straight from the tag, and runs while the others are stored.
	block.Encrypt(e.out, e.tag[:])
	low, high := binary.LittleEndian.Uint64(e.tag[:]), binary.LittleEndian.Uint64(e.tag[8:])
	for at := aes.BlockSize; at < len(e.out); at += aes.BlockSize {
		binary.LittleEndian.PutUint64(e.out[at:], low^uint64(at/aes.BlockSize))
		binary.LittleEndian.PutUint64(e.out[at+8:], high)
	}
	for at := aes.BlockSize; at < len(e.out); at += aes.BlockSize {
		block.Encrypt(e.out[at:], e.out[at:])
	}
	return e.out
}
