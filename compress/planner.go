package compress

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// nearlyAsFast is how much server time Auto gives for a smaller digest.
const nearlyAsFast = 1.2

type planner struct {
	scheme he.Scheme
	info   he.Info
	asked  spec // with no design or layout yet
}

// A candidate is a plan and its estimated server time.
type candidate struct {
	*Plan
	seconds float64
}

func (p planner) choose() (candidate, error) {
	if p.asked.Code == Auto {
		return p.auto()
	}
	return p.plan(p.asked.Code)
}

func (p planner) plan(code Code) (candidate, error) {
	design, figures, err := codes.Plan(string(code), p.asked.goal(p.info))
	if err != nil {
		return candidate{}, err
	}
	return p.schedule(design, figures)
}

func (p planner) auto() (candidate, error) {
	syndrome, err := p.plan(Syndrome)
	if err != nil {
		return p.smallerPeeling()
	}
	// Where even the floor is slower, the search for a layout would only cost time.
	if bound, err := p.schedule(codes.StackedFloor(p.asked.goal(p.info))); err == nil && bound.seconds > syndrome.seconds {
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
	byHash, err := p.plan(Stacked)
	if err != nil {
		return byHash, err
	}
	sent := byHash.cells - (len(byHash.spec.Rows) - 1)
	if sent <= p.asked.MaxNonZero {
		return byHash, nil // no code has fewer
	}
	if byMatrix, err := p.plan(Guaranteed); err == nil && byMatrix.cells < sent {
		return byMatrix, nil
	}
	return byHash, nil
}

// schedule asks the scheme for its part of the plan.
func (p planner) schedule(design codes.Design, figures codes.Figures) (candidate, error) {
	s := p.asked
	s.setDesign(design)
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
	for _, term := range figures.FailuresLog2 {
		failure += math.Exp2(term)
	}
	plan := &Plan{
		spec: s, method: schedule.Method, cells: figures.Cells, sumBytes: schedule.Bytes,
		noiseBudget: schedule.NoiseBudget, batch: max(1, schedule.Batch),
		failureLog2: min(0, math.Log2(failure)+1e-9), // above any rounding error
	}
	if schedule.Bytes > wire.MaxBody/2 {
		return candidate{}, fmt.Errorf("%w: the digest would have %d bytes, above the limit of 1 GiB", ErrParams, schedule.Bytes)
	}
	return candidate{plan, schedule.Seconds + figures.Seconds}, nil
}
