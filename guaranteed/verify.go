package guaranteed

import (
	"context"
	"fmt"
	"reflect"
	"slices"
)

// The verifier holds the whole matrix in memory, twice.
const (
	maxVerifiedColumns = 1 << 20
	maxVerifiedOnes    = 1 << 24
)

// SmallestStoppingSet returns, in ascending order, a smallest set of at most
// maxSize columns in which no row has a single one. If there is none it returns
// nil, which proves that peeling on m lists every set of up to maxSize elements.
//
// The matrix may have up to 2^20 columns and 2^24 ones. The search is exhaustive
// and its time can grow exponentially with maxSize, so it stops with ctx.
func SmallestStoppingSet(ctx context.Context, m Matrix, maxSize int) ([]uint64, error) {
	if err := checkMatrix(m); err != nil {
		return nil, err
	}
	switch {
	case ctx == nil:
		return nil, fmt.Errorf("%w: the context is nil", ErrParams)
	case maxSize < 1:
		return nil, fmt.Errorf("%w: the size to search up to is %d, and must be at least 1", ErrParams, maxSize)
	case m.Universe() > maxVerifiedColumns:
		return nil, fmt.Errorf("%w: the matrix has %d columns, and the verifier takes up to %d", ErrParams, m.Universe(), maxVerifiedColumns)
	}
	s, err := newSearch(ctx, m)
	if err != nil {
		return nil, err
	}
	for size := 1; size <= min(maxSize, len(s.columns)); size++ {
		if s.extend(s.all, size) {
			slices.Sort(s.set)
			return s.set, nil
		}
		if s.err != nil {
			return nil, s.err
		}
	}
	return nil, nil
}

// A search grows a set of columns. A row with a single one needs another of its
// columns in the set, so only those are tried.
type search struct {
	ctx     context.Context
	err     error
	steps   uint
	columns [][]int32
	rows    [][]int32 // of those rows that have a one, renumbered
	all     []int32
	// heaviest is the most lone rows that one more column can join.
	heaviest int

	set    []uint64
	ones   []int32 // in each row, within the set
	lone   int     // rows with a single one
	barred []bool  // columns in the set, or ruled out beside it
}

func newSearch(ctx context.Context, m Matrix) (*search, error) {
	s := &search{ctx: ctx}
	numbers := map[int]int32{}
	var column []int
	total := 0
	for x := range m.Universe() {
		column = m.AppendColumn(column[:0], x)
		if err := checkColumn(column, x, m.Rows()); err != nil {
			return nil, err
		}
		if total += len(column); total > maxVerifiedOnes {
			return nil, fmt.Errorf("%w: the verifier takes up to %d ones, and the matrix has more", ErrParams, maxVerifiedOnes)
		}
		renumbered := make([]int32, len(column))
		for i, row := range column {
			number, ok := numbers[row]
			if !ok {
				number = int32(len(s.rows))
				numbers[row], s.rows = number, append(s.rows, nil)
			}
			renumbered[i], s.rows[number] = number, append(s.rows[number], int32(x))
		}
		s.columns, s.all = append(s.columns, renumbered), append(s.all, int32(x))
		s.heaviest = max(s.heaviest, len(column))
	}
	s.ones, s.barred = make([]int32, len(s.rows)), make([]bool, len(s.columns))
	return s, nil
}

// extend reports whether one of the candidates, and up to room-1 other columns,
// complete a stopping set. If so, it leaves that set in place.
func (s *search) extend(candidates []int32, room int) bool {
	var tried []int32
	for _, x := range candidates {
		if s.barred[x] {
			continue
		}
		if s.steps%1024 == 0 && s.err == nil {
			s.err = s.ctx.Err()
		}
		if s.steps++; s.err != nil {
			return false
		}
		s.barred[x], s.set, tried = true, append(s.set, uint64(x)), append(tried, x)
		s.count(x, 1)
		if s.lone == 0 || (s.lone-1)/s.heaviest < room-1 && s.extend(s.shortestLoneRow(), room-1) {
			return true
		}
		s.count(x, -1)
		s.set = s.set[:len(s.set)-1]
	}
	for _, x := range tried {
		s.barred[x] = false
	}
	return false
}

func (s *search) count(x, change int32) {
	for _, row := range s.columns[x] {
		if s.ones[row] == 1 {
			s.lone--
		}
		if s.ones[row] += change; s.ones[row] == 1 {
			s.lone++
		}
	}
}

func (s *search) shortestLoneRow() (shortest []int32) {
	for _, x := range s.set {
		for _, row := range s.columns[x] {
			if s.ones[row] == 1 && (shortest == nil || len(s.rows[row]) < len(shortest)) {
				shortest = s.rows[row]
			}
		}
	}
	return shortest
}

// checkMatrix checks the size of a caller's matrix.
func checkMatrix(m Matrix) error {
	if v := reflect.ValueOf(m); m == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("%w: the matrix is nil", ErrParams)
	}
	if m.Universe() == 0 || m.Rows() < 1 || m.Rows() > MaxRows {
		return fmt.Errorf("%w: the matrix has %d columns and %d rows, and needs at least 1 column and 1 to %d rows",
			ErrParams, m.Universe(), m.Rows(), MaxRows)
	}
	return nil
}

// checkColumn checks a column of a caller's matrix.
func checkColumn(column []int, element uint64, rows int) error {
	last := -1
	for _, row := range column {
		if row <= last || row >= rows {
			return fmt.Errorf("%w: column %d of the matrix has row %d out of place: rows must ascend from 0 to at most %d",
				ErrParams, element, row, rows-1)
		}
		last = row
	}
	return nil
}
