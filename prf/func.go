package prf

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"fmt"
	"math/big"
	"math/bits"
	"sync"

	"github.com/winnow/winnow/internal/secret"
)

const (
	// maxNarrowSize is the largest codomain whose values take half a block.
	maxNarrowSize = 1 << 32
	chunkBytes    = 4096
)

// Buffers handed to a cipher.Block escape to the heap, so they are pooled.
var (
	buffers = sync.Pool{New: func() any { return new([chunkBytes]byte) }}
	zeros   [chunkBytes]byte
)

// Func is the PRF's function into one codomain. It is immutable and safe for
// concurrent use. A nil or zero Func returns 0.
type Func struct {
	size    uint64
	hashKey secret.Box[[32]byte]
	block   secret.Box[cipher.Block]
	// pairing is 1 if a block gives two values, and 0 if it gives one.
	pairing uint
}

// Codomain returns the function into [0, size), for a positive size.
func (p *PRF) Codomain(size uint64) (*Func, error) {
	hashKey, blockKey, err := p.codomainKeys(new(big.Int).SetUint64(size))
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(blockKey[:])
	if err != nil {
		return nil, fmt.Errorf("prf: %w", err)
	}
	f := &Func{size: size, hashKey: secret.Hide(hashKey), block: secret.Hide(block)}
	if size <= maxNarrowSize {
		f.pairing = 1
	}
	return f, nil
}

func (f *Func) isZero() bool { return f == nil || f.size == 0 }

// Eval returns the function's value on any input.
func (f *Func) Eval(input []byte) uint64 {
	if f.isZero() {
		return 0
	}
	if len(input) == aes.BlockSize {
		return f.At(binary.BigEndian.Uint64(input), binary.BigEndian.Uint64(input[8:]))
	}
	var random [aes.BlockSize]byte
	var value [1]uint64
	expand(random[:], domainEval, f.hashKey.Get(), input)
	f.scale(value[:], random[:])
	return value[0]
}

// At is [Func.Eval] on the 16 bytes of stream and index, both big-endian. It
// does not allocate.
func (f *Func) At(stream, index uint64) uint64 {
	if f.isZero() {
		return 0
	}
	var value [1]uint64
	buffer := buffers.Get().(*[chunkBytes]byte)
	block := buffer[:aes.BlockSize]
	putCounter(block, stream, index>>f.pairing)
	f.block.Get().Encrypt(block, block)
	f.scale(value[:], block[8*(index&uint64(f.pairing)):])
	buffers.Put(buffer)
	return value[0]
}

// Fill sets each dst[i] to At(stream, start+i), where the index wraps at 2^64.
// It is many times faster than calling At.
func (f *Func) Fill(dst []uint64, stream, start uint64) {
	if f.isZero() {
		clear(dst)
		return
	}
	if untilWrap := -start; start != 0 && untilWrap < uint64(len(dst)) {
		f.Fill(dst[untilWrap:], stream, 0)
		dst = dst[:untilWrap]
	}
	buffer := buffers.Get().(*[chunkBytes]byte)
	defer buffers.Put(buffer)

	counter := start >> f.pairing
	skip := int(start & uint64(f.pairing)) // values of the first block before start
	var keystream cipher.Stream
	if len(dst)>>f.pairing >= minStreamBlocks {
		putCounter(buffer[:], stream, counter)
		keystream = cipher.NewCTR(f.block.Get(), buffer[:aes.BlockSize])
	}
	for len(dst) > 0 {
		count := min(len(dst), (chunkBytes/aes.BlockSize)<<f.pairing-skip)
		blocks := (skip + count + int(f.pairing)) >> f.pairing
		random := buffer[:blocks*aes.BlockSize]
		if keystream != nil {
			keystream.XORKeyStream(random, zeros[:len(random)])
		} else {
			f.encryptCounters(random, stream, counter)
		}
		f.scale(dst[:count], random[8*skip:])
		dst, counter, skip = dst[count:], counter+uint64(blocks), 0
	}
}

func putCounter(block []byte, stream, counter uint64) {
	binary.BigEndian.PutUint64(block, stream)
	binary.BigEndian.PutUint64(block[8:], counter)
}

// encryptCounters is counter mode, a block at a time. All counters are written
// first, because loading a block straight after storing its halves stalls.
func (f *Func) encryptCounters(random []byte, stream, counter uint64) {
	for i := range len(random) / aes.BlockSize {
		putCounter(random[i*aes.BlockSize:], stream, counter+uint64(i))
	}
	for block := f.block.Get(); len(random) > 0; random = random[aes.BlockSize:] {
		block.Encrypt(random, random)
	}
}

// scale reads little-endian fractions of 8 or 16 bytes, and multiplies each by
// the size.
func (f *Func) scale(dst []uint64, random []byte) {
	size := f.size
	if f.pairing == 0 {
		for i := range dst {
			spill, _ := bits.Mul64(binary.LittleEndian.Uint64(random[16*i:]), size)
			value, fraction := bits.Mul64(binary.LittleEndian.Uint64(random[16*i+8:]), size)
			_, carry := bits.Add64(fraction, spill, 0)
			dst[i] = value + carry
		}
		return
	}
	for ; len(dst) > 4 && len(random) > 32; dst, random = dst[4:], random[32:] {
		dst[0], _ = bits.Mul64(binary.LittleEndian.Uint64(random[0:8]), size)
		dst[1], _ = bits.Mul64(binary.LittleEndian.Uint64(random[8:16]), size)
		dst[2], _ = bits.Mul64(binary.LittleEndian.Uint64(random[16:24]), size)
		dst[3], _ = bits.Mul64(binary.LittleEndian.Uint64(random[24:32]), size)
	}
	for i := range dst {
		dst[i], _ = bits.Mul64(binary.LittleEndian.Uint64(random[8*i:]), size)
	}
}
