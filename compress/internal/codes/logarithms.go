package codes

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
)

// A sum above largestSum in magnitude cannot be told from one under another key.
const largestSum = 1 << 34

// logarithms finds values of either sign among the sums of a scheme of exponents.
type logarithms struct {
	he.Exponents
	goal Goal
	// count is the number of elements that the code knows of.
	count    int
	hasSpare bool // past those
}

// Grow must come before any search.
func (l *logarithms) Grow(count int) {
	l.Exponents.Grow(count)
	l.count += count
}

// log is Log of element i, or of its negative.
func (l *logarithms) log(i int, negative bool, factor, limit uint64) (uint64, bool) {
	if !negative {
		return l.Log(i, factor, limit)
	}
	if l.IsZero(i) {
		return 0, true
	}
	if !l.hasSpare {
		l.Exponents.Grow(1)
		l.hasSpare = true
	}
	spare := l.count
	l.Sub(spare, i)
	defer l.Sub(spare, spare)
	return l.Log(spare, factor, limit)
}

// within returns element i as an entry's value, if its magnitude is at most limit.
func (l *logarithms) within(i int, limit uint64, eitherSign bool) (e Entry, ok bool) {
	if e.Value, ok = l.log(i, false, 1, limit); !ok && eitherSign {
		e.Value, ok = l.log(i, true, 1, limit)
		e.Negative = true
	}
	return e, ok
}

// value returns element i, if the goal allows it.
func (l *logarithms) value(i int) (Entry, bool) { return l.within(i, l.goal.MaxValue, l.goal.Signed) }

// small returns element i, unless it looks random. The first search spares a small
// negative value the long one.
func (l *logarithms) small(i int) (Entry, bool) {
	if e, ok := l.within(i, l.goal.MaxValue, true); ok {
		return e, true
	}
	return l.within(i, largestSum, true)
}

// outOfRange says why element i, which is the entry at index, is no value.
func (l *logarithms) outOfRange(i, index int) error {
	switch e, ok := l.small(i); {
	case !ok:
		return fmt.Errorf("%w or %w: entry %d is far from the plan's MaxValue of %d, or was encrypted under another key",
			he.ErrValueRange, he.ErrWrongKey, index, l.goal.MaxValue)
	case e.Negative && !l.goal.Signed:
		return fmt.Errorf("%w: entry %d is negative, which takes a plan with Signed", he.ErrValueRange, index)
	case e.Negative:
		return fmt.Errorf("%w: entry %d is negative, and its magnitude is above the plan's MaxValue of %d", he.ErrValueRange, index, l.goal.MaxValue)
	}
	return ValueTooLarge(index, l.goal.MaxValue)
}

// overfull says why there seem to be too many entries, given element i, which sums
// some of them. Too many leave sums that are small, and another key random ones.
func (l *logarithms) overfull(i int) error {
	if _, ok := l.small(i); ok {
		return ErrUndecodable
	}
	if uint64(l.goal.Length)*l.goal.MaxValue <= largestSum {
		return fmt.Errorf("%w: the sums are those of no values up to %d, so the vector was encrypted under another key, or has many values far above that",
			he.ErrWrongKey, l.goal.MaxValue)
	}
	return fmt.Errorf("%w or %w: the vector has more than %d and they are large, or it was encrypted under another key",
		errs.ErrTooMany, he.ErrWrongKey, l.goal.MaxNonZero)
}
