//go:build !purego

package fieldlanes_test

import (
	"testing"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
	"github.com/winnow/winnow/he/elgamal/internal/ifmatest"
)

func TestTheCheckAtStartUp(t *testing.T) {
	engines := ifmatest.Engines(".")
	interpreted := *engines[len(engines)-1]
	if !fieldlanes.AgreesWithPlain(&interpreted) {
		t.Error("it refuses the IFMA kernels")
	}
	mul := interpreted.Mul
	interpreted.Mul = func(dst, a, b *fieldlanes.Batch, n int) { mul(dst, a, b, n-interpreted.Lanes) }
	if fieldlanes.AgreesWithPlain(&interpreted) {
		t.Error("it takes a kernel that skips a vector")
	}
}
