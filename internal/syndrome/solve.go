package syndrome

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/field"
)

// SolveVandermonde returns the x for which sums[j][w] is the sum of
// x[i][w]·locators[i]^(j+1), for each j < len(locators). It ignores further sums.
// It returns nil if the locators are not distinct non-zero elements, or if sums
// is not a matrix of elements with that many rows.
func SolveVandermonde(f *field.Field, locators []uint64, sums [][]uint64) [][]uint64 {
	n := len(locators)
	if len(sums) < n || checkElements(f, locators) != nil || !areDistinctAndNonZero(locators) {
		return nil
	}
	words, err := checkMatrix(f, sums[:n])
	if err != nil {
		return nil
	}
	columns := make([]uint64, words*n)
	for j, row := range sums[:n] {
		for w, sum := range row {
			columns[w*n+j] = sum
		}
	}
	x, unscaled := make([][]uint64, n), make([]uint64, words)
	invertVandermonde(f, locators, func(i int, row []uint64, scale uint64) {
		for w := range unscaled {
			unscaled[w] = f.Dot(row, columns[w*n:])
		}
		x[i] = scaled(f, unscaled, scale)
	})
	return x
}

func areDistinctAndNonZero(locators []uint64) bool {
	sorted := slices.Sorted(slices.Values(locators))
	return !slices.Contains(sorted, 0) && len(slices.Compact(sorted)) == len(locators)
}

// invertVandermonde visits each row of the inverse of (locators[i]^(j+1)), as
// scale·row. Row i is the polynomial that vanishes on the other locators.
func invertVandermonde(f *field.Field, locators []uint64, visit func(i int, row []uint64, scale uint64)) {
	n := len(locators)
	all, spare := make(poly, n+1), make(poly, n+1)
	all[0] = 1
	for i, locator := range locators {
		mulLinear(f, spare, all[:i+1], f.Neg(locator))
		all, spare = spare, all
	}
	row, powers := make([]uint64, n), make([]uint64, n)
	for i, locator := range locators {
		coefficient, power := uint64(1), locator
		for j := range n {
			row[n-1-j], powers[j] = coefficient, power
			coefficient, power = f.Add(all[n-1-j], f.Mul(coefficient, locator)), f.Mul(power, locator)
		}
		visit(i, row, f.Inv(f.Dot(row, powers)))
	}
}

// Solve returns the only x with matrix·x = sums. The matrix has a row for each
// equation and a column for each unknown. Each of sums' columns, and so of x's,
// is a word.
func Solve(f *field.Field, matrix [][]uint64, sums [][]uint64) ([][]uint64, error) {
	unknowns, err := checkMatrix(f, matrix)
	if err != nil {
		return nil, err
	}
	if _, err := checkMatrix(f, sums); err != nil {
		return nil, err
	}
	if len(sums) != len(matrix) {
		return nil, fmt.Errorf("%w: %d sums for %d equations", ErrUndecodable, len(sums), len(matrix))
	}
	rows := make([][]uint64, len(matrix))
	for i := range rows {
		rows[i] = slices.Concat(matrix[i], sums[i])
	}
	// Gauss–Jordan elimination.
	for k := range unknowns {
		offset := slices.IndexFunc(rows[k:], func(row []uint64) bool { return row[k] != 0 })
		if offset < 0 {
			return nil, fmt.Errorf("%w: the rank is below the %d unknowns", ErrUndecodable, unknowns)
		}
		pivot := scaled(f, rows[k+offset], f.Inv(rows[k+offset][k]))
		rows[k+offset] = rows[k]
		rows[k] = pivot
		for i, row := range rows {
			if i != k && row[k] != 0 {
				f.MulAdd(row[k:], pivot[k:], f.Neg(row[k]))
			}
		}
	}
	for _, row := range rows[unknowns:] {
		if len(poly(row).trimmed()) > 0 {
			return nil, fmt.Errorf("%w: the equations are inconsistent", ErrUndecodable)
		}
	}
	x := rows[:unknowns]
	for i, row := range x {
		x[i] = row[unknowns:]
	}
	return x, nil
}

// checkMatrix returns the common length of rows of elements.
func checkMatrix(f *field.Field, rows [][]uint64) (width int, err error) {
	for i, row := range rows {
		if i > 0 && len(row) != width {
			return 0, fmt.Errorf("%w: rows of unequal lengths %d and %d", ErrUndecodable, width, len(row))
		}
		width = len(row)
	}
	return width, checkElements(f, rows...)
}
