package compress

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/internal/wire"
)

// How the planner trades the server's time against the digest's size.
const (
	// nearlyAsFast is how much time it gives for a smaller digest.
	nearlyAsFast = 1.2
	// muchLarger than the smallest digest is too large, however fast.
	muchLarger = 2
	// Up to fewEntries, a syndrome is faster than buckets that are not much larger.
	fewEntries = 256
)

type planner struct {
	scheme he.Scheme
	info   he.Info
	asked  spec // with no design or layout yet
}

// A candidate is a plan and its prices.
type candidate struct {
	*Plan
	seconds float64
	bytes   int
	// version1Bytes is the size under evaluation keys of version 1.
	version1Bytes int
}

type candidates []candidate

func (all candidates) within(bytes int) candidates {
	return slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return c.bytes > bytes })
}

func (all candidates) smallest() candidate {
	return slices.MinFunc(all, func(a, b candidate) int { return cmp.Compare(a.bytes, b.bytes) })
}

// tolerated returns the size above which a digest is much larger than need be.
func (all candidates) tolerated() int {
	return int(min(muchLarger*int64(all.smallest().bytes), wire.MaxBody))
}

// fastest may return a smaller one that is nearly as fast.
func (all candidates) fastest() candidate {
	best := slices.MinFunc(all, func(a, b candidate) int { return cmp.Compare(a.seconds, b.seconds) })
	return slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return c.seconds > nearlyAsFast*best.seconds }).smallest()
}

// balanced chooses among the sizes of one code. A digest that is k times as large
// must be k times as fast.
func (all candidates) balanced() candidate {
	return slices.MinFunc(all.within(all.tolerated()), func(a, b candidate) int {
		return cmp.Compare(a.seconds*float64(a.bytes), b.seconds*float64(b.bytes))
	})
}

func (p planner) choose() (candidate, error) {
	if p.asked.Code == Auto {
		return p.auto()
	}
	return p.plan(p.asked.Code)
}

// options returns those of a code that the scheme can evaluate, or why there
// are none.
func (p planner) options(code Code) (all candidates, _ error) {
	options, err := codes.Plan(string(code), p.asked.goal(p.info))
	for _, option := range options {
		var c candidate
		if c, err = p.schedule(option); err == nil {
			all = append(all, c)
		}
	}
	if all == nil {
		return nil, err
	}
	return all, nil
}

func (p planner) plan(code Code) (candidate, error) {
	all, err := p.options(code)
	if err != nil {
		return candidate{}, err
	}
	return all.balanced(), nil
}

// auto never takes a digest that is larger than the whole vector's, or than the one
// that formats of version 1 would give.
func (p planner) auto() (candidate, error) {
	var all, bucketed candidates
	limit := math.MaxInt
	first, err := p.version1()
	if err == nil {
		all, limit = append(all, first), max(first.bytes, first.version1Bytes)
	}
	// A cell holds at most 64 entries, and takes at least a byte.
	if p.asked.Length/64 < limit {
		if whole, _ := p.options(Whole); whole != nil {
			all, limit = append(all, whole...), min(limit, whole.balanced().bytes)
		}
	}
	if err != nil || first.Code() != Syndrome || p.asked.MaxNonZero > fewEntries {
		bucketed, _ = p.options(Bucketed)
	}
	if all == nil && bucketed == nil {
		return candidate{}, err
	}
	limit = min(limit, slices.Concat(all, bucketed).tolerated())
	if bucketed = bucketed.within(limit); len(bucketed) > 0 {
		all = append(all, bucketed.balanced())
	}
	return all.within(limit).fastest(), nil
}

// version1 chooses between a syndrome and a peeling code.
func (p planner) version1() (candidate, error) {
	syndrome, err := p.plan(Syndrome)
	if err != nil {
		return p.smallerPeeling()
	}
	// Where even the floor is slower, the search for a layout would only cost time.
	if bound, err := p.schedule(codes.StackedFloor(p.asked.goal(p.info))); err == nil && bound.seconds > syndrome.seconds {
		return syndrome, nil
	}
	peeling, err := p.smallerPeeling()
	if err != nil {
		return syndrome, nil //nolint:nilerr // one code is enough
	}
	return candidates{syndrome, peeling}.fastest(), nil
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

// again works out the figures of a spec that has its design.
func (p planner) again() (candidate, error) {
	figures, err := p.asked.design.Figures(p.asked.goal(p.info))
	if err != nil {
		return candidate{}, fmt.Errorf("%w: %w", ErrCorrupt, err)
	}
	option := codes.Option{Design: p.asked.design, Figures: figures}
	c, err := p.schedule(option)
	if errors.Is(err, ErrNoise) { // another release got by with less
		p.asked.NoiseBudget = 0
		return p.schedule(option)
	}
	return c, err
}

// schedule asks the scheme for its part of the plan.
func (p planner) schedule(option codes.Option) (candidate, error) {
	s, figures := p.asked, option.Figures
	s.setDesign(option.Design)
	_, sketch, err := bind(&s, p.info, [32]byte{}, weights{})
	if err != nil {
		return candidate{}, err
	}
	schedule, err := p.scheme.Schedule(sketch)
	switch {
	case err != nil:
		return candidate{}, err
	case schedule.Bytes > wire.MaxBody/2:
		return candidate{}, fmt.Errorf("%w: the digest would have %d bytes, above the limit of 1 GiB", errs.ErrTooLarge, schedule.Bytes)
	case s.Private && schedule.DistanceLog2 > -float64(s.PrivacyBits):
		return candidate{}, fmt.Errorf("%w: the scheme (%s) makes no private digests: use BFV or ElGamal", ErrParams, p.info.Name)
	case figures.Unchecked && !math.IsInf(schedule.FailureLog2, -1):
		return candidate{}, fmt.Errorf("%w: the %s code has no check sums, and %s does not decrypt exactly", ErrParams, s.Code, p.info.Name)
	}
	if s.layout, s.version = slices.Clone(schedule.Layout), 1; schedule.Version1Bytes > 0 || s.Private || s.Signed || !codes.InVersion1(option.Design) {
		s.version = latestVersion
	}
	failure := math.Exp2(schedule.FailureLog2)
	for _, term := range figures.FailuresLog2 {
		failure += math.Exp2(term)
	}
	plan := &Plan{
		spec: s, method: schedule.Method, cells: figures.Cells, sumBytes: schedule.Bytes,
		noiseBudget: schedule.NoiseBudget, batch: max(1, schedule.Batch),
		failureLog2:  min(0, math.Log2(failure)+1e-9), // above any rounding error
		distanceLog2: schedule.DistanceLog2,
		localSeconds: schedule.Seconds*cmp.Or(schedule.Slowdown, 1) + figures.Seconds,
	}
	bytes := plan.DigestBytes()
	return candidate{plan, schedule.Seconds + figures.Seconds, bytes, bytes - schedule.Bytes + schedule.Version1Bytes}, nil
}
