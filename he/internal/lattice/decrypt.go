package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/kernel"
)

// Decrypt implements he.Client.
func (s *Secret) Decrypt(sketch *he.Sketch, final []byte) (*he.Sums, error) {
	e := s.engine
	l, err := e.layoutOf(sketch)
	if err != nil {
		return nil, err
	}
	encrypted, err := e.decodeFinal(l, final)
	if err != nil {
		return nil, err
	}
	messages, noise := e.roundToPlaintext(encrypted.basis, s.phases(encrypted))
	result := &he.Sums{}
	for i, p := range l.parts {
		result.Parts = append(result.Parts, e.readPart(messages, &p, sketch.Parts[i].Cells()))
		result.Noisy = result.Noisy || isNoisy(noise, &p)
	}
	return result, nil
}

// phases returns c0 + c1·s at the wanted coefficients, overwriting encrypted.
func (s *Secret) phases(encrypted *sums) polys {
	n := s.engine.digest.n
	for i, l := range encrypted.basis {
		c0 := encrypted.c0.at(i)
		for first := 0; first < len(c0); first += n {
			product := encrypted.c1.at(i)[first:][:n]
			l.ntt.Forward(product, product)
			l.MulVec(product, product, s.digest.at(i))
			l.ntt.Inverse(product, product, 1)
			for k := range min(n, len(c0)-first) {
				c0[first+k] = l.plus(c0[first+k], product[reverse(k, n)])
			}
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
const noisyAbove, outlierAbove = 0.19, 0.7

// isNoisy judges each word apart, since their weights scale noise differently.
func isNoisy(noise []float64, p *partLayout) bool {
	noise = noise[p.base:][:p.accumulators()*p.width]
	if max(slices.Max(noise), -slices.Min(noise)) > outlierAbove {
		return true
	}
	size := max(minCoefficients, p.groups*p.width)
	for first := 0; first < len(noise); first += size {
		var squares float64
		for _, v := range noise[min(first, len(noise)-size):][:size] {
			squares += v * v
		}
		if squares > noisyAbove*noisyAbove*float64(size) {
			return true
		}
	}
	return false
}

// readPart returns a part's sums as he.Sums orders them.
func (e *Engine) readPart(messages []uint64, p *partLayout, cells int) []uint64 {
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
	out, values := make([]uint64, cells*p.words*record), make([]uint64, degree)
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
				for i, v := range values[:min(p.fold, cells-group*p.fold)] {
					out[at+i*p.words] = e.plain.Mul(v, spacing)
				}
			}
		}
	}
	return out
}
