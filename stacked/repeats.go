package stacked

import (
	"math/bits"

	"github.com/winnow/winnow/stacked/internal/cellsum"
)

const (
	mostRepeats = 7 // the highest count that a compact cell shows
	// One cell gets at most 2^mostGuessBits guesses, and a stream firstGuesses and
	// then guessesPerCell for each cell, which bounds what forged cells can cost.
	mostGuessBits  = 12
	firstGuesses   = 1 << 16
	guessesPerCell = 16
)

// A repeatFinder reads cells that hold one key several times.
type repeatFinder struct {
	guesses  int // that are left
	quotient []uint64
}

// decode is [coder.decode] for a count beyond ±1, which it returns. It divides the
// cell by the count. An even count has pushed the top bits out of every lane, and
// those of the key are guessed.
func (f *repeatFinder) decode(c *coder, cell []uint64) (count int) {
	count = c.count(cell)
	if size := max(count, -count); size < 2 || size > mostRepeats {
		return 0
	}
	lost := bits.TrailingZeros(uint(count))
	inverse := oddInverse(uint64(count >> lost))
	for i, lane := range cell {
		if bits.TrailingZeros64(lane) < lost {
			return 0
		}
		f.quotient[i] = lane * inverse >> lost
	}
	guessBits := min(mostGuessBits, lost*((1+c.keySize)/8))
	for guess := range uint64(1) << guessBits {
		if guess > 0 {
			if f.guesses == 0 {
				return 0
			}
			f.guesses--
		}
		copy(c.entry, f.quotient)
		for i := 0; guess > 0; i, guess = i+1, guess>>lost {
			c.entry[i] |= guess << (64 - lost)
		}
		cellsum.Append(c.bytes[:0], c.entry, c.size)
		clear(c.bytes[c.checkAt:])
		c.finish(1)
		for i := range c.entry {
			c.entry[i] *= uint64(-count)
		}
		cellsum.AddTimes(c.entry, cell, 1)
		if c.isEmpty(c.entry) {
			cellsum.AddTimes(c.entry, cell, -1)
			return count
		}
	}
	return 0
}

// oddInverse inverts an odd number modulo 2^64 by Newton's method, which doubles
// the right bits from three.
func oddInverse(odd uint64) uint64 {
	inverse := odd
	for range 5 {
		inverse *= 2 - odd*inverse
	}
	return inverse
}
