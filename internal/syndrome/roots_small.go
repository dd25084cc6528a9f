package syndrome

import (
	"slices"

	"github.com/winnow/winnow/field"
)

// RootsUpTo returns a RootFinder for many polynomials of at most some degree, over a
// prime field, whose roots must be among the numbers from 1 to count.
func RootsUpTo(f *field.Field, count, degree int) RootFinder {
	const numbersPerRoot, maxTable = 128, 1 << 22
	if count > min(numbersPerRoot*degree, maxTable/(degree+1)) {
		return func(f *field.Field, monic []uint64) ([]uint64, error) {
			found, err := Roots(f, monic)
			if len(found) > 0 && slices.Max(found) > uint64(count) {
				return nil, errNoLocators
			}
			return found, err
		}
	}
	// Trying every number is quicker than factoring.
	powers := make([]uint64, 0, count*(degree+1))
	for number := range uint64(count) {
		for i, power := 0, uint64(1); i <= degree; i, power = i+1, f.Mul(power, number+1) {
			powers = append(powers, power)
		}
	}
	return func(f *field.Field, monic []uint64) (found []uint64, _ error) {
		for rest := powers; len(found) < len(monic)-1; rest = rest[degree+1:] {
			if len(rest) == 0 {
				return nil, errNoLocators
			}
			if f.Dot(monic, rest) == 0 {
				found = append(found, rest[1])
			}
		}
		return found, nil
	}
}
