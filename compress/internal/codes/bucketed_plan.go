package codes

import (
	"fmt"
	"math"
	"sort"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

const (
	bucketedName = "bucketed"

	minStripeWidth = 8
	// maxBuckets is the degree of the smallest ring that BFV's sums live in.
	maxBuckets = 2048
	// Summing and decoding take time in proportion to a bucket's capacity, so the
	// planner goes above the usual one only if it must.
	usualBucketCapacity, maxBucketCapacity = 160, 512
)

// A bucketedDesign has width buckets, each for up to capacity entries.
type bucketedDesign struct{ width, capacity, checks int }

// planBucketed offers each number of buckets. More are faster, and waste more room.
func planBucketed(g Goal) (options []Option, _ error) {
	if g.Scheme.Locators == nil {
		return nil, errNoSlots(g)
	}
	for width := min(maxBuckets, g.Scheme.Slots&-g.Scheme.Slots); width >= minStripeWidth; width /= 2 {
		d := bucketedDesign{width: width, checks: chooseChecks(g)}
		d.capacity = 1 + sort.Search(maxBucketCapacity, func(less int) bool {
			return bucketedDesign{width: width, capacity: 1 + less}.overflowLog2(g) <= -float64(g.FailureBits)-stoppingShareBits
		})
		if figures, err := d.Figures(g); err == nil && (options == nil || d.capacity <= usualBucketCapacity) {
			options = append(options, Option{d, figures})
		}
	}
	if options == nil {
		return nil, fmt.Errorf("%w: the bucketed code cannot serve %d of %d entries with this many slots and this plaintext modulus: use the stacked or whole code", he.ErrParams, g.MaxNonZero, g.Length)
	}
	return options, nil
}

func errNoSlots(g Goal) error {
	return fmt.Errorf("%w: the bucketed code needs slot-packed BFV, and this scheme (%s) is not that: use the stacked code", he.ErrParams, g.Scheme.Name)
}

func (d bucketedDesign) serves(g Goal) error {
	switch {
	case g.Scheme.Locators == nil:
		return errNoSlots(g)
	case g.Scheme.Slots%d.width != 0 || d.capacity > maxBucketCapacity || uint64(d.stripes(g)) > g.Scheme.Field.Max():
		return fmt.Errorf("%w: %d buckets of %d entries do not suit the scheme and the vector", he.ErrParams, d.width, d.capacity)
	}
	return nil
}

// stripes counts those that have an entry.
func (d bucketedDesign) stripes(g Goal) int {
	slots, full := g.Scheme.Slots, g.blocks()-1
	return full*(slots/d.width) + (min(g.Length-full*slots, slots/2)-1)/(d.width/2) + 1
}

// powers returns how many sums a bucket has.
func (d bucketedDesign) powers(g Goal) int {
	g.MaxNonZero = d.capacity
	return powerSums(g)
}

// overflowLog2 bounds the probability that some bucket gets more than its capacity.
//
// Whatever the vector, a bucket's load is a sum of independent bits, one for each
// stripe that is not all zero, whose means add up to at most t/width. From one
// above that mean on, such a sum has no larger a tail than if the means were equal:
// see Hoeffding, "On the Distribution of the Number of Successes in Independent
// Trials". The binomial tail is then at most a geometric series.
func (d bucketedDesign) overflowLog2(g Goal) float64 {
	bits, over := float64(min(d.stripes(g), g.MaxNonZero)), float64(d.capacity+1)
	mean := float64(g.MaxNonZero) / float64(d.width)
	if over > bits {
		return math.Inf(-1)
	}
	if over < mean+1 {
		return 0
	}
	logFactorial := func(k float64) float64 {
		v, _ := math.Lgamma(k + 1)
		return v
	}
	p := mean / bits
	first := logFactorial(bits) - logFactorial(over) - logFactorial(bits-over) + over*math.Log(p) + (bits-over)*math.Log1p(-p)
	ratio := (bits - over) / (over + 1) * p / (1 - p)
	const rounding = 1e-6 // above that of the factorials
	return min(0, (first-math.Log1p(-ratio)+rounding)*math.Log2E+math.Log2(float64(d.width)))
}

func (bucketedDesign) Name() string { return bucketedName }

func (bucketedDesign) Verify(Goal) error { return nil }

func (d bucketedDesign) Figures(g Goal) (Figures, error) {
	if err := d.serves(g); err != nil {
		return Figures{}, err
	}
	// The entries and the payloads are checked apart.
	wrong := float64(d.checks)*checkLog2(g.Scheme.Field) + 1
	return Figures{Cells: d.width*d.powers(g) + d.checks, FailuresLog2: []float64{d.overflowLog2(g), wrong}}, nil
}

func (d bucketedDesign) appendFields(out []byte) []byte {
	return wire.AppendInt(out, d.width, d.capacity, d.checks)
}

func readBucketed(r *wire.Reader) Design {
	return bucketedDesign{readStripeWidth(r, minStripeWidth, maxBuckets), r.Int("a bucket's capacity", 1, maxBucketCapacity), r.Int("the number of check sums", 1, maxChecks)}
}

func readStripeWidth(r *wire.Reader, low, high int) int {
	width := r.Int("the stripes' width", low, high)
	if width&(width-1) != 0 || width > 0 && width < minStripeWidth {
		r.Failf("the stripes' width is %d, which is no power of two from %d on", width, minStripeWidth)
	}
	return width
}
