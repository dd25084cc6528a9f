//go:build !purego

package kernel

import "unsafe"

// The kernels compute one strip: a few columns, all along a given length. This
// file cuts Dot and Combine into strips whose operands stay in cache.

const (
	// sharedRun is the length of a strip of Dot whose X serves other strips too.
	sharedRun = 128
	// streamRun is the length of a strip whose operands are read only once.
	streamRun = 512
	// streamAhead is how many words such a strip of Combine fetches ahead.
	streamAhead = 64
	// packedWords is the size of Combine's copy of X: most of a first-level cache.
	packedWords = 4096
	// maxPackedTerms bounds the runs in that copy, so that none is very short.
	maxPackedTerms = 128
)

// maxCols returns the most columns that a strip may have.
func (m *Modulus) maxCols() int {
	if m.engine == engineIFMA {
		return 6
	}
	return 2
}

// stripCols returns how many of the remaining columns the next strip takes.
func (m *Modulus) stripCols(remaining int) int {
	if remaining == 7 { // one column alone is slower
		return min(4, m.maxCols())
	}
	return min(remaining, m.maxCols())
}

// streamTerms returns how many terms to sum at a time where memory is the limit.
// Hardware prefetching follows only a few streams, but each group of terms
// costs a reduction, which is dear in doubles.
func (m *Modulus) streamTerms(withIFMA int) int {
	if m.engine == engineIFMA {
		return withIFMA
	}
	return 8
}

func (m *Modulus) dotVector(d *Dot) bool {
	switch {
	case m.engine == engineGo || d.Crossed && !m.CrossingPays():
		return false
	case m.engine != engineIFMA && len(d.XAt) == 1:
		m.dotOneTerm(d)
		return true
	}
	group, run := len(d.XAt), sharedRun
	if d.Cols == 1 && !d.Crossed {
		group, run = m.streamTerms(2), streamRun
	}
	for j := 0; j < d.Len; j += run {
		for c := 0; c < d.Cols; c += m.stripCols(d.Cols - c) {
			for k := 0; k < len(d.XAt); k += group {
				m.dotStrip(d, j, c, k, shape{min(group, len(d.XAt)-k), m.stripCols(d.Cols - c), min(run, d.Len-j)})
			}
		}
	}
	return true
}

// dotStrip does the part of d that starts at point j, column c and term k.
func (m *Modulus) dotStrip(d *Dot, j, c, k int, s shape) {
	out, x, xAt, yAt := &d.Out[c*d.OutCol+j], &d.X[j], &d.XAt[k], &d.YAt[k]
	y, yStart := &d.Y[0], c*d.YCol+j // yStart is negative if YAt makes up for it
	accumulate := d.Accumulate || k > 0
	switch {
	case d.Crossed && m.engine == engineIFMA:
		crossIFMA(s.terms, out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, s.terms/2, s.cols, s.length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
	case d.Crossed:
		crossAVX2(s.terms, out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, s.terms/2, s.cols, s.length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
	case m.engine == engineIFMA:
		dotIFMA(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, s.terms, s.cols, s.length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
	case m.engine == engineAVX512:
		dotAVX512(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, s.terms, s.cols, s.length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
	default:
		dotAVX2(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, s.terms, s.cols, s.length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
	}
}

// dotOneTerm multiplies element by element, which in doubles is quicker than
// to reduce a sum of one product.
func (m *Modulus) dotOneTerm(d *Dot) {
	var scaled, product [sharedRun]uint64
	for j := 0; j < d.Len; j += sharedRun {
		n := min(sharedRun, d.Len-j)
		for c := range d.Cols {
			m.MulScalar(scaled[:n], d.Y[d.YAt[0]+c*d.YCol+j:], m.unshift)
			for r := range 2 {
				out, x := d.Out[r*d.OutPair+c*d.OutCol+j:][:n], d.X[d.XAt[0]+r*d.XPair+j:]
				if d.Accumulate {
					m.MulVec(product[:n], x, scaled[:])
					m.Add(out, out, product[:])
				} else {
					m.MulVec(out, x, scaled[:])
				}
			}
		}
	}
}

// combineVector returns how many points it did: all but an odd group of eight.
func (m *Modulus) combineVector(c *Combine) int {
	if m.engine == engineGo {
		return 0
	}
	n, group := c.Len&^15, m.streamTerms(8)
	if c.Cols > m.maxCols() {
		m.combinePacked(c, n)
		return n
	}
	for j := 0; j < n; j += streamRun {
		length := min(streamRun, n-j)
		for k := 0; k < len(c.XAt); k += group {
			xAt := c.XAt[k:min(k+group, len(c.XAt))]
			m.combineBlock(c, j, k, length, &c.X[j], xAt, lookahead{xAt, j + streamAhead})
		}
	}
	return n
}

// A lookahead names the runs of X to fetch while a block is computed. They may
// reach past the end of X, which a prefetch is free to do.
type lookahead struct {
	xAt   []int
	start int
}

// combinePacked copies each block of X to one buffer before it uses it. In
// place, the runs often lie a power of two apart and would evict each other.
func (m *Modulus) combinePacked(c *Combine, n int) {
	var (
		buffer  [packedWords + 7]uint64
		offsets [maxPackedTerms]int
	)
	// Few columns wait for memory and want long runs; many want few reductions.
	terms := len(c.XAt)
	group := divideUp(terms, divideUp(terms, min(max(2*c.Cols, 32), maxPackedTerms)))
	packed, run := align(buffer[:]), packedWords/group&^15
	for k := range group {
		offsets[k] = k * run
	}
	for j := 0; j < n; j += run {
		length := min(run, n-j)
		for k := 0; k < terms; k += group {
			xAt := c.XAt[k:min(k+group, terms)]
			for i, at := range xAt {
				copy(packed[i*run:], c.X[at+j:][:length])
			}
			next := lookahead{c.XAt, j + run}
			if k+group < terms {
				next = lookahead{c.XAt[min(k+group, terms-group):], j}
			}
			m.combineBlock(c, j, k, length, &packed[0], offsets[:len(xAt)], next)
		}
	}
}

// combineBlock sums len(xAt) terms, from term k on, over length points from
// point j on, for every column.
func (m *Modulus) combineBlock(c *Combine, j, k, length int, x *uint64, xAt []int, next lookahead) {
	terms, yCol, accumulate := len(xAt), len(c.XAt), c.Accumulate || k > 0
	aheadAt, ahead := &next.xAt[:terms][0], uintptr(unsafe.Pointer(&c.X[0]))+8*uintptr(next.start)
	// Each tile fetches one place in every run, step bytes after the one before.
	tiles := length / 16
	if m.engine == engineAVX2 {
		tiles *= 2
	}
	step := divideUp(8*length, tiles*divideUp(c.Cols, m.maxCols()))
	for col := 0; col < c.Cols; {
		cols := m.stripCols(c.Cols - col)
		out, y := &c.Out[col*c.OutCol+j], &c.Scalars[col*yCol+k]
		switch m.engine {
		case engineIFMA:
			combineIFMA(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, yCol, accumulate, m.Q, &m.sumConstants)
		case engineAVX512:
			combineAVX512(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, yCol, accumulate, m.Q, &m.sumConstants)
		default:
			combineAVX2(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, yCol, accumulate, m.Q, &m.sumConstants)
		}
		col += cols
		ahead += uintptr(step * tiles)
	}
}

func divideUp(a, b int) int { return (a + b - 1) / b }
