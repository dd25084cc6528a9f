package he

import (
	"errors"

	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// The causes of failure that schemes and package compress share. Each is the
// same value as its namesakes in compress and Winnow's other packages.
var (
	// ErrParams reports an argument that is missing, out of range or not
	// supported by the scheme.
	ErrParams = errs.ErrParams
	// ErrMismatch reports objects that were made for different parameters,
	// plans or seeds.
	ErrMismatch = errs.ErrMismatch
	// ErrCiphertext reports an input that is no ciphertext of the scheme.
	ErrCiphertext = errors.New("invalid ciphertext")
	// ErrWrongKey reports a digest or ciphertext that belongs to another key.
	ErrWrongKey = errors.New("wrong key")
	// ErrMissingKey reports an evaluation key that the server lacks.
	ErrMissingKey = errors.New("missing evaluation key")
	// ErrNoise reports a noise budget that is spent, or too small for a plan.
	ErrNoise = errors.New("noise budget spent")
	// ErrValueRange reports a plaintext above the largest one allowed.
	ErrValueRange = errors.New("value out of range")
	// ErrCorrupt reports bytes that are truncated, altered or of another kind.
	ErrCorrupt = wire.ErrCorrupt
	// ErrVersion reports bytes in a format newer than this release.
	ErrVersion = wire.ErrVersion
)
