package lattice

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/internal/wire"
)

const (
	// radixRun values in a radix of e eighths of a bit fill e bytes.
	radixRun   = 64
	maxEighths = 8 * 63
)

// leastEighths is that of the first radix from 2p on. Rounding to it takes half of
// the room for noise, and so a bit of budget.
func (e *Engine) leastEighths() int {
	twice := new(big.Int).SetUint64(2 * e.plain.Q)
	return twice.Exp(twice, big.NewInt(8), nil).BitLen()
}

// A radix is the modulus that a compact digest rounds c0 to. It is not a power of
// two, so that no fraction of a bit is wasted.
type radix struct {
	eighths int
	modulus uint64 // ⌊2^(eighths/8)⌋
}

func newRadix(eighths int) radix {
	m := new(big.Int).Lsh(big.NewInt(1), uint(eighths))
	return radix{eighths, m.Sqrt(m.Sqrt(m.Sqrt(m))).Uint64()}
}

func (r radix) size(count int) int64 {
	return (int64(count)*int64(r.eighths) + radixRun - 1) / radixRun
}

// appendRounded appends x·modulus/Q for the wanted coefficients of x. Each run of
// them is the digits of one little-endian number.
func (r radix) appendRounded(out []byte, basis []limb, x polys, wanted []int32) []byte {
	var cofactors []uint64
	for i := range basis {
		cofactors = append(cofactors, cofactorInverse(basis, i))
	}
	number := make([]uint64, 0, radixRun)
	for run := range slices.Chunk(wanted, radixRun) {
		number = number[:0]
		for _, k := range slices.Backward(run) {
			var digit uint64
			fraction := 0.5
			for i, l := range basis {
				high, low := bits.Mul64(l.Mul(x.at(i)[k], cofactors[i]), r.modulus)
				quotient, remainder := bits.Div64(high, low, l.Q)
				digit, fraction = digit+quotient, fraction+float64(remainder)/float64(l.Q)
			}
			carry := (digit + uint64(math.Floor(fraction))) % r.modulus
			for i, word := range number {
				high, low := bits.Mul64(word, r.modulus)
				number[i], carry = bits.Add64(low, carry, 0)
				carry += high
			}
			if carry > 0 {
				number = append(number, carry)
			}
		}
		end := len(out) + int(r.size(len(run)))
		for _, word := range number {
			out = binary.LittleEndian.AppendUint64(out, word)
		}
		out = append(out, make([]byte, max(0, end-len(out)))...)[:end]
	}
	return out
}

// readRounded sets each wanted coefficient of x to v·Q/modulus, rounded down.
// Modulo a prime of Q that is −(v·Q mod modulus)/modulus.
func (r radix) readRounded(in *wire.Reader, basis []limb, x polys, wanted []int32) {
	product := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return bits.Rem64(high, low, r.modulus)
	}
	q, scales := uint64(1), []uint64(nil)
	for _, l := range basis {
		q, scales = product(q, l.Q), append(scales, l.neg(l.Inv(l.Reduce(r.modulus))))
	}
	var words [radixRun]uint64
	for run := range slices.Chunk(wanted, radixRun) {
		data := in.Bytes(int(r.size(len(run))))
		number := words[:(len(data)+7)/8]
		for i := range number {
			number[i] = wire.BitsAt(data, int64(64*i), 64)
		}
		for _, k := range run {
			var digit uint64
			for i, word := range slices.Backward(number) {
				number[i], digit = bits.Div64(digit, word, r.modulus)
			}
			for len(number) > 0 && number[len(number)-1] == 0 {
				number = number[:len(number)-1]
			}
			digit = product(digit, q)
			for i, l := range basis {
				x.at(i)[k] = l.Mul(digit, scales[i])
			}
		}
		if len(number) > 0 {
			in.Failf("a run of sums has a digit too many")
		}
	}
}
