package lattice

import (
	"crypto/rand"

	"github.com/winnow/winnow/prf"
)

// A multiplier matters only modulo p, so step 2 is free to choose the integer
// that stands for a residue c. It takes (c + u mod p) − u for a seeded, uniform u:
// the dither. That is one of the two integers nearest zero, and its mean is zero
// whatever c is. So no choice of errors, payloads or codes can make products
// add up in step.
//
// The products of one sum need independent dithers. Different sums may share them.
type dither struct {
	plain  *prf.Func // modulo p
	digest *prf.PRF
}

// What a dither is for, beside the rotations, which count from 0.
const (
	forScalar = maxFold + iota
	forWeights
	forMask
	ditherUses
)

// newDither draws a seed if it is given none.
func (e *Engine) newDither(seed [32]byte) (dither, error) {
	if seed == [32]byte{} {
		rand.Read(seed[:])
	}
	root := prf.New(seed)
	plain, err := root.Codomain(e.plain.Q)
	return dither{plain, root}, err
}

// fill sets dst to the dither of the block at position, for one use.
func (d dither) fill(dst []uint64, position, use int) { d.fillAt(dst, position, use, 0) }

// fillAt is fill, for one of many such dithers of a block.
func (d dither) fillAt(dst []uint64, position, use, number int) {
	d.plain.Fill(dst, uint64(position)*ditherUses+uint64(use), uint64(number)*uint64(len(dst)))
}

// liftDithered sets dst to shifted − u modulo l, for residues modulo p of which
// shifted already has u added. dst is neither of the others.
func (e *Engine) liftDithered(l limb, dst, shifted, u []uint64) {
	if p := e.plain.Q; p < ownPrimes[len(ownPrimes)-1] {
		l.Sub(dst, shifted, u)
	} else { // both centred, which serves as well
		l.Lift(dst, shifted, p)
		l.AddLifted(dst, u, p, l.Q-1)
	}
}
