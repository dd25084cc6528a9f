package compress

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/he"
)

// Merge joins partial digests that share a plan, a seed and a key, in any order
// and any tree. It needs no key. The result is complete once they cover the
// whole vector, and then decompresses like the digest of one Compress.
func Merge(scheme he.Scheme, digests ...*Digest) (*Digest, error) {
	if scheme == nil || len(digests) == 0 {
		return nil, fmt.Errorf("%w: Merge needs a scheme and a digest", ErrParams)
	}
	first := digests[0]
	var covered []Range
	var partials [][]byte
	var whole *Digest
	for i, d := range digests {
		switch {
		case d.valid() != nil:
			return nil, fmt.Errorf("digest %d: %w", i, d.valid())
		case !bytes.Equal(d.spec.encode(), first.spec.encode()):
			return nil, fmt.Errorf("%w: digests 0 and %d were made under different plans", ErrMismatch, i)
		case d.key != first.key:
			return nil, fmt.Errorf("%w: digests 0 and %d are for different keys", ErrWrongKey, i)
		case d.seed != first.seed:
			return nil, fmt.Errorf("%w: digests 0 and %d were made with different seeds, and shards must share one", ErrMismatch, i)
		case len(d.Missing()) == 0:
			whole = d
		case len(d.covered) > 0:
			partials = append(partials, d.sums)
		}
		covered = append(covered, d.covered...)
	}
	_, sketch, err := first.bind(scheme)
	if err != nil {
		return nil, err
	}
	merged := *first
	if merged.covered, err = union(covered); err != nil {
		return nil, err
	}
	switch {
	case whole != nil: // and the others are empty
		merged.sums = whole.sums
	case len(partials) > 0:
		if err := merged.setSums(scheme, sketch, partials); err != nil {
			return nil, err
		}
	}
	return &merged, nil
}
