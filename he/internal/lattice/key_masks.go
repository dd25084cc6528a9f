package lattice

import (
	"crypto/sha3"
	"encoding/binary"

	"github.com/winnow/winnow/prf"
)

const maskSeedSize = 32

// A maskStream expands a seed to the uniform halves of keys, one polynomial modulo
// q at a time.
type maskStream func(dst []uint64, q uint64)

// The keys come in sets, each with masks of its own, so that a server expands only
// those that it uses.
const (
	packingSet = iota
	rotationSet
	sharingSet
	zeroSet
)

func newMaskStream(seed [maskSeedSize]byte, set uint64) maskStream {
	keyed, next := prf.New(seed), set<<32
	return func(dst []uint64, q uint64) {
		draw, _ := keyed.Codomain(q) // which refuses only 0
		draw.Fill(dst, next, 0)
		next++
	}
}

// newVersion1Masks returns the one stream of all sets.
func newVersion1Masks(seed [maskSeedSize]byte) maskStream {
	shake, buffer, rest := sha3.NewSHAKE128(), make([]byte, 4096), []byte(nil)
	_, _ = shake.Write(append([]byte("winnow bfv key masks"), seed[:]...)) // a hash takes every write
	return func(dst []uint64, q uint64) {
		for i := 0; i < len(dst); rest = rest[8:] {
			if len(rest) == 0 {
				rest = buffer
				squeeze(shake, rest)
			}
			if dst[i] = binary.LittleEndian.Uint64(rest) & (1<<primeBits - 1); dst[i] < q {
				i++
			}
		}
	}
}
