package compress

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
)

// Errors for errors.Is. Each is the same value as its namesakes in Winnow's
// other packages.
var (
	// ErrTooMany reports a vector with more non-zero entries than its plan's
	// MaxNonZero.
	ErrTooMany = errs.ErrTooMany
	// ErrIncomplete reports a digest that is not the whole answer: it covers only
	// part of its vector, or too few parties gave a share. No entries come with it.
	ErrIncomplete = errs.ErrIncomplete
	// ErrOverlap reports a ciphertext, shard or share that was given twice.
	ErrOverlap = errs.ErrOverlap
)

// The errors of package he, where each is described.
var (
	ErrParams     = he.ErrParams
	ErrMismatch   = he.ErrMismatch
	ErrCiphertext = he.ErrCiphertext
	ErrWrongKey   = he.ErrWrongKey
	ErrMissingKey = he.ErrMissingKey
	ErrNoise      = he.ErrNoise
	ErrValueRange = he.ErrValueRange
	ErrCorrupt    = he.ErrCorrupt
	ErrVersion    = he.ErrVersion
)

var errNoContext = fmt.Errorf("%w: the context is nil", ErrParams)
