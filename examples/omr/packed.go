package main

import (
	"errors"
	"fmt"
)

var errMalformed = errors.New("malformed input")

const coefficientBits = 20

// A packed is a string of 20-bit coefficients, least significant bit first.
type packed []byte

func packedBytes(coefficients int) int { return (coefficients*coefficientBits + 7) / 8 }

func pack(coefficients []uint64) packed {
	p := make(packed, packedBytes(len(coefficients)))
	for i, c := range coefficients {
		bit := i * coefficientBits
		three, shifted := p[bit/8:][:3], c<<(bit%8)
		three[0] |= byte(shifted)
		three[1] = byte(shifted >> 8)
		three[2] = byte(shifted >> 16)
	}
	return p
}

func (p packed) at(i int) uint64 {
	bit := uint(i) * coefficientBits
	three := p[bit/8:][:3]
	return (uint64(three[0]) | uint64(three[1])<<8 | uint64(three[2])<<16) >> (bit % 8) & (1<<coefficientBits - 1)
}

// check reports why p is not that many coefficients, each below the modulus.
func (p packed) check(coefficients int) error {
	if want := packedBytes(coefficients); len(p) != want {
		return fmt.Errorf("%w: %d bytes, not %d", errMalformed, len(p), want)
	}
	for i := range coefficients {
		if c := p.at(i); c >= modulus {
			return fmt.Errorf("%w: coefficient %d is %d, which is not below %d", errMalformed, i, c, modulus)
		}
	}
	return nil
}
