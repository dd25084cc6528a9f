package lattice

import (
	"cmp"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// A method is a way to multiply ciphertexts by one part of a sketch.
type method int

const (
	// diagonal multiplies once, by code and weight together.
	diagonal method = iota
	// factored multiplies by the code and then by the weights, so it encodes
	// cells + words plaintexts where diagonal encodes cells × words.
	factored
	// coefficients reads power sums off the coefficients, and encodes nothing.
	coefficients
	// records multiplies whole ciphertexts by scalars.
	records
)

func (m method) String() string {
	return [...]string{"diagonal", "factored", "coefficients", "scalar"}[m]
}

// frugal returns the method with the same output and the least noise.
func (m method) frugal() method {
	if m == factored {
		return diagonal
	}
	return m
}

const (
	maxFold = 256
	// minCoefficients are kept of every part, even where it has fewer sums, so
	// that the client can tell spent noise from too many entries.
	minCoefficients = 16
	maxCoefficients = 1 << 29
	maxC1Bits       = 96
)

// A partLayout says where the sums of one part are. Accumulator number
// word·groups + group holds fold cells of that word, and gives the digest width
// coefficients, from base + number·width on.
type partLayout struct {
	method        method
	fold          int
	groups, words int
	width, base   int
}

func (p *partLayout) accumulators() int { return p.groups * p.words }

func (p *partLayout) start(group, word int) int { return p.base + (word*p.groups+group)*p.width }

// A layout places a sketch's sums among a digest's coefficients.
type layout struct {
	parts  []partLayout
	total  int
	c1Bits int
}

func (e *Engine) newPartLayout(part *he.Part, m method, fold int) partLayout {
	p := partLayout{method: m, fold: fold, groups: ceilDiv(part.Cells(), fold), words: part.Words, width: fold}
	if m == records {
		p.width = e.Slots
	}
	for p.accumulators() < ceilDiv(minCoefficients, p.width) {
		p.width *= 2
	}
	return p
}

// place puts wide accumulators first, so that each is aligned to its width. It
// reports whether they fit a digest.
func (l *layout) place() bool {
	order := make([]*partLayout, len(l.parts))
	for i := range order {
		order[i] = &l.parts[i]
	}
	slices.SortStableFunc(order, func(a, b *partLayout) int { return cmp.Compare(b.width, a.width) })
	l.total = 0
	for _, p := range order {
		if p.accumulators() > (maxCoefficients-l.total)/p.width {
			return false
		}
		p.base = l.total
		l.total += p.accumulators() * p.width
	}
	return true
}

func (l *layout) rotates() bool {
	return slices.ContainsFunc(l.parts, func(p partLayout) bool { return p.fold > 1 })
}

func (l *layout) encode() []byte {
	out := wire.AppendInt(nil, l.c1Bits)
	for _, p := range l.parts {
		out = wire.AppendInt(out, int(p.method), log2(p.fold))
	}
	return out
}

// methodsFor lists the methods that can evaluate part, and their largest fold.
func (e *Engine) methodsFor(part *he.Part) (methods []method, largestFold int) {
	switch {
	case e.Packing != EntryPerSlot:
		return []method{records}, 1
	case part.Powers != nil:
		return []method{coefficients}, 1
	case part.Weights == nil:
		return []method{diagonal}, min(e.Slots, maxFold)
	}
	return []method{diagonal, factored}, min(e.Slots, maxFold)
}

// layoutOf reads the layout of a sketch, which may be untrusted.
func (e *Engine) layoutOf(s *he.Sketch) (*layout, error) {
	if err := checkSketch(s); err != nil {
		return nil, err
	}
	r := wire.NewReader("the layout of the sums", s.Layout)
	l := &layout{c1Bits: r.Int("the precision", 1, maxC1Bits)}
	for i := range s.Parts {
		methods, largestFold := e.methodsFor(&s.Parts[i])
		m := method(r.Int("a method", int(methods[0]), int(methods[len(methods)-1])))
		fold := 1 << r.Int("a fold", 0, log2(largestFold))
		l.parts = append(l.parts, e.newPartLayout(&s.Parts[i], m, fold))
	}
	if !l.place() {
		r.Failf("more than %d coefficients", maxCoefficients)
	}
	return l, r.Close()
}

// modelOf is layoutOf, with the layout's noise.
func (e *Engine) modelOf(s *he.Sketch) (*noiseModel, error) {
	l, err := e.layoutOf(s)
	if err != nil {
		return nil, err
	}
	return e.newNoiseModel(e.blockCount(s), s.FailureBits, l), nil
}

// outputs returns how many ciphertexts of the digest ring hold the sums.
func (e *Engine) outputs(l *layout) int { return ceilDiv(l.total, e.digest.n) }
