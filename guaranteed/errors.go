package guaranteed

import (
	"errors"

	"github.com/winnow/winnow/internal/wire"
)

// Errors for errors.Is.
var (
	// ErrParams reports an argument that is out of range, or parameters that
	// the chosen construction or scheme cannot serve.
	ErrParams = errors.New("invalid parameters")
	// ErrOverflow reports a table that cannot be listed: it holds more elements
	// than its List, or its insertions and deletions do not leave a set.
	ErrOverflow = errors.New("too many elements to list")
	// ErrCorrupt reports bytes that are not a whole, unaltered encoding.
	ErrCorrupt = wire.ErrCorrupt
	// ErrVersion reports a format version that this release does not know.
	ErrVersion = wire.ErrVersion
)
