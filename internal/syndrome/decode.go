// Package syndrome recovers a few terms from their power sums over a finite
// field: it decodes Reed–Solomon and BCH syndromes.
//
// A decoder returns terms that reproduce every sum it was given, with locators
// ascending, or ErrUndecodable. Sums of too many terms may equal those of a few
// others, which no decoder can notice: callers add check sums. Time is quadratic
// in the number of sums, which callers must bound. Inputs are never modified,
// except by AddOddPowers.
package syndrome

import (
	"errors"
	"fmt"
	"slices"

	"github.com/winnow/winnow/field"
)

// ErrUndecodable means that the sums determine no answer within the capacity.
// Every error of this package wraps it.
var ErrUndecodable = errors.New("syndrome: undecodable sums")

// A RootFinder is the function Roots, or one that knows where to look.
type RootFinder func(f *field.Field, monic []uint64) ([]uint64, error)

// Decode finds at most capacity terms, with distinct non-zero locators and non-zero
// values, such that sums[j] is the sum of value·locator^(j+1). It takes twice as many
// sums as the capacity. Or it takes as many, if the characteristic exceeds that, and
// then every value is 1.
func Decode(f *field.Field, sums []uint64, capacity int, roots RootFinder) (locators, values []uint64, err error) {
	if err := checkElements(f, sums); err != nil {
		return nil, nil, err
	}
	if len(sums) > capacity {
		return decodeValues(f, sums, roots)
	}
	locators, err = decodeSet(f, sums, roots)
	return locators, slices.Repeat([]uint64{1}, len(locators)), err
}

func decodeValues(f *field.Field, sums []uint64, roots RootFinder) (locators, values []uint64, err error) {
	locators, err = locate(f, sums, roots)
	if err != nil {
		return nil, nil, err
	}
	values = make([]uint64, len(locators))
	invertVandermonde(f, locators, func(i int, row []uint64, scale uint64) {
		values[i] = f.Mul(scale, f.Dot(row, sums))
	})
	return locators, values, nil
}

func decodeSet(f *field.Field, sums []uint64, roots RootFinder) (locators []uint64, err error) {
	n := len(sums)
	if f.Characteristic() <= uint64(n) {
		return nil, fmt.Errorf("%w: the characteristic of %v does not exceed %d sums", ErrUndecodable, f, n)
	}
	// Newton's identities give the monic polynomial of the locators, padded
	// with zero locators to degree n.
	padded := make(poly, n+1)
	padded[n] = 1
	for k := 1; k <= n; k++ {
		padded[n-k] = f.Mul(f.Dot(padded[n-k+1:], sums), f.Inv(f.Neg(uint64(k))))
	}
	for padded[0] == 0 {
		padded = padded[1:]
	}
	return roots(f, padded)
}

// DecodeBinary finds at most len(oddSums) distinct non-zero locators such that
// oddSums[j] is the sum of locator^(2j+1), in characteristic 2.
func DecodeBinary(f *field.Field, oddSums []uint64) (locators []uint64, err error) {
	if err := checkElements(f, oddSums); err != nil {
		return nil, err
	}
	if f.Characteristic() != 2 {
		return nil, fmt.Errorf("%w: %v is not of characteristic 2", ErrUndecodable, f)
	}
	// Each even sum is the square of an earlier one. That also forces every
	// value to be its own square, so the values need no check.
	sums := make([]uint64, 2*len(oddSums))
	for j, sum := range oddSums {
		sums[2*j] = sum
		sums[2*j+1] = f.Mul(sums[j], sums[j])
	}
	return locate(f, sums, Roots)
}

// AddOddPowers adds locator^(2j+1) to each oddSums[j]. In characteristic 2, that
// inserts the locator or removes it.
func AddOddPowers(f *field.Field, oddSums []uint64, locator uint64) {
	stride := f.Mul(locator, locator)
	const minBlock = 8 // fewer powers are quicker one by one
	if len(oddSums) < minBlock {
		for j, sum := range oddSums {
			oddSums[j], locator = f.Add(sum, locator), f.Mul(locator, stride)
		}
		return
	}
	// Doubling makes the first block of powers. The others are its multiples.
	var buffer [64]uint64
	block := buffer[:min(len(buffer), len(oddSums))]
	buffer[0] = locator
	for filled := 1; filled < len(block); filled *= 2 {
		f.MulAdd(block[filled:], block[:filled], stride)
		stride = f.Mul(stride, stride)
	}
	for scale := uint64(1); len(oddSums) > 0; scale = f.Mul(scale, stride) {
		f.MulAdd(oddSums, block, scale)
		oddSums = oddSums[min(len(block), len(oddSums)):]
	}
}

// locate returns the locators of at most len(sums)/2 terms with these sums.
func locate(f *field.Field, sums []uint64, roots RootFinder) ([]uint64, error) {
	recurrence := shortestRecurrence(f, sums)
	if capacity := len(sums) / 2; recurrence.degree() > capacity {
		return nil, fmt.Errorf("%w: they need more than %d terms", ErrUndecodable, capacity)
	}
	if recurrence[0] == 0 {
		return nil, errNoLocators
	}
	return roots(f, recurrence)
}

// shortestRecurrence returns the monic characteristic polynomial of the shortest
// linear recurrence that generates sums, by the Berlekamp–Massey algorithm.
func shortestRecurrence(f *field.Field, sums []uint64) poly {
	n := len(sums)
	history := reversed(sums)
	current, spare := make([]uint64, n+1), make([]uint64, 0, n+1)
	current[0] = 1
	length := 0
	// previous is the recurrence before the length last grew, gap steps ago,
	// and scale is −1 over the discrepancy that ended it.
	previous, gap, scale := append(make([]uint64, 0, n+1), 1), 1, f.Neg(1)
	for step := range n {
		discrepancy := f.Dot(current[:length+1], history[n-1-step:])
		switch {
		case discrepancy == 0:
		case 2*length > step:
			f.MulAdd(current[gap:], previous, f.Mul(discrepancy, scale))
		default:
			spare = append(spare[:0], current[:length+1]...)
			f.MulAdd(current[gap:], previous, f.Mul(discrepancy, scale))
			previous, spare = spare, previous
			length, gap, scale = step+1-length, 0, f.Neg(f.Inv(discrepancy))
		}
		gap++
	}
	return reversed(current[:length+1])
}

func checkElements(f *field.Field, rows ...[]uint64) error {
	if f.Degree() == 0 {
		return fmt.Errorf("%w: no field", ErrUndecodable)
	}
	for _, row := range rows {
		if len(row) > 0 && !f.Contains(slices.Max(row)) {
			return fmt.Errorf("%w: %d is not in %v", ErrUndecodable, slices.Max(row), f)
		}
	}
	return nil
}
