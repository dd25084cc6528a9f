// Package cellscheme has the table schemes of "Coding for IBLTs with Listing
// Guarantees" by Bar-Lev, Mizrahi, Etzion, Rottenstreich and Yaakobi: what a
// cell holds, how an element changes it, and how a set is read back.
package cellscheme

import (
	"math/bits"

	"github.com/winnow/winnow/guaranteed/internal/decodable"
)

// MaxSums bounds the power sums of the BCH scheme, whose listing takes time
// quadratic in them.
const MaxSums = 1 << 14

// A Scheme is a kind of table. The numbers are stored.
type Scheme int

// The schemes. Where sizes tie, the earlier is preferred.
const (
	Any Scheme = iota
	BCH
	OneCell
	Staircase
	Chords
	OneBit
	Extended
	Short
	Standard
	// Schemes is one more than the last Scheme.
	Schemes
)

var schemes = [Schemes]struct{ name, serves string }{
	BCH:       {"bch", "List up to 16384, with Weight 0 or from List to 16384"},
	OneCell:   {"onecell", "any List and weight"},
	Staircase: {"staircase", "List up to 2*floor(ceil(log2(Universe))/2), with weight 2 or more"},
	Chords:    {"chords", "List up to 4, with weight 2 or more and Universe above 8"},
	OneBit:    {"onebit", "List up to 3, with any weight"},
	Extended:  {"extended", "List up to 4, with no fixed weight"},
	Short:     {"short", "whatever its matrix serves"},
	Standard:  {"standard", "whatever its matrix serves"},
}

// Name returns what users call the scheme.
func (s Scheme) Name() string { return schemes[s].name }

// Serves says which parameters the scheme serves.
func (s Scheme) Serves() string { return schemes[s].serves }

// Linear reports whether a table is the XOR of its elements' tables.
func (s Scheme) Linear() bool { return s >= BCH && s <= OneBit }

// TakesMatrix reports whether the scheme works on any decodable matrix.
func (s Scheme) TakesMatrix() bool { return s == Short || s == Standard }

// HasDegree reports whether the scheme's field is a choice, which Size makes.
func (s Scheme) HasDegree() bool { return s >= OneCell && s <= Chords }

// A Layout is a scheme with its sizes.
type Layout struct {
	Scheme Scheme
	decodable.Spec
	// Size is the matrix's rows where the scheme TakesMatrix, the field's degree
	// where it HasDegree, and otherwise 0.
	Size int

	Cells, KeyBits, CountBits int
}

// Bits returns the size of all cells together.
func (l Layout) Bits() uint64 { return uint64(l.Cells) * uint64(l.KeyBits+l.CountBits) }

// spareCells returns how many of the last cells are there only to raise the
// weight of a scheme that touches one cell or two.
func (l Layout) spareCells() int {
	switch l.Scheme {
	case OneCell:
		return max(0, l.Weight-1)
	case Staircase, Chords:
		return max(0, l.Weight-2)
	}
	return 0
}

// elementBits returns the bits of an element.
func elementBits(n uint64) int { return max(1, int(decodable.CeilLog2(n))) }

// NewLayout returns a scheme's layout, if it serves s with that size in at most
// decodable.MaxRows cells.
func NewLayout(scheme Scheme, s decodable.Spec, size int) (Layout, bool) {
	r := elementBits(s.N)
	l := Layout{Scheme: scheme, Spec: s, Size: size, KeyBits: r}
	var cells uint64 // stays 0 where the scheme does not serve
	switch {
	case scheme == Standard:
		// A count may wrap to 0 only in a cell that holds the whole universe,
		// and then distinct columns leave some other cell to give that away.
		cells, l.CountBits = uint64(size), r
		if s.D == 1 {
			l.CountBits = bits.Len64(s.N)
		}
	case scheme == Short:
		cells, l.CountBits = uint64(size), elementBits(uint64(s.D))
	case scheme == Extended && s.D <= 4 && s.Weight == 0:
		cells, l.CountBits = uint64(r*(1+s.D/4)+1), 2
	case scheme == OneBit && s.D <= 3:
		cells, l.CountBits = uint64(r+1), 1
		if s.Weight > 0 {
			cells = decodable.SubsetRows(s.N, uint64(s.Weight))
		}
	case scheme == BCH && max(s.D, s.Weight) <= MaxSums && (s.Weight == 0 || s.Weight >= s.D):
		cells, l.KeyBits = uint64(max(s.D, s.Weight)), bits.Len64(s.N)
	case scheme == OneCell && size >= 1 && size < 64:
		block := uint64(1)<<size - 1
		cells, l.KeyBits = decodable.CeilDiv(s.N, block), size*int(min(block, uint64(s.D)))
	case (scheme == Staircase || scheme == Chords && s.D <= 4) && s.Weight != 1 && size >= 2 && size <= 64:
		cells, l.KeyBits = newGraph(scheme, decodable.CeilDiv(s.N, 1<<size-2)).cells, size*((s.D+1)/2)
	}
	if cells > 0 && cells <= decodable.MaxRows {
		cells += uint64(l.spareCells())
	}
	l.Cells = int(min(cells, decodable.MaxRows))
	return l, cells > 0 && cells <= decodable.MaxRows && (l.KeyBits <= r || !scheme.HasDegree())
}

// Smallest returns the layout of fewest bits for a scheme that takes no matrix.
func Smallest(scheme Scheme, s decodable.Spec) (best Layout, found bool) {
	if !scheme.HasDegree() {
		return NewLayout(scheme, s, 0)
	}
	for degree := 1; degree <= elementBits(s.N); degree++ {
		if l, ok := NewLayout(scheme, s, degree); ok && (!found || l.Bits() < best.Bits()) {
			best, found = l, true
		}
	}
	return best, found
}
