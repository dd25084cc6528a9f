package prvector

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"fmt"
	"strconv"
	"sync"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/prf"
)

const (
	// maxBits leaves a byte of each AES block for the round number.
	maxBits = 240

	wideRounds   = 10
	narrowRounds = 24
	minWideBits  = 40

	// batchSize inputs go through each round together, so that their AES
	// calls overlap in the processor.
	batchSize = 32
)

// half is one side of the Feistel network, as a 128-bit number.
type half struct{ low, high uint64 }

// batch is the working state of the permutation. Side 0 holds the low bits of
// each number, and side 1 the high bits.
type batch struct {
	sides  [2][batchSize]half
	blocks [batchSize][aes.BlockSize]byte
}

// Blocks handed to a cipher.Block escape to the heap, so batches are pooled.
var batches = sync.Pool{New: func() any { return new(batch) }}

// permutation is an alternating Feistel network on numbers of a given width.
type permutation struct {
	block   secret.Box[cipher.Block]
	rounds  int
	lowBits uint // the width of side 0
	masks   [2]half
}

func newPermutation(seed [32]byte, bits int) (permutation, error) {
	key := prf.New(seed).Derive("prvector/" + strconv.Itoa(bits))
	block, err := aes.NewCipher(key[:16])
	if err != nil {
		return permutation{}, fmt.Errorf("prvector: %w", err)
	}
	p := permutation{block: secret.Hide(block), rounds: wideRounds, lowBits: uint(bits+1) / 2}
	if bits < minWideBits {
		p.rounds = narrowRounds
	}
	p.masks = [2]half{ones(p.lowBits), ones(uint(bits) / 2)}
	return p, nil
}

func ones(count uint) half {
	if count <= 64 {
		return half{low: 1<<count - 1}
	}
	return half{low: 1<<64 - 1, high: 1<<(count-64) - 1}
}

// forward permutes the first count numbers of b.
func (p *permutation) forward(b *batch, count int) {
	for round := range p.rounds {
		p.mix(b, count, round)
	}
}

// backward undoes forward.
func (p *permutation) backward(b *batch, count int) {
	for round := p.rounds - 1; round >= 0; round-- {
		p.mix(b, count, round)
	}
}

// mix is one round, and its own inverse.
func (p *permutation) mix(b *batch, count, round int) {
	side := round & 1
	source, target, blocks := b.sides[side][:count], b.sides[1-side][:count], b.blocks[:count]
	for i, h := range source {
		binary.LittleEndian.PutUint64(blocks[i][:8], h.low)
		binary.LittleEndian.PutUint64(blocks[i][8:], h.high|uint64(round)<<56)
	}
	block := p.block.Get()
	for i := range blocks {
		block.Encrypt(blocks[i][:], blocks[i][:])
	}
	mask := p.masks[1-side]
	for i := range blocks {
		target[i].low ^= binary.LittleEndian.Uint64(blocks[i][:8]) & mask.low
		target[i].high ^= binary.LittleEndian.Uint64(blocks[i][8:]) & mask.high
	}
}

// store puts n, which must fit the permutation's width, in place i of b.
func (p *permutation) store(b *batch, i int, n *number) {
	b.sides[0][i] = half{n[0] & p.masks[0].low, n[1] & p.masks[0].high}
	rest, shift := n[p.lowBits/64:], p.lowBits%64
	b.sides[1][i] = half{rest[0]>>shift | rest[1]<<(64-shift), rest[1]>>shift | rest[2]<<(64-shift)}
}

// load sets n to the number in place i of b.
func (p *permutation) load(n *number, b *batch, i int) {
	bottom, top := b.sides[0][i], b.sides[1][i]
	*n = number{bottom.low, bottom.high}
	rest, shift := n[p.lowBits/64:], p.lowBits%64
	rest[0] |= top.low << shift
	rest[1] |= top.high<<shift | top.low>>(64-shift)
	rest[2] |= top.high >> (64 - shift)
}
