package compress

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/stacked"
)

// How 2^−κ is shared. Cells are dear and the other terms are cheap, so stopping
// sets get three quarters, and false purity, check sums and noise a sixteenth
// each. The last sixteenth covers the bias of the hash.
const (
	stoppingShareBits = 0.4151 // −log2(3/4), rounded up
	minorShareBits    = 4
)

// nearlyAsFast is how much server time Auto gives for a smaller digest.
const nearlyAsFast = 1.2

type planner struct {
	scheme he.Scheme
	info   he.Info
	params Params
}

// A candidate is a plan and its estimated server time.
type candidate struct {
	*Plan
	seconds float64
}

func (p planner) choose() (candidate, error) {
	switch p.params.Code {
	case Stacked:
		return p.stacked()
	case Syndrome:
		return p.syndrome()
	case Guaranteed:
		return p.guaranteed()
	case Auto:
		return p.auto()
	}
	return candidate{}, fmt.Errorf("%w: unknown code %q: the codes are auto, stacked, syndrome and guaranteed", ErrParams, p.params.Code)
}

func (p planner) auto() (candidate, error) {
	syndrome, err := p.syndrome()
	if err != nil {
		return p.smallerPeeling()
	}
	// In the syndrome's range of t, a stacked code has over 3t/2 cells. Where
	// even that is slower, the search for a layout would only cost time.
	least := p.spec(Stacked)
	least.Rows = stacked.Layout{p.params.MaxNonZero * 3 / 2}
	if bound, err := p.peeling(least, least.Rows[0], 1, math.Inf(-1)); err == nil && bound.seconds > syndrome.seconds {
		return syndrome, nil
	}
	both := []candidate{syndrome}
	if peeling, err := p.smallerPeeling(); err == nil {
		both = append(both, peeling)
	}
	fastest := slices.MinFunc(both, func(a, b candidate) int { return cmp.Compare(a.seconds, b.seconds) })
	both = slices.DeleteFunc(both, func(c candidate) bool { return c.seconds > nearlyAsFast*fastest.seconds })
	return slices.MinFunc(both, func(a, b candidate) int { return cmp.Compare(a.DigestBytes(), b.DigestBytes()) }), nil
}

// smallerPeeling returns the guaranteed code where it sends fewer cells than
// the stacked one.
func (p planner) smallerPeeling() (candidate, error) {
	byHash, err := p.stacked()
	if err != nil {
		return byHash, err
	}
	sent := byHash.cells - (len(byHash.spec.Rows) - 1)
	if sent <= p.params.MaxNonZero {
		return byHash, nil // no code has fewer
	}
	if byMatrix, err := p.guaranteed(); err == nil && byMatrix.cells < sent {
		return byMatrix, nil
	}
	return byHash, nil
}

func (p planner) spec(code Code) spec {
	s := spec{Params: p.params, scheme: p.info.Name, encoding: slices.Clone(p.info.Encoding), slots: p.info.Slots}
	s.Code = code
	return s
}

func (p planner) stacked() (candidate, error) {
	s := p.spec(Stacked)
	allowed := float64(s.FailureBits) + stoppingShareBits
	var err error
	if s.Rows == nil {
		if s.Rows, err = stacked.NewLayout(s.MaxNonZero, allowed); err != nil {
			return candidate{}, err
		}
	}
	stall, err := s.Rows.FailureLog2(s.MaxNonZero)
	if err != nil {
		return candidate{}, fmt.Errorf("Rows: %w", err)
	}
	if stall > -allowed {
		return candidate{}, fmt.Errorf("%w: Rows stall on %d entries with probability up to 2^%.2f, and the plan allows 2^-%.2f", ErrParams, s.MaxNonZero, stall, allowed)
	}
	// A hash value is at most 1 + width/2^64 times as likely as if uniform,
	// and stalling depends on t values in each row.
	stall += float64(s.MaxNonZero) * float64(s.Rows.Cells()) * 0x1p-64 * math.Log2E
	return p.peeling(s, s.Rows.Cells(), len(s.Rows), stall)
}

func (p planner) guaranteed() (candidate, error) {
	s := p.spec(Guaranteed)
	matrix, err := guaranteed.NewMatrix(guaranteed.Params{Universe: uint64(s.Length), List: s.MaxNonZero})
	if err != nil {
		return candidate{}, fmt.Errorf("%w: the guaranteed code has no matrix for Length %d and MaxNonZero %d: use the stacked code", ErrParams, s.Length, s.MaxNonZero)
	}
	if s.matrix, err = matrix.MarshalBinary(); err != nil {
		return candidate{}, err
	}
	return p.peeling(s, matrix.Rows(), matrix.Rows(), math.Inf(-1))
}

// peeling completes the spec of a code whose entries are in up to rows cells.
func (p planner) peeling(s spec, cells, rows int, stallLog2 float64) (candidate, error) {
	// Each cell is tested once, and again whenever an entry leaves it. Even an
	// overfull table yields at most one entry for each cell.
	testsLog2 := math.Log2(float64(cells) * float64(1+rows))
	var testLog2 float64
	s.keyBits, testLog2 = chooseKeyBits(p.info.Field, s.Length, float64(s.FailureBits+minorShareBits)+testsLog2)
	checkLog2 := math.Inf(-1)
	if s.PayloadBytes > 0 {
		s.checks, checkLog2 = chooseChecks(p.info.Field, s.FailureBits+minorShareBits)
	}
	c, err := p.schedule(s, cells, stallLog2, testsLog2+testLog2, checkLog2)
	c.seconds += float64(s.Length) * (80 + 1.5*float64(rows)) * 1e-9 // keys and hashing
	return c, err
}

func (p planner) syndrome() (candidate, error) {
	s := p.spec(Syndrome)
	locators, err := newLocators(&s, p.info)
	if err != nil {
		return candidate{}, err
	}
	// The entries and the payloads are checked apart, and the payloads' system
	// may lack rank: three events of at most one check's probability each.
	var checkLog2 float64
	s.checks, checkLog2 = chooseChecks(p.info.Field, s.FailureBits+minorShareBits)
	return p.schedule(s, powerSums(&s, p.info.Field)*locators.field.Degree()+s.checks, checkLog2+math.Log2(3))
}

// schedule asks the scheme for its part of the plan.
func (p planner) schedule(s spec, cells int, failuresLog2 ...float64) (candidate, error) {
	_, sketch, err := bind(&s, p.info, [32]byte{}, nil)
	if err != nil {
		return candidate{}, err
	}
	schedule, err := p.scheme.Schedule(sketch)
	if err != nil {
		return candidate{}, err
	}
	s.layout = slices.Clone(schedule.Layout)
	failure := math.Exp2(schedule.FailureLog2)
	for _, term := range failuresLog2 {
		failure += math.Exp2(term)
	}
	plan := &Plan{
		spec: s, method: schedule.Method, cells: cells, sumBytes: schedule.Bytes,
		noiseBudget: schedule.NoiseBudget, batch: max(1, schedule.Batch),
		failureLog2: math.Log2(failure) + 1e-9, // above any rounding error
	}
	if schedule.Bytes > wire.MaxBody/2 {
		return candidate{}, fmt.Errorf("%w: the digest would have %d bytes, above the limit of 1 GiB", ErrParams, schedule.Bytes)
	}
	return candidate{plan, schedule.Seconds}, nil
}
