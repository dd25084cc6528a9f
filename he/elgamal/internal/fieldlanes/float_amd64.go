//go:build !purego

package fieldlanes

import "math"

// The AVX2 engine holds an element as the sum of six doubles. Limb i is a
// multiple of its unit 2^⌈42.5·i⌉. In an element that was set, or is a product,
// it is at most half of the next unit in magnitude, and a part in 2^26 more.
//
// A product of two such limbs is at most 2^41 of the unit above its column. A
// column has at most 2 of them and 4 that are wrapped, and so multiplied by 19.
// It is summed exactly while it stays below 2^51 of that unit, which leaves a
// factor of 2^10/78 > 13. Sums of three elements take 9 of that.
var avx2 = Engine{
	Name: "avx2", Lanes: 4, pack: packFloats, unpack: unpackFloats,
	Mul: mulAVX2, Square: squareAVX2, Add: addAVX2, Sub: subAVX2, Spread: spreadAVX2,
}

func packFloats(dst *Element, w0, w1, w2, w3 uint64) {
	// Each limb is read as signed, and the next one makes up for its sign bit.
	signed := func(low uint64, bits int) int64 { return int64(low<<(64-bits)) >> (64 - bits) }
	l0, l1, l2 := signed(w0, 43), signed(w0>>43|w1<<21, 42), signed(w1>>21, 43)
	l3, l4, l5 := signed(w2, 42), signed(w2>>42|w3<<22, 43), signed(w3>>21, 42)
	dst[0] = math.Float64bits(float64(l0 - 19*(l5>>63)))
	dst[1] = math.Float64bits(float64(l1-l0>>63) * 0x1p43)
	dst[2] = math.Float64bits(float64(l2-l1>>63) * 0x1p85)
	dst[3] = math.Float64bits(float64(l3-l2>>63) * 0x1p128)
	dst[4] = math.Float64bits(float64(l4-l3>>63) * 0x1p170)
	dst[5] = math.Float64bits(float64(l5-l4>>63) * 0x1p213)
}

func unpackFloats(x *Element) words {
	// Adding 8p makes every limb positive, and leaves it below 2^47.
	limb := func(i int, inverseUnit float64, bias int64) uint64 {
		return uint64(int64(math.Float64frombits(x[i])*inverseUnit) + 8*bias)
	}
	l0, l1, l2 := limb(0, 1, 1<<43-19), limb(1, 0x1p-43, 1<<42-1), limb(2, 0x1p-85, 1<<43-1)
	l3, l4, l5 := limb(3, 0x1p-128, 1<<42-1), limb(4, 0x1p-170, 1<<43-1), limb(5, 0x1p-213, 1<<42-1)
	return reduce(
		l0+l1<<43&limbMask, l1>>8+l2<<34&limbMask, l2>>17+l3<<26&limbMask,
		l3>>25+l4<<17&limbMask, l4>>34+l5<<9,
	)
}
