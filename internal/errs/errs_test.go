package errs_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/kwise"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
	"github.com/winnow/winnow/stacked"
)

func Example() {
	_, err := field.New(6, 1)
	fmt.Println(errors.Is(err, errs.Params), errors.Is(err, compress.ErrParams))
	// Output: true true
}

func TestNamesakesAreOneValue(t *testing.T) {
	for want, namesakes := range map[error][]error{
		errs.Params: {
			compress.ErrParams, he.ErrParams, stacked.ErrParams, guaranteed.ErrParams,
			field.ErrParams, kwise.ErrParams, prf.ErrParams, prvector.ErrParams,
		},
		errs.Mismatch:   {compress.ErrMismatch, he.ErrMismatch, stacked.ErrMismatch, guaranteed.ErrMismatch},
		errs.TooMany:    {compress.ErrTooMany, guaranteed.ErrTooMany},
		errs.Incomplete: {compress.ErrIncomplete, stacked.ErrIncomplete},
	} {
		for i, err := range namesakes {
			if !errors.Is(want, err) {
				t.Errorf("namesake %d of %q is another value", i, want)
			}
		}
	}
}
