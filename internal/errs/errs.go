// Package errs holds the sentinel errors that several public packages export.
// Each is one value, so one errors.Is test serves them all. Those of stored
// formats are in package wire.
package errs

import "errors"

var (
	// Params reports an argument that is missing or out of range.
	Params = errors.New("invalid parameters")
	// Mismatch reports objects that were not made for each other.
	Mismatch = errors.New("mismatched parameters")
	// TooMany reports more entries than were planned for.
	TooMany = errors.New("too many entries")
	// Incomplete reports something that is not the whole answer.
	Incomplete = errors.New("incomplete")
)
