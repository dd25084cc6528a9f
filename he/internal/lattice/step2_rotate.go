package lattice

import (
	"iter"

	"github.com/winnow/winnow/he/internal/kernel"
)

// A rotator applies automorphisms to a ciphertext of the user's ring, by key
// switches with one digit for each working prime and one special prime.
type rotator struct {
	job   *job
	basis []limb // the working primes, then the special one
	// current is the ciphertext, by half and limb, in the NTT domain.
	current  polys
	digits   polys // by term, then limb of basis
	product  polys // by half, then limb of basis
	terms    []int
	inverses []uint64 // of the special prime
}

func (j *job) newRotator() *rotator {
	limbs := len(j.working)
	r := &rotator{
		job: j, basis: j.rotationBasis(limbs), current: j.arena.polys(2*limbs, j.n),
		digits: j.arena.polys(limbs*(limbs+1), j.n), product: j.arena.polys(2*(limbs+1), j.n),
	}
	r.terms = r.digits.offsets(limbs, limbs+1)
	for _, l := range j.working {
		r.inverses = append(r.inverses, l.Inv(l.Reduce(ownPrimes[specialPrime])))
	}
	return r
}

// newRotators returns one for each worker.
func (j *job) newRotators() (all []*rotator) {
	for range j.workers {
		all = append(all, j.newRotator())
	}
	return all
}

// chain yields a block, flipped or not, after 0, 1, … steps.
func (r *rotator) chain(w *worker, block int, flipped bool, length int) iter.Seq2[int, polys] {
	return func(yield func(int, polys) bool) {
		j := r.job
		for step := 0; step < length && j.ctx.Err() == nil; step++ {
			if step > 0 {
				r.apply(w, &j.keys.rotation()[stepKey])
			} else {
				for i := range 2 * len(j.working) {
					j.working[i%len(j.working)].ntt.Forward(r.current.at(i), j.input(block, 0).at(i))
				}
				if flipped {
					r.apply(w, &j.keys.rotation()[flipKey])
				}
			}
			if !yield(step, r.current) {
				return
			}
		}
	}
}

func (r *rotator) apply(w *worker, key *automorphismKey) {
	wide := len(r.basis)
	limbs, special, scratch := wide-1, r.basis[wide-1], w.big.at(0)
	for i, from := range r.basis[:limbs] {
		digit := r.digits.from(i * wide)
		key.permutation.Apply(digit.at(i), r.current.at(limbs+i))
		from.ntt.Inverse(scratch, digit.at(i), 1)
		for k, l := range r.basis {
			if k != i {
				l.Lift(digit.at(k), scratch, from.Q)
				l.ntt.Forward(digit.at(k), digit.at(k))
			}
		}
	}
	for k, l := range r.basis {
		keyLimb := k
		if k == limbs {
			keyLimb = key.limbs - 1
		}
		key.multiply(l, keyLimb, kernel.Dot{Out: r.product.from(k).data, OutPair: wide * r.product.pitch, Y: r.digits.from(k).data, YAt: r.terms, Cols: 1})
	}
	// Divide by the special prime, rounding.
	for half := range 2 {
		product := r.product.from(half * wide)
		remainder := product.at(limbs)
		special.ntt.Inverse(remainder, remainder, 1)
		for i, l := range r.basis[:limbs] {
			l.Lift(scratch, remainder, special.Q)
			l.ntt.Forward(scratch, scratch)
			l.Sub(scratch, product.at(i), scratch)
			if out := r.current.at(half*limbs + i); half == 1 {
				l.MulScalar(out, scratch, r.inverses[i])
			} else {
				l.MulScalar(scratch, scratch, r.inverses[i])
				key.permutation.Apply(product.at(i), out)
				l.Add(out, product.at(i), scratch)
			}
		}
	}
}
