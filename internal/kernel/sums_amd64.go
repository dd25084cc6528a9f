//go:build !purego

package kernel

import "unsafe"

// The kernels compute one strip: a few columns, all along a given length.

var (
	streamTerms = 8
	streamRun   = 512
	dotRun      = 128
	manyCols    = 12
	manyTerms   = 256
	fewTerms    = 16
	directCols  = 6
	directRun   = 512
)

const packedWords = 4096

// stripCols returns how many of the remaining columns the next strip takes.
func (m *Modulus) stripCols(remaining int) int {
	switch {
	case m.engine != engineIFMA:
		return min(remaining, 2)
	case remaining == 7: // one column alone is slower
		return 4
	default:
		return min(remaining, 6)
	}
}

func (m *Modulus) dotVector(d *Dot) bool {
	if m.engine == engineGo {
		return false
	}
	terms, run := len(d.XAt), dotRun
	if d.Cols == 1 {
		terms, run = min(terms, streamTerms), streamRun
	}
	for j := 0; j < d.Len; j += run {
		length := min(run, d.Len-j)
		for c := 0; c < d.Cols; {
			cols := m.stripCols(d.Cols - c)
			out, x, y, yStart := &d.Out[c*d.OutCol+j], &d.X[j], &d.Y[0], c*d.YCol+j
			for k := 0; k < len(d.XAt); k += terms {
				xAt, yAt, terms, accumulate := &d.XAt[k], &d.YAt[k], min(terms, len(d.XAt)-k), d.Accumulate || k > 0
				switch m.engine {
				case engineIFMA:
					dotIFMA(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, terms, cols, length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
				case engineAVX512:
					dotAVX512(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, terms, cols, length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
				default:
					dotAVX2(out, x, y, xAt, yAt, d.OutPair, d.XPair, yStart, terms, cols, length, d.OutCol, d.YCol, accumulate, m.Q, &m.sumConstants)
				}
			}
			c += cols
		}
	}
	return true
}

// combineVector returns how many points it did: all but an odd group of eight.
func (m *Modulus) combineVector(c *Combine) int {
	if m.engine == engineGo {
		return 0
	}
	n := c.Len &^ 15
	if c.Cols > directCols {
		m.combinePacked(c, n)
		return n
	}
	for j := 0; j < n; j += directRun {
		for k := 0; k < len(c.XAt); k += streamTerms {
			xAt := c.XAt[k:min(k+streamTerms, len(c.XAt))]
			m.combineBlock(c, j, k, min(directRun, n-j), &c.X[j], xAt, lookahead{xAt, j + dist, min(directRun, n-j)})
		}
	}
	return n
}

var dist = 64

// A lookahead names the runs of X that are to be fetched meanwhile.
type lookahead struct {
	xAt           []int
	start, length int
}

// combinePacked copies each block of X to one buffer before it uses it. In
// place, the runs lie a power of two apart and would evict each other.
func (m *Modulus) combinePacked(c *Combine, n int) {
	var (
		buffer  [packedWords + 7]uint64
		offsets [256]int
	)
	packed := align(buffer[:])
	terms := min(len(c.XAt), manyTerms)
	if c.Cols <= manyCols {
		terms = min(terms, fewTerms)
	}
	run := packedWords / terms &^ 15
	for k := range terms {
		offsets[k] = k * run
	}
	for j := 0; j < n; j += run {
		length := min(run, n-j)
		for k := 0; k < len(c.XAt); k += terms {
			xAt := c.XAt[k:min(k+terms, len(c.XAt))]
			for i, at := range xAt {
				copy(packed[i*run:], c.X[at+j:][:length])
			}
			next := lookahead{c.XAt, j + run, length}
			if k+terms < len(c.XAt) {
				next = lookahead{c.XAt[min(k+terms, len(c.XAt)-terms):], j, length}
			}
			m.combineBlock(c, j, k, length, &packed[0], offsets[:len(xAt)], next)
		}
	}
}

// combineBlock adds len(xAt) terms, from term k on, to length points from point
// j on of every column.
func (m *Modulus) combineBlock(c *Combine, j, k, length int, x *uint64, xAt []int, next lookahead) {
	terms, accumulate := len(xAt), c.Accumulate || k > 0
	aheadAt, ahead := &next.xAt[:terms][0], uintptr(unsafe.Pointer(&c.X[0]))+8*uintptr(next.start)
	// Each tile fetches one place in every run. The steps spread those evenly.
	strips, tiles := (c.Cols-1)/m.stripCols(c.Cols)+1, length/16
	if m.engine == engineAVX2 {
		tiles *= 2
	}
	step := (8*next.length-1)/(strips*tiles) + 1
	for col := 0; col < c.Cols; {
		cols := m.stripCols(c.Cols - col)
		out, y := &c.Out[col*c.OutCol+j], &c.Scalars[col*len(c.XAt)+k]
		switch m.engine {
		case engineIFMA:
			combineIFMA(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, len(c.XAt), accumulate, m.Q, &m.sumConstants)
		case engineAVX512:
			combineAVX512(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, len(c.XAt), accumulate, m.Q, &m.sumConstants)
		default:
			combineAVX2(out, x, y, &xAt[0], aheadAt, ahead, step, terms, cols, length, c.OutCol, len(c.XAt), accumulate, m.Q, &m.sumConstants)
		}
		col += cols
		ahead += uintptr(step * tiles)
	}
}
