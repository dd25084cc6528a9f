package lattice

import "slices"

// A digestRing is the small ring that digests live in, and how its key switches
// split a residue: into digits of width bits, above drop bits that are rounded
// away. There is no special prime, which leaves the whole of a secure modulus
// to the ciphertext: 50 bits at degree 2048, and 100 at 4096.
type digestRing struct {
	logN, n             int
	limbs               int
	digits, width, drop int
	// roomy leaves room for a flood above the noise.
	roomy bool
	// others counts the parties beyond one, each with its own secrets and errors.
	others int
}

func (r digestRing) errorVariance() float64 { return float64(1+r.others) * keyErrorVariance }

func (r digestRing) secretVariance() float64 { return float64(1+r.others) * digestSecretVariance }

func newDigestRing(plainBits, logN int) digestRing {
	var r digestRing
	switch {
	case plainBits <= 18:
		r = digestRing{logN: 11, limbs: 1, digits: 4, width: 10}
	case plainBits <= 21:
		r = digestRing{logN: 11, limbs: 1, digits: 5, width: 8}
	case plainBits <= 50:
		r = digestRing{logN: 12, limbs: 2, digits: 2, width: 25}
	default:
		r = digestRing{logN: 12, limbs: 2, digits: 3, width: 17}
	}
	r.logN = min(r.logN, logN)
	r.n, r.drop = 1<<r.logN, max(0, primeBits-r.digits*r.width)
	return r
}

// forSpread returns how the ring switch splits a residue under a secret. What it
// rounds away is multiplied by the secret, so a wide one gets another digit.
func (r digestRing) forSpread(s spread) digestRing {
	if s > 0 && r.drop >= r.width {
		r.digits, r.drop = r.digits+1, r.drop-r.width
	}
	return r
}

func (r digestRing) basis() []limb { return ownBasis(firstDigestPrime, r.limbs, r.logN) }

// terms is the number of digits of a whole polynomial.
func (r digestRing) terms() int { return r.limbs * r.digits }

func (r digestRing) shift(digit int) int { return r.drop + digit*r.width }

// A decomposer splits polynomials into balanced digits. Unbalanced ones would
// give every key switch the same error, which adds up over shards.
type decomposer struct {
	digestRing
	primes  []limb
	halves  [][]uint64 // for each limb, (q − 1)/2 in every coefficient, plus any dither
	offsets []uint64
}

func newDecomposer(r digestRing) *decomposer {
	d := &decomposer{digestRing: r, primes: r.basis()}
	offset := uint64(1) << r.drop / 2
	for digit := range r.digits {
		offset += 1 << (r.shift(digit) + r.width - 1)
	}
	for _, l := range d.primes {
		d.halves = append(d.halves, slices.Repeat([]uint64{l.Q / 2}, r.n))
		d.offsets = append(d.offsets, offset-l.Q/2)
	}
	return d
}

// split writes the NTTs of the digits of limb i of a polynomial to dst, by term
// and then limb. It adds d.halves to the coefficients.
func (d *decomposer) split(dst polys, i int, coefficients []uint64) {
	d.primes[i].Add(coefficients, coefficients, d.halves[i])
	for digit := range d.digits {
		for j, l := range d.primes {
			out := dst.at((i*d.digits+digit)*d.limbs + j)
			l.Digit(out, coefficients, d.offsets[i], d.shift(digit), d.width)
			l.ntt.Forward(out, out)
		}
	}
}
