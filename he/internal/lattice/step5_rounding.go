package lattice

import (
	"math"
	"math/bits"

	"github.com/winnow/winnow/internal/wire"
)

// A rounder takes x·M/Q to the nearest integer, for x in the digest's basis and
// any M. With r_i the centred residue of x_i·pre[i], that is the nearest integer
// to Σ r_i/q_i, less Σ r_i/q_i taken modulo M.
type rounder struct {
	basis     []limb
	pre       []uint64
	remainder []int64 // the r_i of the last call of split
}

// newRounder takes M as its residue modulo a limb.
func newRounder(basis []limb, target func(l limb) uint64) *rounder {
	r := &rounder{basis: basis, remainder: make([]int64, len(basis))}
	for i, l := range basis {
		r.pre = append(r.pre, l.Mul(cofactorInverse(basis, i), target(l)))
	}
	return r
}

// split sets r.remainder for coefficient k of x, and returns the nearest integer
// to Σ r_i/q_i and what is left of that sum.
func (r *rounder) split(x polys, k int) (carry int64, fraction float64) {
	for i, l := range r.basis {
		v := l.Mul(x.at(i)[k], r.pre[i])
		r.remainder[i] = int64(v) - int64(l.Q)&(int64(l.Q/2-v)>>63)
		fraction += float64(r.remainder[i]) / float64(l.Q)
	}
	nearest := math.Floor(fraction + 0.5)
	return int64(nearest), fraction - nearest
}

// A wide is an integer modulo 2^128: a coefficient may keep more than 64 bits.
type wide struct{ high, low uint64 }

func signedWide(v int64) wide { return wide{uint64(v >> 63), uint64(v)} }

func (a wide) sub(b wide) wide {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return wide{a.high - b.high - borrow, low}
}

func (a wide) mul(b wide) wide {
	high, low := bits.Mul64(a.low, b.low)
	return wide{high + a.high*b.low + a.low*b.high, low}
}

// truncate returns a modulo 2^width.
func (a wide) truncate(width int) wide {
	return wide{a.high & (1<<max(0, width-64) - 1), a.low & (1<<width - 1)}
}

// inverse returns the inverse of an odd a, by Newton's iteration.
func (a wide) inverse() wide {
	x := a
	for range 6 {
		x = x.mul(wide{low: 2}.sub(a.mul(x)))
	}
	return x
}

func roundedSize(count, width int) int64 {
	return wire.PackedSize(int64(count), min(width, 64)) + wire.PackedSize(int64(count), max(0, width-64))
}

// appendRounded appends x·2^width/Q: the low 64 bits of each coefficient, then
// any others.
func appendRounded(out []byte, basis []limb, x polys, width int) []byte {
	r := newRounder(basis, func(l limb) uint64 { return l.Pow(2, uint64(width)) })
	var inverses []wide
	for _, l := range basis {
		inverses = append(inverses, wide{low: l.Q}.inverse())
	}
	low, high := make([]uint64, x.n), make([]uint64, x.n)
	for k := range low {
		carry, _ := r.split(x, k)
		v := signedWide(carry)
		for i, remainder := range r.remainder {
			v = v.sub(signedWide(remainder).mul(inverses[i]))
		}
		v = v.truncate(width)
		low[k], high[k] = v.low, v.high
	}
	return wire.AppendPacked(wire.AppendPacked(out, low, min(width, 64)), high, max(0, width-64))
}

// readRounded sets x to v·Q/2^width, rounded down, for each stored v. Modulo a
// prime of Q that is −(v·Q mod 2^width)/2^width.
func readRounded(r *wire.Reader, basis []limb, x polys, width int) {
	low, high := make([]uint64, x.n), make([]uint64, x.n)
	r.Packed(low, min(width, 64))
	if width > 64 {
		r.Packed(high, width-64)
	}
	modulus := wide{low: 1}
	for _, l := range basis {
		modulus = modulus.mul(wide{low: l.Q})
	}
	for i, l := range basis {
		lowScale := l.neg(l.Inv(l.Pow(2, uint64(width))))
		highScale, dst := l.Mul(lowScale, l.Pow(2, 64)), x.at(i)
		for k := range dst {
			v := wide{high[k], low[k]}.mul(modulus).truncate(width)
			dst[k] = l.plus(l.Mul(l.Reduce(v.low), lowScale), l.Mul(v.high, highScale))
		}
	}
}
