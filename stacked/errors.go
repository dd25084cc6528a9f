package stacked

import (
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// Errors for errors.Is. Each is the same value as its namesakes in Winnow's
// other packages.
var (
	// ErrParams reports an argument that is out of range, a key or value of the
	// wrong size, or a nil or zero value that a constructor should have made.
	ErrParams = errs.ErrParams
	// ErrMismatch reports tables or streams that differ in parameters, or a
	// stream that changed while it was being decoded.
	ErrMismatch = errs.ErrMismatch
	// ErrIncomplete reports a listing that is not the whole answer. The entries
	// that come with it are right, and the others could not be listed.
	ErrIncomplete = errs.ErrIncomplete
	// ErrCorrupt reports bytes that are not a whole, unaltered encoding, or a
	// stream's cells that were lost, repeated, reordered or altered.
	ErrCorrupt = wire.ErrCorrupt
	// ErrVersion reports a format version that this release does not know.
	ErrVersion = wire.ErrVersion
)
