package wire

import "encoding/binary"

// PackedSize returns the bytes that count values of width bits take. A count
// whose size may not fit an int is passed as an int64.
func PackedSize[N int | int64](count N, width int) N { return N((int64(count)*int64(width) + 7) / 8) }

// AppendPacked appends values of width ≤ 64 bits each, least significant bit
// first, and pads the last byte with zeros. The values must fit the width.
func AppendPacked(out []byte, values []uint64, width int) []byte {
	var pending uint64
	held := 0
	for _, v := range values {
		pending |= v << held
		if held += width; held >= 64 {
			out = binary.LittleEndian.AppendUint64(out, pending)
			held -= 64
			pending = v >> (width - held)
		}
	}
	for ; held > 0; held -= 8 {
		out = append(out, byte(pending))
		pending >>= 8
	}
	return out
}

// BitsAt returns the width ≤ 64 bits of data that start at the given bit.
// Bits past the end of data are zero.
func BitsAt(data []byte, bit int64, width int) uint64 {
	at, skip := int(bit>>3), uint(bit&7)
	if at+9 > len(data) {
		var padded [9]byte
		copy(padded[:], data[min(at, len(data)):])
		data, at = padded[:], 0
	}
	v := binary.LittleEndian.Uint64(data[at:])>>skip | uint64(data[at+8])<<(64-skip)
	return v & (1<<width - 1)
}

// Packed fills dst with what AppendPacked wrote.
func (r *Reader) Packed(dst []uint64, width int) {
	data := r.Bytes(PackedSize(len(dst), width))
	if r.err != nil {
		return
	}
	var bit int64
	for mask, end := uint64(1)<<width-1, 8*int64(len(data)-7); width <= 56 && bit < end && len(dst) > 0; dst = dst[1:] {
		dst[0] = binary.LittleEndian.Uint64(data[bit>>3:]) >> (bit & 7) & mask // one load is enough
		bit += int64(width)
	}
	for i := range dst {
		dst[i] = BitsAt(data, bit, width)
		bit += int64(width)
	}
	if BitsAt(data, bit, 8) != 0 {
		r.Failf("padding bits are set")
	}
}

// AllBelow reports whether every value that AppendPacked wrote to data, at a width
// of 8 to 56 bits, is below limit.
func AllBelow(data []byte, width int, limit uint64) bool {
	var largest uint64
	bit, mask := int64(0), uint64(1)<<width-1
	for end := 8 * int64(len(data)-7); bit < end; bit += int64(width) {
		largest = max(largest, binary.LittleEndian.Uint64(data[bit>>3:])>>(bit&7)&mask)
	}
	for ; bit < 8*int64(len(data)); bit += int64(width) {
		largest = max(largest, BitsAt(data, bit, width))
	}
	return largest < limit
}
