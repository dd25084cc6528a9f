package lattice

import (
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// KeysVersion is the format that GenerateKeys writes. Version 1 has no spread, and
// neither a sharing key nor keys for a roomy ring.
const KeysVersion = 3

// A keyHeader starts the keys of one digest ring.
type keyHeader struct {
	id                he.KeyID
	seed              [maskSeedSize]byte
	rotation, sharing bool // whether those keys are there
	spread            spread
}

func (h keyHeader) appendTo(out []byte) []byte {
	out = wire.AppendBool(slices.Concat(out, h.id[:], h.seed[:]), h.rotation)
	return wire.AppendBool(wire.AppendInt(out, int(h.spread)), h.sharing)
}

// storedKeys have been checked, and not yet expanded.
type storedKeys struct {
	keyHeader
	version   byte
	ring      digestRing // as the ring switch splits residues
	switching storedSamples
	// These have one for each level, each rotation element, and then one or none.
	packing, rotations, shares, zeros []storedSamples
}

func (k *storedKeys) all() []storedSamples {
	return slices.Concat([]storedSamples{k.switching}, k.packing, k.rotations, k.shares, k.zeros)
}

func (e *Engine) readKeys(r *wire.Reader, version byte) *storedKeys {
	k, ring := &storedKeys{version: version, ring: e.digest}, e.digest
	r.Fill(k.id[:])
	r.Fill(k.seed[:])
	k.rotation, k.spread = r.Bool("the rotation flag") && e.rotationLimbs > 0, spreadOf(e.SecretVariance)
	if version > 1 {
		k.spread, k.sharing = spread(r.Int("the secret's spread", 0, maxSpread)), r.Bool("the sharing flag")
		k.ring = ring.forSpread(k.spread)
	}
	k.switching = readSamples(r, ring.basis(), ring.n, e.n/ring.n*k.ring.terms(), 1)
	for range ring.logN {
		k.packing = append(k.packing, readSamples(r, ring.basis(), ring.n, ring.terms(), 1))
	}
	for i := 0; k.rotation && i < len(e.rotationElements()); i++ {
		k.rotations = append(k.rotations, readSamples(r, e.rotationBasis(e.rotationLimbs), e.n, e.rotationLimbs, 1))
	}
	digits, outputs := ring.sharing()
	if k.sharing {
		k.shares = append(k.shares, readSamples(r, ring.basis(), ring.n, outputs*digits.terms(), outputs))
	}
	if ring.roomy {
		k.zeros = append(k.zeros, readSamples(r, ring.basis(), ring.n, 1, outputs))
	}
	return k
}

// storedSamples are RLWE samples that have been checked, and not yet expanded.
// Each has some bodies, for one mask.
type storedSamples struct {
	data             []byte
	basis            []limb
	n, terms, bodies int
}

func readSamples(r *wire.Reader, basis []limb, n, terms, bodies int) storedSamples {
	size := wire.PackedSize(n, primeBits)
	if r.Len() < terms*bodies*len(basis)*size {
		r.Failf("a key is cut short")
	}
	s := storedSamples{r.Bytes(terms * bodies * len(basis) * size), basis, n, terms, bodies}
	for i := 0; i*size < len(s.data); i++ {
		if !wire.AllBelow(s.data[i*size:][:size], primeBits, basis[i/bodies%len(basis)].Q) {
			r.Failf("a residue is not below its prime")
		}
	}
	return s
}
