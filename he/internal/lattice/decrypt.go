package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
)

// Decrypt implements he.Client.
func (s *Secret) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	if serving, _ := s.engine.serving(sketch, nil); serving != s.engine {
		s = s.private()
	}
	e := s.engine
	l, err := e.layoutOf(sketch)
	if err != nil {
		return nil, err
	}
	encrypted, err := e.decodeFinal(l, final)
	if err != nil {
		return nil, err
	}
	s.phases(encrypted)
	return e.readSums(l, encrypted), nil
}

// readSums takes sums whose c0 has become their phases.
func (e *Engine) readSums(l *layout, encrypted *sums) *he.Sums {
	messages, noise := e.roundToPlaintext(encrypted.basis, encrypted.c0)
	result := &he.Sums{}
	var rounding float64
	if encrypted.shared {
		rounding = float64(e.plain.Q) / float64(l.compact.c0.modulus)
	}
	for _, p := range l.parts {
		if encrypted.shared {
			e.restorePadding(messages, noise, &p)
		}
		result.Parts = append(result.Parts, e.readPart(messages, &p))
		result.Noisy = result.Noisy || isNoisy(noise, &p, rounding)
	}
	return result
}

// phases returns c0 + c1·s at the wanted coefficients, overwriting encrypted.
func (s *Secret) phases(encrypted *sums) polys {
	n, secrets := s.engine.digest.n, []polys{s.digest}
	if encrypted.shared {
		secrets = s.outputs()
	}
	product := make([]uint64, n)
	for i, l := range encrypted.basis {
		for output := range ceilDiv(encrypted.c0.n, n) {
			mask := encrypted.c1.at(i)[output/len(secrets)*n:][:n]
			if output%len(secrets) == 0 {
				l.ntt.Forward(mask, mask)
			}
			l.MulVec(product, mask, secrets[output%len(secrets)].at(i))
			encrypted.addBody(i, output, product)
		}
	}
	return encrypted.c0
}

// roundToPlaintext returns the message in each phase, and its noise in half-steps.
func (e *Engine) roundToPlaintext(basis []limb, phases polys) (messages []uint64, noise []float64) {
	p := e.plain
	r := newRounder(basis, func(l limb) uint64 { return l.Reduce(p.Q) })
	var weights []uint64
	for _, l := range basis {
		weights = append(weights, p.neg(p.Inv(p.Reduce(l.Q))))
	}
	// A multiple of p that makes any remainder positive.
	bias := (1<<primeBits/p.Q + 1) * p.Q
	messages, noise = make([]uint64, phases.n), make([]float64, phases.n)
	for k := range messages {
		carry, fraction := r.split(phases, k)
		m := p.Reduce(bias + uint64(carry))
		for i, remainder := range r.remainder {
			m = p.plus(m, p.Mul(p.Reduce(bias+uint64(remainder)), weights[i]))
		}
		messages[k], noise[k] = m, 2*fraction
	}
	return messages, noise
}

// Sound sums stay well under this root mean square, in half-steps, and no one of
// them comes near the outlier. Spent ones are uniform from −1 to 1.
const noisyAbove, outlierAbove, roundingMargin = 0.19, 0.7, 1.6

// isNoisy judges each word apart, since their weights scale noise differently. A
// compact form adds up to rounding, uniformly.
func isNoisy(noise []float64, p *partLayout, rounding float64) bool {
	noise = noise[p.base:][:p.accumulators()*p.width]
	if max(slices.Max(noise), -slices.Min(noise)) > rounding+outlierAbove*(1-rounding) {
		return true
	}
	size := max(minCoefficients, p.groups*p.width)
	for first := 0; first < len(noise) && size <= len(noise); first += size {
		var squares float64
		for _, v := range noise[min(first, len(noise)-size):][:size] {
			squares += v * v
		}
		if squares > (noisyAbove*noisyAbove+roundingMargin*rounding*rounding/3)*float64(size) {
			return true
		}
	}
	return false
}

// readPart returns a part's sums as he.Sums orders them.
func (e *Engine) readPart(messages []uint64, p *partLayout) []uint64 {
	// An accumulator holds a polynomial of this many coefficients.
	degree, record := p.fold, 1
	if p.method == records {
		degree, record = e.Slots, e.Slots
	}
	spacing := uint64(e.Slots / degree)
	ntt := e.plain.ntt
	if spacing > 1 {
		ntt = kernel.NewNTT(e.plain.Modulus, log2(degree), e.plain.Pow(e.Plaintext.Psi, spacing))
	}
	out, values := make([]uint64, p.cells*p.words*record), make([]uint64, degree)
	classes := e.classesOf(p)
	for word := range p.words {
		for group := range p.groups {
			for k, m := range messages[p.start(group, word):][:degree] {
				values[reverse(k, degree)] = m
			}
			if e.Packing != RecordInCoefficients {
				ntt.Forward(values, values)
			}
			switch at := (group*p.fold*p.words + word) * record; e.Packing {
			case RecordInCoefficients:
				copy(out[at:], values)
			case RecordInSlots:
				for i, v := range values {
					out[at+int(e.slotAt[i])] = v
				}
			default: // a class of slots sums to spacing times the polynomial's value
				for i, class := range classes[:min(p.fold, p.cells-group*p.fold)] {
					out[at+i*p.words] = e.plain.Mul(values[class], spacing)
				}
			}
		}
	}
	return out
}

// classesOf returns the class of slots that holds each cell of a group.
func (e *Engine) classesOf(p *partLayout) []int {
	classes, stripes := make([]int, p.fold), he.Stripes{Width: p.fold}
	for cell := range classes {
		if classes[cell] = cell; p.method.shifts() || p.method == lanewise {
			classes[cell] = int(e.positions[stripes.Entry(0, cell, e.Slots)]) / (e.Slots / p.fold)
		}
	}
	return classes
}
