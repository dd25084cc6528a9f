package prvector

import "math/bits"

// number is an unsigned integer of 256 bits, the low word first.
type number [4]uint64

func (n *number) bitLen() int {
	for i := len(n) - 1; i >= 0; i-- {
		if n[i] != 0 {
			return 64*i + bits.Len64(n[i])
		}
	}
	return 0
}

// popDigit divides n by largest + 1, which may be 2^64, and returns the
// remainder.
func (n *number) popDigit(largest uint64) (digit uint64) {
	base := largest + 1
	if base == 0 {
		digit, *n = n[0], number{n[1], n[2], n[3]}
		return digit
	}
	top := len(n) - 1
	for top > 0 && n[top] == 0 {
		top--
	}
	if n[top] < base {
		digit, n[top] = n[top], 0
		top--
	}
	for i := top; i >= 0; i-- {
		n[i], digit = bits.Div64(digit, n[i], base)
	}
	return digit
}

// pushDigit undoes popDigit, and reports whether the result fits.
func (n *number) pushDigit(digit, largest uint64) bool {
	spill := digit
	for i, word := range n {
		high, low := bits.Mul64(word, largest)
		low, first := bits.Add64(low, word, 0)
		low, second := bits.Add64(low, spill, 0)
		n[i], spill = low, high+first+second
	}
	return spill == 0
}
