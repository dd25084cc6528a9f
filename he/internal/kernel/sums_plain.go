package kernel

import "math/bits"

// A wide is an unreduced sum of products, modulo 2^128.
type wide struct{ lo, hi uint64 }

func (s wide) plus(x, y uint64) wide {
	hi, lo := bits.Mul64(x, y)
	lo, carry := bits.Add64(lo, s.lo, 0)
	hi, _ = bits.Add64(hi, s.hi, carry)
	return wide{lo, hi}
}

func (s wide) minus(t wide) wide {
	lo, borrow := bits.Sub64(s.lo, t.lo, 0)
	hi, _ := bits.Sub64(s.hi, t.hi, borrow)
	return wide{lo, hi}
}

// plainRun is how many points the plain Go path sums at a time.
const plainRun = 128

func (m *Modulus) dotPlain(d *Dot) {
	if len(d.XAt) == 1 {
		for c := range d.Cols {
			for r := range 2 {
				m.shiftedProducts(d.Out[r*d.OutPair+c*d.OutCol:][:d.Len], d.X[d.XAt[0]+r*d.XPair:], d.Y[d.YAt[0]+c*d.YCol:], d.Accumulate)
			}
		}
		return
	}
	var buffer [plainRun]wide
	for j := 0; j < d.Len; j += plainRun {
		sums := buffer[:min(plainRun, d.Len-j)]
		for c := range d.Cols {
			for r := range 2 {
				x, y := r*d.XPair+j, c*d.YCol+j
				xAt, yAt := d.XAt, d.YAt
				for ; d.Crossed && len(xAt) > 0; xAt, yAt = xAt[2:], yAt[2:] {
					addCrossed(sums, d.X[x+xAt[0]:], d.X[x+xAt[1]:], d.Y[y+yAt[0]:], d.Y[y+yAt[1]:])
				}
				for ; len(xAt) >= 4; xAt, yAt = xAt[4:], yAt[4:] {
					addProducts4(sums, d.X[x+xAt[0]:], d.X[x+xAt[1]:], d.X[x+xAt[2]:], d.X[x+xAt[3]:],
						d.Y[y+yAt[0]:], d.Y[y+yAt[1]:], d.Y[y+yAt[2]:], d.Y[y+yAt[3]:])
				}
				for k := range xAt {
					addProducts(sums, d.X[x+xAt[k]:], d.Y[y+yAt[k]:])
				}
				m.drain(d.Out[r*d.OutPair+c*d.OutCol+j:], sums, d.Accumulate)
			}
		}
	}
}

func addProducts(sums []wide, x, y []uint64) {
	x, y = x[:len(sums)], y[:len(sums)]
	for i := range sums {
		sums[i] = sums[i].plus(x[i], y[i])
	}
}

func addCrossed(sums []wide, x0, x1, y0, y1 []uint64) {
	for i := range sums {
		sums[i] = sums[i].plus(x0[i]+y1[i], x1[i]+y0[i])
	}
}

func addProducts4(sums []wide, x0, x1, x2, x3, y0, y1, y2, y3 []uint64) {
	n := len(sums)
	x0, x1, x2, x3, y0, y1, y2, y3 = x0[:n], x1[:n], x2[:n], x3[:n], y0[:n], y1[:n], y2[:n], y3[:n]
	for i := range sums {
		sums[i] = sums[i].plus(x0[i], y0[i]).plus(x1[i], y1[i]).plus(x2[i], y2[i]).plus(x3[i], y3[i])
	}
}

// shiftedProducts is one row of a Dot with one term. That leaves Montgomery's
// method so little that a fold finishes it.
func (m *Modulus) shiftedProducts(out, x, y []uint64, accumulate bool) {
	x, y = x[:len(out)], y[:len(out)]
	q, inverse := m.Q, m.inverse
	for i := range out {
		hi, lo := bits.Mul64(x[i]<<(64-DotShift), y[i])
		borrow, _ := bits.Mul64(lo*inverse, q)
		product := fold(hi+q-borrow, q)
		if accumulate {
			product = fold(product+out[i], q)
		}
		out[i] = product
	}
}

// combinePlain computes c from point start on. It halves the multiplications by
// Winograd's identity x₀s₀ + x₁s₁ = (x₀ + s₁)(x₁ + s₀) − x₀x₁ − s₀s₁, in which
// x₀x₁ serves every column and s₀s₁ every point.
func (m *Modulus) combinePlain(c *Combine, start int) {
	var buffer, excess [plainRun]wide
	paired := len(c.XAt) &^ 3
	for j := start; j < c.Len; j += plainRun {
		sums := buffer[:min(plainRun, c.Len-j)]
		x := func(k int) []uint64 { return c.X[c.XAt[k]+j:] }
		clear(excess[:])
		for k := 0; k < paired; k += 2 {
			addProducts(excess[:len(sums)], x(k), x(k+1))
		}
		for col := range c.Cols {
			scalars := c.Scalars[col*len(c.XAt):]
			var scalarExcess wide
			for k := 0; k < paired; k += 2 {
				scalarExcess = scalarExcess.plus(scalars[k], scalars[k+1])
			}
			for i := range sums {
				sums[i] = wide{}.minus(scalarExcess).minus(excess[i])
			}
			for k := 0; k < paired; k += 4 {
				addPairs(sums, x(k), x(k+1), x(k+2), x(k+3), (*[4]uint64)(scalars[k:]))
			}
			for k := paired; k < len(c.XAt); k++ {
				addMultiples(sums, x(k), scalars[k])
			}
			m.drain(c.Out[col*c.OutCol+j:], sums, c.Accumulate)
		}
	}
}

func addMultiples(sums []wide, x []uint64, scalar uint64) {
	x = x[:len(sums)]
	for i := range sums {
		sums[i] = sums[i].plus(x[i], scalar)
	}
}

// addPairs is quicker with the registers to itself.
//
//go:noinline
func addPairs(sums []wide, x0, x1, x2, x3 []uint64, s *[4]uint64) {
	n := len(sums)
	x0, x1, x2, x3 = x0[:n], x1[:n], x2[:n], x3[:n]
	for i := range sums {
		sums[i] = sums[i].plus(x0[i]+s[1], x1[i]+s[0]).plus(x2[i]+s[3], x3[i]+s[2])
	}
}

// drain divides the sums by 2^DotShift, by Montgomery's method, puts them in
// out or adds them to it, and clears them.
func (m *Modulus) drain(out []uint64, sums []wide, accumulate bool) {
	out = out[:len(sums)]
	q, inverse, reciprocal := m.Q, m.inverse<<(64-DotShift), m.reciprocal
	for i, s := range sums {
		borrow, _ := bits.Mul64(s.lo*inverse, q)
		sum := s.hi<<(64-DotShift) + s.lo>>DotShift + q - borrow
		if accumulate {
			sum += out[i]
		}
		out[i], sums[i] = reduce(sum, q, reciprocal), wide{}
	}
}
