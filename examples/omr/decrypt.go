package main

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
)

// Decrypting clues is a matrix-vector product. Write a[k] and s[k] for the
// coefficients of X^k, k being any integer. Then for any m,
//
//	(a·s)[j] = Σ_{d<n} a[−(m+d)] · s[m+d+j].
//
// Slot m of the encrypted secret holds s[m], and clue m goes to slot m. So the
// sum is one of n clear diagonals, each times the secret rotated by d + j.
// With d = giant + baby, the secret is rotated only by baby + j, and Horner's
// rule rotates the sum by the giant steps. All j share the diagonals and the
// rotated secrets.

// rotateSecret takes the baby steps, which serve every block of clues.
func (d *detector) rotateSecret() error {
	d.rotated = make([]*rlwe.Ciphertext, d.rotatedSecrets())
	d.clock.begin(stepRotate, len(d.rotated)-chains)
	err := together(chains, func(chain int) (err error) {
		first := chain * d.chainLength()
		d.rotated[first] = d.key.secrets[chain].CopyNew()
		for k := first + 1; k < min(first+d.chainLength(), len(d.rotated)); k++ {
			if d.rotated[k], err = d.evaluators[chain].RotateColumnsNew(d.rotated[k-1], 1); err != nil {
				return err
			}
			d.clock.tick()
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, secret := range d.rotated {
		for _, poly := range secret.Value {
			d.bgv.RingQ().MForm(poly, poly)
		}
	}
	return nil
}

// decryptClues returns a ciphertext for each check j, whose slot m holds
// (a·s − b)[j] of clue m.
func (d *detector) decryptClues(clues []packed) ([]*rlwe.Ciphertext, error) {
	d.clock.begin(stepDecrypt, d.clue.dimension/d.babySteps)
	diagonals := make([]ring.Poly, d.babySteps)
	for i := range diagonals {
		diagonals[i] = d.bgv.RingT().NewPoly()
	}
	sums := make([]*rlwe.Ciphertext, d.clue.checks)
	for j := range sums {
		sums[j] = bgv.NewCiphertext(d.bgv, 1, d.bgv.MaxLevel())
	}
	for giant := d.clue.dimension - d.babySteps; giant >= 0; giant -= d.babySteps {
		if err := d.encodeDiagonals(diagonals, clues, giant); err != nil {
			return nil, err
		}
		if err := d.addProducts(sums, diagonals); err != nil {
			return nil, err
		}
		err := together(len(sums), func(j int) error {
			if giant > 0 {
				return d.evaluators[j].RotateColumns(sums[j], d.babySteps, sums[j])
			}
			b := make([]uint64, len(clues))
			for m, clue := range clues {
				b[m] = clue.at(d.clue.dimension + j)
			}
			return d.evaluators[j].Sub(sums[j], b, sums[j])
		})
		if err != nil {
			return nil, err
		}
		d.clock.tick()
	}
	return sums, nil
}

// encodeDiagonals sets diagonals[baby] to the plaintext of diagonal giant + baby,
// moved right by the giant slots that the sum has yet to be rotated left.
func (d *detector) encodeDiagonals(diagonals []ring.Poly, clues []packed, giant int) error {
	// The slots are two rows, which rotate apart.
	columns := d.bgv.MaxSlots() / 2
	for _, diagonal := range diagonals {
		diagonal.Zero()
	}
	err := together(2, func(row int) error {
		for m := row * columns; m < min((row+1)*columns, len(clues)); m++ {
			slot := row*columns + (m+giant)%columns
			for baby, diagonal := range diagonals {
				index, negated := d.clue.wrap(-(m + giant + baby))
				diagonal.Coeffs[0][slot] = negateIf(negated, clues[m].at(index))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return share(len(diagonals), func() func(int) error {
		slots := make([]uint64, d.bgv.MaxSlots())
		return func(baby int) error {
			copy(slots, diagonals[baby].Coeffs[0])
			// EncodeRingT uses none of the encoder's buffers.
			return d.evaluators[0].EncodeRingT(slots, d.bgv.DefaultScale(), diagonals[baby])
		}
	})
}

// addProducts adds Σ diagonals[baby] · rotated[baby + j] to each sums[j]. It
// goes one prime at a time, so that the sums stay in cache.
func (d *detector) addProducts(sums []*rlwe.Ciphertext, diagonals []ring.Poly) error {
	primes := d.bgv.RingQ().SubRings
	return share(len(primes), func() func(int) error {
		lifted := make([]uint64, d.bgv.N())
		return func(i int) error {
			prime := primes[i]
			for baby, diagonal := range diagonals {
				// Coefficients centred on zero add the least noise.
				for k, c := range diagonal.Coeffs[0] {
					lifted[k] = c + (modulus/2-c)>>63*(prime.Modulus-modulus)
				}
				prime.NTT(lifted, lifted)
				for j, sum := range sums {
					for half, secret := range d.rotated[baby+j].Value {
						prime.MulCoeffsMontgomeryThenAdd(lifted, secret.Coeffs[i], sum.Value[half].Coeffs[i])
					}
				}
			}
			return nil
		}
	})
}
