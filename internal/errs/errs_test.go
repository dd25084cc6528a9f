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
	fmt.Println(errors.Is(err, errs.ErrParams), errors.Is(err, compress.ErrParams))
	// Output: true true
}

func TestNamesakesAreOneValue(t *testing.T) {
	for want, namesakes := range map[error][]error{
		errs.ErrParams: {
			compress.ErrParams, he.ErrParams, stacked.ErrParams, guaranteed.ErrParams,
			field.ErrParams, kwise.ErrParams, prf.ErrParams, prvector.ErrParams,
		},
		errs.ErrMismatch:   {compress.ErrMismatch, he.ErrMismatch, stacked.ErrMismatch, guaranteed.ErrMismatch},
		errs.ErrTooMany:    {compress.ErrTooMany, guaranteed.ErrTooMany},
		errs.ErrIncomplete: {compress.ErrIncomplete, stacked.ErrIncomplete},
	} {
		for i, err := range namesakes {
			if !errors.Is(want, err) {
				t.Errorf("namesake %d of %q is another value", i, want)
			}
		}
	}
}
