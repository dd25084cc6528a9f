// Package payloadwords writes payloads as words of the plaintext field, which a
// sketch takes as weights.
package payloadwords

import (
	"github.com/winnow/winnow/he"
)

// An Encoding gives every payload up to some length the same number of words.
type Encoding interface {
	// Words returns that number.
	Words() int
	// UsedWords returns how many of them, from the first, may not be zero in some
	// payloads.
	UsedWords(payloads [][]byte) int
	// Table returns a table with a line for each word, and a column for each
	// payload of source.
	Table(source Source) he.Table
	// Decode is the inverse of a column. It refuses words that encode no payload.
	Decode(words []uint64) ([]byte, bool)
}

// A Source returns the payloads of the entries from first on: at least
// one, and at most count.
type Source func(first, count int) [][]byte
