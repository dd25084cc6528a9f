package guaranteed

import (
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// Errors for errors.Is. Each is the same value as its namesakes in Winnow's
// other packages.
var (
	// ErrParams reports an argument that is out of range, or parameters that
	// the chosen construction or scheme cannot serve.
	ErrParams = errs.ErrParams
	// ErrTooMany reports a table that cannot be listed: it holds more elements
	// than its List, or its insertions and deletions do not leave a set.
	ErrTooMany = errs.ErrTooMany
	// ErrMismatch reports tables that differ in parameters, matrix or seed.
	ErrMismatch = errs.ErrMismatch
	// ErrCorrupt reports bytes that are not a whole, unaltered encoding.
	ErrCorrupt = wire.ErrCorrupt
	// ErrVersion reports a format version that this release does not know.
	ErrVersion = wire.ErrVersion
)
