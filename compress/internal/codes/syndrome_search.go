package codes

import (
	"math"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/internal/syndrome"
)

// roots is a syndrome.RootFinder. Factoring takes time quadratic in the degree, so
// for a large one it tries every locator, with a transform for each block.
func (l *locators) roots(f *field.Field, monic []uint64) ([]uint64, error) {
	const productsPerSquare = 25 // of factoring, in those of a transform
	degree := float64(len(monic) - 1)
	searching := float64(l.blocks) * (float64(l.slots)*math.Log2(float64(l.slots)) + 4*degree)
	if l.slots < 2 || l.slots&(l.slots-1) != 0 || searching > productsPerSquare*degree*degree {
		return syndrome.Roots(f, monic)
	}
	var found []uint64
	p, t := f.Characteristic(), newSlotTransform(l.base, l.bySlot.Locator(0), l.slots)
	scaled, values, nonZero := make([]uint64, l.slots), make([]uint64, l.slots), make([]uint64, l.slots)
	for block := range l.blocks {
		// The polynomial at multiplier·x, modulo x^slots + 1.
		multiplier, power := l.multiplier(block), uint64(1)
		clear(scaled)
		for k, c := range monic {
			if k > 0 && k%l.slots == 0 {
				power = f.Neg(power)
			}
			scaled[k%l.slots], power = f.Add(scaled[k%l.slots], f.Mul(c, power)), f.Mul(power, multiplier)
		}
		clear(nonZero)
		for range f.Degree() {
			for k, c := range scaled[:min(len(monic), l.slots)] {
				values[k], scaled[k] = c%p, c/p
			}
			clear(values[min(len(monic), l.slots):])
			t.apply(values)
			for i, v := range values {
				nonZero[i] |= v
			}
		}
		for i, v := range nonZero {
			if v == 0 {
				found = append(found, f.Mul(multiplier, t.point(i)))
			}
		}
	}
	if len(found) != len(monic)-1 {
		return nil, syndrome.ErrUndecodable
	}
	slices.Sort(found)
	return found, nil
}

// A slotTransform evaluates polynomials at all the roots of x^slots = −1.
type slotTransform struct {
	field *field.Field
	// twiddles are the powers of one such root, in bit-reversed order.
	twiddles []uint64
}

func newSlotTransform(f *field.Field, root uint64, slots int) slotTransform {
	t := slotTransform{f, make([]uint64, slots)}
	for i, power := 0, uint64(1); i < slots; i, power = i+1, f.Mul(power, root) {
		t.twiddles[bits.Reverse32(uint32(i))>>bits.LeadingZeros32(uint32(slots-1))] = power
	}
	return t
}

func (t slotTransform) apply(values []uint64) {
	for nodes, half := 1, len(values)/2; half > 0; nodes, half = 2*nodes, half/2 {
		for node := range nodes {
			run, twiddle := values[2*node*half:], t.twiddles[nodes+node]
			for i, low := range run[:half] {
				high := t.field.Mul(run[half+i], twiddle)
				run[i], run[half+i] = t.field.Add(low, high), t.field.Sub(low, high)
			}
		}
	}
}

// point returns where value i is taken.
func (t slotTransform) point(i int) uint64 {
	point := t.twiddles[(len(t.twiddles)+i)/2]
	if i%2 == 1 {
		return t.field.Neg(point)
	}
	return point
}
