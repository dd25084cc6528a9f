package kernel

import "math/bits"

const (
	// DotShift is the power of two that Dot and Combine divide their sums by.
	DotShift = 52
	// MaxTerms is the most terms that one sum of Dot or Combine may have.
	MaxTerms = 1024
)

// Dot describes a small matrix product at each of Len points. For r in {0, 1},
// c < Cols and j < Len,
//
//	Out[r·OutPair + c·OutCol + j] = 2^−DotShift · Σ_k X[XAt[k] + r·XPair + j] · Y[YAt[k] + c·YCol + j]
//
// XAt and YAt have the same length, from 1 to MaxTerms. Len is a multiple of 8.
// Out overlaps neither X nor Y.
type Dot struct {
	Out, X, Y                    []uint64
	XAt, YAt                     []int
	OutPair, OutCol, XPair, YCol int
	Cols, Len                    int
	Accumulate                   bool // add to Out instead of overwriting it
}

// Dot computes d. The modulus must be below 2^50.
func (m *Modulus) Dot(d *Dot) {
	for c := range d.Cols {
		for j := range d.Len {
			var s0, s1 wide
			for k, at := range d.XAt {
				y := d.Y[d.YAt[k]+c*d.YCol+j]
				s0 = s0.plus(d.X[at+j], y)
				s1 = s1.plus(d.X[at+d.XPair+j], y)
			}
			m.store(&d.Out[c*d.OutCol+j], s0, d.Accumulate)
			m.store(&d.Out[c*d.OutCol+d.OutPair+j], s1, d.Accumulate)
		}
	}
}

// Combine describes Cols linear combinations of the same vectors. For c < Cols
// and j < Len,
//
//	Out[c·OutCol + j] = 2^−DotShift · Σ_k X[XAt[k] + j] · Scalars[c·len(XAt) + k]
//
// XAt has from 1 to MaxTerms elements. Len is a multiple of 8. Out overlaps
// neither X nor Scalars.
type Combine struct {
	Out, X, Scalars []uint64
	XAt             []int
	OutCol          int
	Cols, Len       int
	Accumulate      bool // add to Out instead of overwriting it
}

// Combine computes c. The modulus must be below 2^50.
func (m *Modulus) Combine(c *Combine) {
	for j := range c.Len {
		for col := range c.Cols {
			var s wide
			for k, at := range c.XAt {
				s = s.plus(c.X[at+j], c.Scalars[col*len(c.XAt)+k])
			}
			m.store(&c.Out[col*c.OutCol+j], s, c.Accumulate)
		}
	}
}

type wide struct{ hi, lo uint64 }

func (s wide) plus(x, y uint64) wide {
	hi, lo := bits.Mul64(x, y)
	lo, carry := bits.Add64(s.lo, lo, 0)
	hi, _ = bits.Add64(s.hi, hi, carry)
	return wide{hi, lo}
}

func (m *Modulus) store(out *uint64, s wide, accumulate bool) {
	borrow, _ := bits.Mul64(s.lo<<(64-DotShift)*m.inverse, m.Q)
	sum := s.hi<<(64-DotShift) + s.lo>>DotShift + m.Q - borrow
	if accumulate {
		sum += *out
	}
	*out = m.Reduce(sum)
}
