package compress

import (
	"errors"

	"github.com/winnow/winnow/he"
)

var (
	// ErrTooMany reports a vector with more non-zero entries than its plan's
	// MaxNonZero.
	ErrTooMany = errors.New("too many non-zero entries")
	// ErrIncomplete reports a digest that covers only part of its vector.
	ErrIncomplete = errors.New("incomplete digest")
	// ErrOverlap reports a ciphertext or shard that was given twice.
	ErrOverlap = errors.New("given twice")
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
