package codes

import (
	"fmt"
	"math"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

const (
	wholeName = "whole"
	maxDigits = 64
)

// A wholeDesign sends every entry. Small values go several to a cell, as its digits
// in base MaxValue + 1. Those are neighbours in the vector if width is 0, and
// otherwise the same lane of successive stripes, which slots sum far faster.
type wholeDesign struct{ width, digits, checks int }

// mostDigits returns how many values fit a cell.
func mostDigits(g Goal) int {
	f, digits := g.Scheme.Field, 1
	if f == nil || f.Degree() > 1 || g.MaxValue == 0 || g.MaxValue == f.Max() {
		return digits
	}
	for room := f.Characteristic() / (g.MaxValue + 1); room > g.MaxValue; room /= g.MaxValue + 1 {
		digits++
	}
	return digits
}

func planWhole(g Goal) (options []Option, _ error) {
	var designs []wholeDesign
	if !g.Payloads { // each cell is one ciphertext as it came, so there is nothing to check
		designs = append(designs, wholeDesign{digits: 1})
	}
	if g.Scheme.Field != nil {
		plain := wholeDesign{digits: mostDigits(g), checks: chooseChecks(g)}
		designs = append(designs, plain)
		for width := g.Scheme.Slots; g.Scheme.Locators != nil && width >= minStripeWidth && g.Scheme.Slots/width <= plain.digits; width /= 2 {
			designs = append(designs, wholeDesign{width, plain.digits - plain.digits%(g.Scheme.Slots/width), plain.checks})
		}
	}
	for _, d := range designs {
		figures, err := d.Figures(g)
		if err == nil {
			options = append(options, Option{d, figures})
		}
	}
	return options, nil
}

func (wholeDesign) Name() string { return wholeName }

func (wholeDesign) Verify(Goal) error { return nil }

func (d wholeDesign) Figures(g Goal) (Figures, error) {
	slots := g.Scheme.Slots
	if d.digits > mostDigits(g) || g.Scheme.Field == nil && d.checks > 0 || d.checks == 0 && (g.Payloads || d.digits > 1) ||
		d.width > 0 && (g.Scheme.Locators == nil || slots%d.width != 0 || d.digits%(slots/d.width) != 0) {
		return Figures{}, fmt.Errorf("%w: cells of %d values, in stripes of %d and with %d check sums, do not suit the scheme", he.ErrParams, d.digits, d.width, d.checks)
	}
	figures := Figures{Cells: d.cells(g) + d.checks, Unchecked: d.checks == 0 && g.Scheme.Field != nil}
	if d.checks > 0 {
		figures.FailuresLog2 = []float64{float64(d.checks)*checkLog2(g.Scheme.Field) + 1}
	}
	return figures, nil
}

// stripes returns nil where cells hold neighbours.
func (d wholeDesign) stripes(g Goal) *he.Stripes {
	if d.width == 0 {
		return nil
	}
	return &he.Stripes{Width: d.width, Group: d.digits / (g.Scheme.Slots / d.width)}
}

func (d wholeDesign) cells(g Goal) int {
	if s := d.stripes(g); s != nil {
		return ((g.blocks()-1)/s.Group + 1) * d.width
	}
	return (g.Length-1)/d.digits + 1
}

func (d wholeDesign) place(entry, slots int) (cell, digit int) {
	if d.width == 0 {
		return entry / d.digits, entry % d.digits
	}
	stripe, lane := (&he.Stripes{Width: d.width}).Locate(entry, slots)
	return stripe/d.digits*d.width + lane, stripe % d.digits
}

// entry is the inverse of place.
func (d wholeDesign) entry(cell, digit, slots int) int {
	if d.width == 0 {
		return cell*d.digits + digit
	}
	return (&he.Stripes{Width: d.width}).Entry(cell/d.width*d.digits+digit, cell%d.width, slots)
}

func (d wholeDesign) appendFields(out []byte) []byte {
	return wire.AppendInt(out, d.width, d.digits, d.checks)
}

func readWhole(r *wire.Reader) Design {
	return wholeDesign{readStripeWidth(r, 0, math.MaxInt32), r.Int("the values in a cell", 1, maxDigits), r.Int("the number of check sums", 0, maxChecks)}
}
