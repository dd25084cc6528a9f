// Package errs holds the sentinel errors that several public packages export.
// Each is one value, so one errors.Is test serves them all. Those of stored
// formats are in package wire.
package errs

import (
	"errors"
	"fmt"
)

var (
	// ErrParams reports an argument that is missing or out of range.
	ErrParams = errors.New("invalid parameters")
	// ErrTooLarge is the ErrParams of a plan that would pass a limit of size. Only
	// the command tells it apart, to name the flags to lower.
	ErrTooLarge = fmt.Errorf("%w", ErrParams)
	// ErrMismatch reports objects that were not made for each other.
	ErrMismatch = errors.New("mismatched parameters")
	// ErrTooMany reports more entries than were planned for.
	ErrTooMany = errors.New("too many entries")
	// ErrIncomplete reports something that is not the whole answer.
	ErrIncomplete = errors.New("incomplete")
	// ErrOverlap reports something that was given twice.
	ErrOverlap = errors.New("given twice")
)
