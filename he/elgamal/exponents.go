package elgamal

import (
	"crypto/rand"
	"math"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/he/internal/bands"
)

// exponents implements he.Exponents. A multiplication by the secret key is most
// of a sum's cost, so a sum stays sealed until it is looked at. Peeling looks at
// few of them, and the rest are shown to be zero together.
type exponents[P any] struct {
	*searcher[P]
	opener *openerOf[P] // needed only where some are sealed
	// An open element is its second point, and its first is the identity. All are
	// in the subgroup of prime order.
	pairs  [][2]P
	sealed []bool
	zero   P
	// sent counts the elements that came in the digest. A later one that has been
	// added to others is scratch space, which need not end as zero.
	sent    int
	scratch map[int]bool

	// testBits is the length of the coefficients in openIfAllZero.
	testBits int
	// opened counts the multiplications by the key, and a test waits for nextTest.
	opened, nextTest int
	// witness is where an open element that is not zero was last seen.
	witness int
}

const (
	// spareTestBits go beyond a sketch's FailureBits. The wait for a test doubles,
	// so there are fewer than 2^testCountBits.
	spareTestBits = 29
	testCountBits = 5
	// leastTested sealed elements are worth a test, after leastOpened were zero.
	leastTested, leastOpened = 32, 8
)

// testBits returns the length of openIfAllZero's coefficients, which stay below the
// order of every group.
func testBits(failureBits int) int { return min(max(failureBits+spareTestBits, 64), 240) }

func (e *exponents[P]) Grow(count int) {
	e.pairs = append(e.pairs, slices.Repeat([][2]P{{e.zero, e.zero}}, count)...)
	e.sealed = append(e.sealed, make([]bool, count)...)
}

func (e *exponents[P]) Add(dst, src int) { e.combine(e.add, dst, src) }

func (e *exponents[P]) Sub(dst, src int) { e.combine(e.sub, dst, src) }

func (e *exponents[P]) combine(op func(dst, a, b *P), dst, src int) {
	to, from := &e.pairs[dst], &e.pairs[src]
	if op(&to[1], &to[1], &from[1]); e.sealed[src] {
		op(&to[0], &to[0], &from[0])
		e.sealed[dst] = true
		if src >= e.sent {
			e.scratch[src] = true
		}
	}
}

// at returns element i, opened.
func (e *exponents[P]) at(i int) *P {
	pair := &e.pairs[i]
	if e.sealed[i] {
		e.opener.unmask(&pair[1], pair)
		e.setOpen(i, pair[1])
	}
	return &pair[1]
}

// over returns element i divided by k, and leaves it open.
func (e *exponents[P]) over(i int, k uint64) (quotient P) {
	if d, ok := e.curve.(divider[P]); ok && e.sealed[i] {
		d.unmaskOver(&quotient, e.opener.key.Get(), &e.pairs[i], k)
		e.setOpen(i, mulVarTime(e.curve, k, &quotient))
	} else {
		e.divVarTime(&quotient, k, e.at(i))
	}
	return quotient
}

func (e *exponents[P]) setOpen(i int, value P) {
	e.pairs[i], e.sealed[i] = [2]P{e.zero, value}, false
	e.opened++
}

func (e *exponents[P]) IsZero(i int) bool {
	if e.sealed[i] && e.opened >= e.nextTest && e.openAreZero() {
		e.nextTest = 2 * e.opened
		e.openIfAllZero()
	}
	return e.equal(e.at(i), &e.zero)
}

func (e *exponents[P]) openAreZero() bool {
	for range e.pairs {
		if !e.sealed[e.witness] && !e.equal(&e.pairs[e.witness][1], &e.zero) {
			return false
		}
		e.witness = (e.witness + 1) % len(e.pairs)
	}
	return true
}

// openIfAllZero opens one sum of the sealed elements, with random coefficients.
// If some element is not zero, that sum is with probability at most 2^−testBits.
func (e *exponents[P]) openIfAllZero() {
	var sealed []int
	for i := range e.pairs {
		if e.sealed[i] && !e.scratch[i] {
			sealed = append(sealed, i)
		}
	}
	// Their plain sum is far cheaper, and is seldom zero unless they all are.
	if len(sealed) < leastTested || !e.opensToZero(sealed, slices.Repeat([]byte{1}, len(sealed)), 1) {
		return
	}
	width := min(bits.Len(uint(len(sealed)))-3, 8)
	digits := make([]byte, (e.testBits+width-1)/width*len(sealed))
	rand.Read(digits)
	if e.opensToZero(sealed, digits, width) {
		for _, i := range sealed {
			e.pairs[i], e.sealed[i] = [2]P{e.zero, e.zero}, false
		}
	}
}

// opensToZero opens a sum of elements, by Pippenger's buckets. digits has the
// coefficients by digit and then element, in the low width bits of each byte.
func (e *exponents[P]) opensToZero(elements []int, digits []byte, width int) bool {
	total := [2]P{e.zero, e.zero}
	buckets, term := make(bands.Sums[P], 1<<width), bands.Sums[P]{{Started: true}}
	add := e.add
	for half := range total {
		for row := range slices.Chunk(digits, len(elements)) {
			clear(buckets)
			for i, digit := range row {
				if bucket := int(digit) % len(buckets); bucket > 0 {
					term[0].Value = e.pairs[elements[i]][half]
					buckets[bucket:].Add(add, term)
				}
			}
			for range width {
				e.double(&total[half], &total[half])
			}
			for bucket := len(buckets) - 1; bucket > 0; bucket-- {
				if buckets[bucket].Started {
					add(&total[half], &total[half], &buckets[bucket].Value)
					buckets[bucket-1:].Add(add, buckets[bucket:][:1])
				}
			}
		}
	}
	e.opener.unmask(&total[1], &total)
	return e.equal(&total[1], &e.zero)
}

// directRange is how far a search goes in less time than a division takes.
const directRange = 1 << 20

func (e *exponents[P]) Log(i int, factor, limit uint64) (uint64, bool) {
	switch {
	case factor == 0:
		return 0, e.IsZero(i)
	case factor == 1 || limit <= directRange/factor:
		product, ok := e.log(e.at(i), factor*limit)
		return product / factor, ok && product%factor == 0
	}
	return e.log(new(e.over(i, factor)), limit)
}

func (e *exponents[P]) Ratio(i, j int, limit uint64) (uint64, bool) {
	if e.IsZero(j) {
		return 0, e.IsZero(i)
	}
	logs := newLogTable(e.curve, *e.at(j))
	logs.grow(int(min(math.Sqrt(float64(limit)/2)+1, mostBabySteps)))
	return logs.find(e.at(i), limit)
}

func (e *exponents[P]) IsMultiple(i, j int, x uint64) bool {
	product := mulVarTime(e.curve, x, e.at(j))
	return e.equal(&product, e.at(i))
}
