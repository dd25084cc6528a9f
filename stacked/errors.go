package stacked

import (
	"errors"

	"github.com/winnow/winnow/internal/wire"
)

var (
	// ErrParams reports an argument that is out of range, a key or value of the
	// wrong size, or a nil or zero value that a constructor should have made.
	ErrParams = errors.New("stacked: invalid parameters")
	// ErrMismatch reports tables or streams that differ in configuration, or a
	// stream that changed while it was being decoded.
	ErrMismatch = errors.New("stacked: mismatch")
	// ErrIncomplete reports that some entries could not be listed. Those that
	// come with it are right.
	ErrIncomplete = errors.New("stacked: listing is incomplete")
	// ErrCorrupt reports bytes that are not a whole, unaltered encoding.
	ErrCorrupt = wire.ErrCorrupt
	// ErrVersion reports a format version that this release does not know.
	ErrVersion = wire.ErrVersion
)
