package lattice

import (
	"bytes"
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
	// buckets masks each shifted stripe once, and multiplies it by scalars.
	buckets
	// maskedBuckets has the scalars in the masks, and so a mask for each.
	maskedBuckets
	// lanewise multiplies stripes that are not shifted where they lie.
	lanewise
)

func (m method) String() string {
	return [...]string{"diagonal", "factored", "coefficients", "scalar", "buckets", "masked buckets", "lanes"}[m]
}

// frugal returns the method with the same output and the least noise.
func (m method) frugal() method {
	switch m {
	case factored:
		return diagonal
	case buckets:
		return maskedBuckets
	}
	return m
}

func (m method) shifts() bool { return m.frugal() == maskedBuckets }

const (
	maxFold = 256
	// minCoefficients are kept of every part, even where it has fewer sums, so
	// that the client can tell spent noise from too many entries. They are not in a
	// roomy ring, since they say more than the sums.
	minCoefficients = 16
	maxCoefficients = 1 << 29
	maxC1Bits       = 96
)

// A partLayout says where the sums of one part are. Accumulator number
// word·groups + group holds fold cells of that word, and gives the digest width
// coefficients, from base + number·width on.
type partLayout struct {
	method        method
	cells, fold   int
	groups, words int
	width, base   int
	// rotations counts those of a block, the identity among them. It is the fold,
	// but for stripes, whose width is that.
	rotations int
}

func (p *partLayout) accumulators() int { return p.groups * p.words }

func (p *partLayout) start(group, word int) int { return p.base + (word*p.groups+group)*p.width }

// A layout places a sketch's sums among a digest's coefficients.
type layout struct {
	parts  []partLayout
	total  int
	c1Bits int
	// compact is nil unless the final sums have a smaller form.
	compact *compactForm
}

// A compactForm is the precision of final sums whose outputs share masks, and that
// leave out padding.
type compactForm struct {
	c0     radix
	c1Bits int
}

// compactMarker starts a layout with a compactForm.
const compactMarker = 128

func (e *Engine) newPartLayout(part *he.Part, m method, rotations int) partLayout {
	fold := rotations
	if m.shifts() || m == lanewise {
		fold = part.Stripes.Width
	}
	p := partLayout{method: m, cells: part.Cells(), fold: fold, groups: ceilDiv(part.Cells(), fold), words: part.Words, width: fold, rotations: rotations}
	if m == records {
		p.width = e.Slots
	}
	for !e.digest.roomy && p.accumulators() < ceilDiv(minCoefficients, p.width) {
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
	return slices.ContainsFunc(l.parts, func(p partLayout) bool { return p.rotations > 1 })
}

// dropShiftRotations leaves all of every shift to turns, which is slower and gives
// the same sums.
func (l *layout) dropShiftRotations() {
	for i, p := range l.parts {
		if p.method.shifts() {
			l.parts[i].rotations = 1
		}
	}
}

func (l *layout) encode() (out []byte) {
	if l.compact != nil {
		out = wire.AppendInt(out, compactMarker, l.compact.c0.eighths, l.compact.c1Bits)
	}
	out = wire.AppendInt(out, l.c1Bits)
	for _, p := range l.parts {
		out = wire.AppendInt(out, int(p.method), log2(p.rotations))
	}
	return out
}

// methodsFor lists the methods that can evaluate part, and the most rotations.
func (e *Engine) methodsFor(part *he.Part) (methods []method, mostRotations int) {
	switch {
	case e.Packing != EntryPerSlot:
		return []method{records}, 1
	case part.Stripes != nil && part.Stripes.Shift == nil:
		return []method{lanewise}, 1
	case part.Stripes != nil && part.Stripes.Width <= e.digest.n:
		return []method{maskedBuckets, buckets}, min(part.Stripes.Width, maxFold)
	case part.Powers != nil:
		return []method{coefficients}, 1
	case part.Weights == nil:
		return []method{diagonal}, min(e.Slots, maxFold)
	}
	return []method{diagonal, factored}, min(e.Slots, maxFold)
}

// layoutOf reads the layout of a sketch, which may be untrusted.
func (e *Engine) layoutOf(s *he.Sketch) (*layout, error) {
	if err := e.checkSketch(s); err != nil {
		return nil, err
	}
	r := wire.NewReader("the layout of the sums", s.Layout)
	l := new(layout)
	if bytes.HasPrefix(s.Layout, wire.AppendInt(nil, compactMarker)) {
		r.Uint()
		l.compact = &compactForm{newRadix(r.Int("the precision of c0", e.leastEighths(), maxEighths)), r.Int("the precision of the masks", 1, maxC1Bits)}
	}
	l.c1Bits = r.Int("the precision", 1, maxC1Bits)
	for i := range s.Parts {
		methods, mostRotations := e.methodsFor(&s.Parts[i])
		m := method(r.Int("a method", int(slices.Min(methods)), int(slices.Max(methods))))
		rotations := 1 << r.Int("a fold", 0, log2(mostRotations))
		l.parts = append(l.parts, e.newPartLayout(&s.Parts[i], m, rotations))
	}
	if !l.place() {
		r.Failf("more than %d coefficients", maxCoefficients)
	}
	if e.digest.roomy && l.compact == nil {
		r.Failf("it has no compact form")
	}
	if !e.digest.roomy && l.compact != nil && r.Err() == nil && !e.gainsByCompact(l) {
		r.Failf("the compact form is no smaller") // and its size is what tells it apart
	}
	return l, r.Close()
}

// modelOf is layoutOf, with the layout's noise.
func (e *Engine) modelOf(s *he.Sketch) (*noiseModel, error) {
	l, err := e.layoutOf(s)
	if err != nil {
		return nil, err
	}
	return e.newNoiseModel(s, l), nil
}

// outputs returns how many ciphertexts of the digest ring hold the sums.
func (e *Engine) outputs(l *layout) int { return ceilDiv(l.total, e.digest.n) }

// masks returns how many of their second halves there are, if they share them or not.
func (e *Engine) masks(l *layout, shared bool) int {
	if _, each := e.digest.sharing(); shared {
		return ceilDiv(e.outputs(l), each)
	}
	return e.outputs(l)
}

func (e *Engine) gainsByCompact(l *layout) bool {
	return e.outputs(l) > 1 && e.finalSize(l, true) < e.finalSize(l, false)
}
