package kernel

import (
	"math"
	"math/bits"
)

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
// Out overlaps neither X nor Y. Rows that lie a power of two apart evict each
// other from cache, so a few words of padding between them can save much time.
type Dot struct {
	Out, X, Y                    []uint64
	XAt, YAt                     []int
	OutPair, OutCol, XPair, YCol int
	Cols, Len                    int
	Accumulate                   bool // add to Out instead of overwriting it
	// Crossed takes the terms in pairs, of at most MaxTerms/4, and for each sums
	//
	//	(X₀ + Y₁)·(X₁ + Y₀) = X₀Y₀ + X₁Y₁ + X₀X₁ + Y₀Y₁
	//
	// That is Winograd's way to halve the products, where the last two are cheap to
	// take off.
	Crossed bool
}

// CrossingPays reports whether a crossed Dot is faster than a plain one.
func (m *Modulus) CrossingPays() bool { return m.engine == engineAVX2 || m.engine == engineIFMA }

// Dot computes d. The modulus must be below 2^50.
func (m *Modulus) Dot(d *Dot) {
	if !(shape{len(d.XAt), d.Cols, d.Len}).check(m) {
		return
	}
	if len(d.YAt) != len(d.XAt) {
		panic("kernel: XAt and YAt differ in length")
	}
	if d.Crossed && (len(d.XAt)%2 != 0 || len(d.XAt) > MaxTerms/2) {
		panic("kernel: the terms are no pairs, or too many")
	}
	run := span{0, d.Len}
	run.repeat(2, d.OutPair).repeat(d.Cols, d.OutCol).check(d.Out)
	run.repeat(2, d.XPair).offset(d.XAt).check(d.X)
	run.repeat(d.Cols, d.YCol).offset(d.YAt).check(d.Y)
	if !m.dotVector(d) {
		m.dotPlain(d)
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
	if !(shape{len(c.XAt), c.Cols, c.Len}).check(m) {
		return
	}
	run := span{0, c.Len}
	run.repeat(c.Cols, c.OutCol).check(c.Out)
	run.offset(c.XAt).check(c.X)
	span{0, len(c.XAt)}.repeat(c.Cols, len(c.XAt)).check(c.Scalars)
	if done := m.combineVector(c); done < c.Len {
		m.combinePlain(c, done)
	}
}

// A shape is the size of a Dot or a Combine, or of a part of one.
type shape struct{ terms, cols, length int }

// check panics on a shape that the kernels cannot take, and reports whether
// there is anything to compute.
func (s shape) check(m *Modulus) bool {
	switch {
	case m.Q >= narrowBound:
		panic("kernel: sums of products need a modulus below 2^50")
	case s.terms < 1 || s.terms > MaxTerms:
		panic("kernel: the number of terms is out of range")
	case s.cols < 0 || s.length < 0 || s.length%8 != 0:
		panic("kernel: Cols is negative, or Len is no multiple of 8")
	}
	return s.cols > 0 && s.length > 0
}

// A span bounds the indices that a kernel will touch: from ≤ index < to.
type span struct{ from, to int }

// repeat returns the span of count copies of s that are step apart.
func (s span) repeat(count, step int) span {
	reach := (count - 1) * step
	if over, low := bits.Mul(uint(count-1), uint(max(step, -step))); over != 0 || low > math.MaxInt {
		panic(outOfRange)
	}
	return s.widen(min(reach, 0), max(reach, 0))
}

// offset returns the span of copies of s at each of the offsets.
func (s span) offset(offsets []int) span {
	least, most := offsets[0], offsets[0]
	for _, at := range offsets {
		least, most = min(least, at), max(most, at)
	}
	return s.widen(least, most)
}

func (s span) widen(least, most int) span {
	moved := span{s.from + least, s.to + most}
	if (moved.from < s.from) != (least < 0) || (moved.to < s.to) != (most < 0) { // overflow
		panic(outOfRange)
	}
	return moved
}

func (s span) check(v []uint64) {
	if s.from < 0 || s.to > len(v) {
		panic(outOfRange)
	}
}

const outOfRange = "kernel: index out of range"
