package lattice

// The last group of a part may have fewer cells than its fold. Its accumulators
// are polynomials that vanish at a root for each cell that is missing, so their
// top coefficients follow from the others, and a compact digest leaves them out.

// padding returns how many cells the last group lacks.
func (p *partLayout) padding() int { return p.groups*p.fold - p.cells }

// isSent reports whether a compact digest has message k of an accumulator.
func (p *partLayout) isSent(group, k int) bool {
	return group < p.groups-1 || k >= p.fold || reverse(k, p.fold) < p.fold-p.padding()
}

func (l *layout) sentCount() int {
	count := l.total
	for _, p := range l.parts {
		count -= p.words * p.padding()
	}
	return count
}

// sent lists the messages of a compact digest, part by part.
func (l *layout) sent() []int32 {
	list := make([]int32, 0, l.sentCount())
	for _, p := range l.parts {
		for word := range p.words {
			for group := range p.groups {
				for k := range p.width {
					if p.isSent(group, k) {
						list = append(list, int32(p.start(group, word)+k))
					}
				}
			}
		}
	}
	return list
}

// restorePadding computes the messages of a part that were not sent, and clears
// their noise.
func (e *Engine) restorePadding(messages []uint64, noise []float64, p *partLayout) {
	if p.padding() == 0 {
		return
	}
	l, known := e.plain, p.fold-p.padding()
	// The product of 1 − X/root over the missing cells divides each accumulator.
	divisor, root := []uint64{1}, l.Inv(l.Pow(e.Plaintext.Psi, uint64(e.Slots/p.fold)))
	for cell := known; cell < p.fold; cell++ {
		factor := l.neg(l.Pow(root, uint64(2*reverse(cell, p.fold)+1)))
		divisor = append(divisor, 0)
		for i := len(divisor) - 1; i > 0; i-- {
			divisor[i] = l.plus(divisor[i], l.Mul(factor, divisor[i-1]))
		}
	}
	// Dividing from the low end, for all words at once, leaves minus the top.
	rest, product := newPolys(p.fold, p.words), make([]uint64, p.words)
	at := func(coefficient, word int) int { return p.start(p.groups-1, word) + reverse(coefficient, p.fold) }
	for i := range known {
		for word, v := range rest.at(i) {
			rest.at(i)[word] = l.plus(v, messages[at(i, word)])
		}
		for k, coefficient := range divisor[1:] {
			l.MulScalar(product, rest.at(i), coefficient)
			l.Sub(rest.at(i+1+k), rest.at(i+1+k), product)
		}
	}
	for i := known; i < p.fold; i++ {
		for word, v := range rest.at(i) {
			messages[at(i, word)], noise[at(i, word)] = l.neg(v), 0
		}
	}
}
