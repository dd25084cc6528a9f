// Package cellsum is the arithmetic of a table's cells: vectors of 64-bit lanes
// that add modulo 2^64, each on its own.
package cellsum

import "encoding/binary"

//go:generate go run -C ../../../tools/asm ./scatter -out ../../stacked/internal/cellsum/scatter_amd64.s

// Lanes returns how many lanes hold size bytes.
func Lanes(size int) int { return (size + 7) / 8 }

// Load fills dst with little-endian bytes, and with zeros where they run out.
func Load(dst []uint64, data []byte) {
	for ; len(dst) >= 2 && len(data) >= 16; dst, data = dst[2:], data[16:] {
		dst[0], dst[1] = binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
	}
	if len(dst) >= 1 && len(data) >= 8 {
		dst[0] = binary.LittleEndian.Uint64(data)
		dst, data = dst[1:], data[8:]
	}
	for i := range dst {
		var padded [8]byte
		data = data[copy(padded[:], data):]
		dst[i] = binary.LittleEndian.Uint64(padded[:])
	}
}

// Append appends the first size bytes of v, which has Lanes(size) lanes. Carries
// run only upward, so the bytes that it drops never affect the ones it keeps.
func Append(out []byte, v []uint64, size int) []byte {
	last := len(v) - 1
	for _, lane := range v[:last] {
		out = binary.LittleEndian.AppendUint64(out, lane)
	}
	var tail [8]byte
	binary.LittleEndian.PutUint64(tail[:], v[last])
	return append(out, tail[:size-8*last]...)
}

// IsZero reports whether the first size bytes of v, which has Lanes(size) lanes, are zero.
func IsZero(v []uint64, size int) bool {
	last := len(v) - 1
	for _, lane := range v[:last] {
		if lane != 0 {
			return false
		}
	}
	return v[last]<<(8*(8*len(v)-size)) == 0
}

// AddTimes adds factor·v to dst.
func AddTimes(dst, v []uint64, factor int) {
	for i, lane := range v {
		dst[i] += uint64(factor) * lane
	}
}

// Negate sets v to −v.
func Negate(v []uint64) {
	for i := range v {
		v[i] = -v[i]
	}
}

// Scatter adds v to the listed cells of table, which are each as long as v.
// The two must not overlap.
func Scatter(table, v []uint64, cells []uint32) { scatter(table, v, cells) }

func scatterGeneric(table, v []uint64, cells []uint32) {
	for _, cell := range cells {
		dst := table[int(cell)*len(v):][:len(v)]
		for i, lane := range v {
			dst[i] += lane
		}
	}
}
