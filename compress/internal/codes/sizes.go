package codes

import (
	"github.com/winnow/winnow/internal/wire"
)

const (
	maxKeyBits = 256
	maxChecks  = 256
)

// testSizes are the widths of the seeded tests that refuse a wrong answer. They
// end the stored fields of the stacked, syndrome and guaranteed codes.
type testSizes struct {
	keyBits int // the width of a peeling code's keys
	checks  int // the number of check sums
}

func (s testSizes) appendFields(out []byte) []byte { return wire.AppendInt(out, s.keyBits, s.checks) }

func readTestSizes(r *wire.Reader) testSizes {
	return testSizes{r.Int("the key width", 0, maxKeyBits), r.Int("the number of check sums", 0, maxChecks)}
}
