package anyscheme

import (
	"math"
	"testing"
	"time"
)

func TestTheSlowerWorkMovesTheMeter(t *testing.T) {
	var done float64
	m := &meter{report: func(share float64) { done = share }, began: time.Now().Add(-time.Hour), total: 128, sumSeconds: 99 * 3600 / 64.0}
	if m.read(64, 0); math.Abs(done-0.005) > 0.001 {
		t.Errorf("half is read, which is a hundredth of the work: %v", done)
	}
	if m.sum(32); math.Abs(done-0.2525) > 0.001 {
		t.Errorf("a quarter is summed: %v", done)
	}
}
