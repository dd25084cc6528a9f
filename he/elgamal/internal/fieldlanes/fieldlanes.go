// Package fieldlanes computes modulo 2^255 − 19 on many elements at once. It is
// for public data only: nothing here is checked to be constant-time.
//
// An [Engine] has its own form of an element, which no other engine can read.
// The plain Go and AVX-512 IFMA engines share one of five integers, and the AVX2
// engine has one of six doubles.
package fieldlanes

import (
	"encoding/binary"
	"sync"

	"filippo.io/edwards25519/field"
)

//go:generate go run -C ../../../../tools/asm ./fieldlanes -part avx2 -out ../../he/elgamal/internal/fieldlanes/avx2_amd64.s
//go:generate go run -C ../../../../tools/asm ./fieldlanes -part ifma -out ../../he/elgamal/internal/fieldlanes/ifma_amd64.s

// Width is the number of lanes in a batch. The batches of one addition of
// points fit in a first-level cache.
const Width = 32

type (
	// An Element is the limbs of one field element. The zero value is zero.
	Element [6]uint64
	// A Batch has an element in each lane, and a row for each limb.
	Batch [len(Element{})][Width]uint64
	// Places gives each lane an index into a pool of elements.
	Places [Width]int
)

// An Engine is the field's operations on the first n lanes of batches, for
// 0 < n ≤ Width. They also overwrite the lanes up to the next multiple of Lanes.
// Batches may alias.
//
// Sums need not be reduced. So what is multiplied or read must be a sum or
// difference of at most three elements that were set, or are products.
type Engine struct {
	Name  string
	Lanes int

	Mul, Add, Sub func(dst, a, b *Batch, n int)
	Square        func(dst, a *Batch, n int)
	// Spread sets a + b and a − b.
	Spread func(sum, difference, a, b *Batch, n int)

	// pack takes an integer below 2^255 to the engine's form. An array of its words
	// would be passed in memory, which stalls the processor.
	pack func(dst *Element, w0, w1, w2, w3 uint64)
	// unpack returns the residue below p.
	unpack func(*Element) words
}

// words is an integer, little-endian.
type words [4]uint64

// Engines returns the engines that this processor runs, the fastest last.
var Engines = sync.OnceValue(func() []*Engine { return append([]*Engine{&plain}, vectorEngines()...) })

// Best returns the fastest engine.
func Best() *Engine { return Engines()[len(Engines())-1] }

// SetBytes sets dst to 32 bytes, little-endian, without their top bit.
func (e *Engine) SetBytes(dst *Element, encoded []byte) {
	le := binary.LittleEndian
	e.pack(dst, le.Uint64(encoded), le.Uint64(encoded[8:]), le.Uint64(encoded[16:]), le.Uint64(encoded[24:])&(1<<63-1))
}

// Set sets dst to one of the library's elements.
func (e *Engine) Set(dst *Element, x *field.Element) { e.SetBytes(dst, x.Bytes()) }

// Get sets one of the library's elements to x.
func (e *Engine) Get(dst *field.Element, x *Element) {
	var encoded [32]byte
	for i, word := range e.unpack(x) {
		binary.LittleEndian.PutUint64(encoded[8*i:], word)
	}
	_, _ = dst.SetBytes(encoded[:]) // fails only on another length
}

// IsZero reports whether x is zero.
func (e *Engine) IsZero(x *Element) bool { return e.unpack(x) == words{} }

// Fill sets every lane of dst to x.
func (e *Engine) Fill(dst *Batch, x *field.Element) {
	var pool [1]Element
	e.Set(&pool[0], x)
	dst.Gather(pool[:], &Places{}, Width)
}

// Gather sets lane i to pool[at[i]], for each i < n.
func (b *Batch) Gather(pool []Element, at *Places, n int) {
	for lane := n - gatherVectors(b, pool, at, len(at[:n])); lane < n; lane++ {
		x := &pool[at[lane]]
		b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane], b[5][lane] = x[0], x[1], x[2], x[3], x[4], x[5]
	}
}

// Scatter sets pool[at[i]] to lane i, for each i < n in turn.
func (b *Batch) Scatter(pool []Element, at *Places, n int) {
	for lane := n - scatterVectors(b, pool, at, len(at[:n])); lane < n; lane++ {
		x := &pool[at[lane]]
		x[0], x[1], x[2], x[3], x[4], x[5] = b[0][lane], b[1][lane], b[2][lane], b[3][lane], b[4][lane], b[5][lane]
	}
}
