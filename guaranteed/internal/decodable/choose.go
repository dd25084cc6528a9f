package decodable

import "slices"

// Choose returns the recipe with the fewest rows that it finds for s, or nil
// if it finds none within MaxRows.
//
// For Any it tries every construction, and seeds the recursions with all of
// the others. RecursiveA and RecursiveC get only the seeds of the paper.
func Choose(s Spec, kind Kind) *Recipe {
	c := newChooser(s)
	switch {
	case kind == Any:
		return c.choose(s)
	case kind == Covering:
		if !coveringServes(s) {
			return nil
		}
		return searchCovering(s)
	case kind == RecursiveA && s.Weight == 0, kind == RecursiveC && s.Weight > 0:
		c.seeds = paperSeeds
		return c.choose(s)
	case kind == RecursiveA, kind == RecursiveC:
		return nil
	}
	return fewestOf(s, []Kind{kind})
}

// ChooseAFromB is Choose for RecursiveA, with Construction B among the seeds.
func ChooseAFromB(s Spec) *Recipe {
	if s.Weight > 0 {
		return nil
	}
	c := newChooser(s)
	c.seeds = append(slices.Clone(paperSeeds), RecursiveB)
	return c.choose(s)
}

var (
	paperSeeds = []Kind{Ones, Identity, Repetition, Binary, Subsets}
	// Covering arrays are left out: they take a search to size, and never win.
	allSeeds = append(slices.Clone(paperSeeds), Bipartite, RecursiveB, Hamming, Simplex, BCH, Steiner, Latin, Array, OLS, Polynomial, Design, EGH)
)

// fewestOf returns the best recipe among constructions that have no parts.
func fewestOf(s Spec, kinds []Kind) *Recipe {
	best := Recipe{Rows: MaxRows + 1}
	var kind Kind
	try := func(a args) {
		found := families[kind].measure(s.N, s.D, a)
		if found.rows == 0 || s.Weight > 0 && (found.weight == 0 || found.weight > uint64(s.Weight)) {
			return
		}
		pad := max(0, s.Weight-int(min(found.weight, MaxRows)))
		if rows := satAdd(found.rows, uint64(pad)); rows < uint64(best.Rows) {
			best = Recipe{Spec: Spec{s.N, s.D, int(found.weight) + pad}, Kind: kind, Rows: int(rows), args: a, pad: pad}
		}
	}
	for _, kind = range kinds {
		if propose := families[kind].propose; propose != nil {
			propose(s, uint64(best.Rows), try)
		} else {
			try(args{})
		}
	}
	if best.Kind == Any {
		return nil
	}
	return &best
}

// A chooser searches the recursions of Constructions A and C, depth first, and
// remembers the best recipe for each spec that it meets.
type chooser struct {
	seeds []Kind
	// exactUpTo is the N up to which every count of blocks is tried.
	exactUpTo uint64
	// coarse keeps to halves, quarters and so on, where a finer search of every
	// split of the weight would take seconds.
	coarse bool
	best   map[Spec]*Recipe
}

// newChooser sets how fine the search is, so that it takes milliseconds.
func newChooser(s Spec) *chooser {
	c := &chooser{seeds: allSeeds, exactUpTo: 1 << 9, coarse: CeilLog2(s.N)*uint64(s.Weight) > 400, best: map[Spec]*Recipe{}}
	if s.N <= 1<<14 && s.Weight <= 4 {
		c.exactUpTo = s.N
	}
	return c
}

// heaviest is the largest weight that a recursion splits. Rows of ones make up
// any more.
const heaviest = 64

// smoothCounts are the numbers 2^a·3^b from 2 to MaxRows. Large universes are
// cut only into that many blocks, so that few distinct widths arise; near the
// best count, the rows hardly depend on it.
var smoothCounts = func() []uint64 {
	var counts []uint64
	for three := uint64(1); three <= MaxRows; three *= 3 {
		for count := three; count <= MaxRows; count *= 2 {
			counts = append(counts, count)
		}
	}
	slices.Sort(counts)
	return counts[1:]
}()

// nextCount returns the count of blocks to try after the given one, or 0.
func (c *chooser) nextCount(n, blocks uint64) uint64 {
	width := CeilDiv(n, blocks)
	switch {
	case width <= 2 || blocks >= MaxRows:
		return 0
	case c.coarse:
		return 2 * blocks
	case n <= c.exactUpTo:
		return CeilDiv(n, width-1)
	}
	i, _ := slices.BinarySearch(smoothCounts, blocks+1)
	return smoothCounts[i]
}

func (c *chooser) choose(s Spec) *Recipe {
	best, ok := c.best[s]
	if ok {
		return best
	}
	best = fewestOf(s, c.seeds)
	switch {
	case s.D < 3 || 2*min(s.N, 1<<32) < 3*uint64(s.D+1):
		// The seeds are optimal for these small D and N (Corollary 6).
	case s.Weight == 0:
		best = c.improve(best, s, 0, 0)
	default:
		weight := min(s.Weight, heaviest)
		for topWeight := 1; topWeight < weight && (topWeight == 1 || s.D > 3); topWeight++ {
			best = c.improve(best, s, topWeight, weight-topWeight)
		}
	}
	c.best[s] = best
	return best
}

// improve returns best, or a recursion whose parts have the given weights if
// one has fewer rows.
func (c *chooser) improve(best *Recipe, s Spec, topWeight, bottomWeight int) *Recipe {
	kind, pad := RecursiveA, s.Weight-topWeight-bottomWeight
	if s.Weight > 0 {
		kind = RecursiveC
	}
	for blocks := c.nextCount(s.N, 1); blocks != 0; blocks = c.nextCount(s.N, blocks) {
		limit := uint64(MaxRows + 1 - pad)
		if best != nil {
			limit = uint64(max(0, best.Rows-pad))
		}
		topSpec, bottomSpec := parts(s, blocks)
		topSpec.Weight, bottomSpec.Weight = topWeight, bottomWeight
		top := c.choose(topSpec)
		if top == nil || blocks*uint64(top.Rows) >= limit {
			// More blocks, though narrower, have more rows between them, except
			// where rounding matters.
			if s.N > c.exactUpTo || c.coarse {
				break
			}
			continue
		}
		bottom := c.choose(bottomSpec)
		if bottom == nil {
			continue
		}
		if found := stack(blocks, top, bottom); found.rows < limit {
			best = &Recipe{
				Spec: Spec{s.N, s.D, int(found.weight) + pad}, Kind: kind, Rows: int(found.rows) + pad,
				args: args{blocks}, pad: pad, top: top, bottom: bottom,
			}
		}
	}
	return best
}
