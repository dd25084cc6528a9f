package main

import (
	"bytes"
	"crypto/sha3"
	"encoding"
	"encoding/binary"
	"slices"

	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

// seed is the bytes 1 to 32.
var seed = func() (s ops.Seed) {
	for i := range s {
		s[i] = byte(i + 1)
	}
	return s
}()

// arbitrary returns bytes that look random, and are the same in every run.
func arbitrary(label string, size int) ops.Hex { return sha3.SumSHAKE256([]byte(label), size) }

// arbitraryUpTo returns such numbers, from 0 to largest.
func arbitraryUpTo(label string, count int, largest uint64) (values []uint64) {
	for word := range slices.Chunk(arbitrary(label, 8*count), 8) {
		v := binary.LittleEndian.Uint64(word)
		if v > largest {
			v %= largest + 1
		}
		values = append(values, v)
	}
	return values
}

func numbers(values ...uint64) (out []byte) {
	for _, v := range values {
		out = binary.AppendUvarint(out, v)
	}
	return out
}

func blob(data []byte) []byte { return wire.AppendBlob(nil, data) }

func sealVersion(magic string, version byte, body []byte) ops.Hex {
	return wire.Format{Magic: magic, Version: version}.Seal(body)
}

func seal(magic string, body ...[]byte) ops.Hex { return sealVersion(magic, 1, slices.Concat(body...)) }

func bodyOf(envelope []byte) []byte {
	return bytes.Clone(envelope[wire.HeaderSize : len(envelope)-wire.ChecksumSize])
}

func flipped(data []byte, at int) ops.Hex {
	out := bytes.Clone(data)
	out[at] ^= 1
	return out
}

// patched overwrites part of an envelope's body, counting from its end if at is
// negative, and seals it again.
func patched(envelope []byte, at int, patch ...byte) ops.Hex {
	body := bodyOf(envelope)
	copy(body[(at+len(body))%len(body):], patch)
	return seal(string(envelope[:4]), body)
}

func stored(object encoding.BinaryMarshaler) ops.Hex { return must(object.MarshalBinary()) }

func allOnes(size int) []byte { return bytes.Repeat([]byte{0xff}, size) }
