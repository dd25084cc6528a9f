package bfv

import (
	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/ring"
	"github.com/tuneinsight/lattigo/v5/ring/ringqp"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he/internal/adapter"
	"github.com/winnow/winnow/he/rns"
)

// These turn lattigo's types into plain ones and back. None copies a residue.

func descriptionOf(params bgv.Parameters) rns.Parameters {
	root := func(r *ring.SubRing) uint64 { return ring.ModExp(r.PrimitiveRoot, (r.Modulus-1)/r.NthRoot, r.Modulus) }
	return rns.Parameters{
		Conventions: rns.Lattigo(), LogN: params.LogN(), PlaintextModulus: params.PlaintextModulus(),
		Primes: params.Q(), SpecialPrimes: params.P(),
		PlaintextRoot: root(params.RingT().SubRings[0]), Roots: adapter.Map(params.RingQ().SubRings, root),
		Secret: distributionOf(params.Xs()), Error: distributionOf(params.Xe()),
	}
}

func parametersOf(p rns.Parameters) (bgv.Parameters, error) {
	return bgv.NewParametersFromLiteral(bgv.ParametersLiteral{
		LogN: p.LogN, PlaintextModulus: p.PlaintextModulus, Q: p.Primes, P: p.SpecialPrimes,
		Xs: toDistribution(p.Secret), Xe: toDistribution(p.Error),
	})
}

func distributionOf(distribution ring.DistributionParameters) rns.Distribution {
	if d, ok := distribution.(ring.Ternary); ok && d != (ring.Ternary{}) {
		return rns.Distribution{Density: d.P, Weight: d.H}
	}
	if d, ok := distribution.(ring.DiscreteGaussian); ok && d.Sigma != 0 {
		return rns.Distribution{Deviation: d.Sigma, Bound: d.Bound}
	}
	return rns.Distribution{Weight: -1} // to be refused, where zero would mean the default
}

// toDistribution leaves lattigo's default for zero.
func toDistribution(d rns.Distribution) ring.DistributionParameters {
	switch {
	case d == rns.Distribution{}:
		return nil
	case d.Deviation > 0:
		return ring.DiscreteGaussian{Sigma: d.Deviation, Bound: d.Bound}
	}
	return ring.Ternary{P: d.Density, H: d.Weight}
}

func ciphertextOf(ct *rlwe.Ciphertext) adapter.Ciphertext {
	if ct == nil || ct.MetaData == nil {
		return adapter.Ciphertext{}
	}
	return adapter.Ciphertext{
		Polys: adapter.Map(ct.Value, func(poly ring.Poly) [][]uint64 { return poly.Coeffs }),
		Scale: &ct.Scale.Value, ScaleModulus: ct.Scale.Mod, LogRows: ct.LogDimensions.Rows, LogColumns: ct.LogDimensions.Cols,
		NTT: ct.IsNTT, Montgomery: ct.IsMontgomery, Batched: ct.IsBatched, BitReversed: isBitReversed(ct.MetaData),
	}
}

func toCiphertext(ct adapter.Ciphertext) *rlwe.Ciphertext {
	meta := new(rlwe.MetaData)
	scale, _ := ct.Scale.Uint64()
	meta.Scale = rlwe.NewScaleModT(scale, ct.ScaleModulus.Uint64())
	meta.LogDimensions = ring.Dimensions{Rows: ct.LogRows, Cols: ct.LogColumns}
	meta.IsNTT, meta.IsMontgomery, meta.IsBatched = ct.NTT, ct.Montgomery, ct.Batched
	return &rlwe.Ciphertext{Element: rlwe.Element[ring.Poly]{MetaData: meta, Value: adapter.Map(ct.Polys, toPoly)}}
}

func toPoly(residues [][]uint64) ring.Poly { return ring.Poly{Coeffs: residues} }

func secretKeyOf(key *rlwe.SecretKey) []adapter.KeyPoly {
	if key == nil {
		return nil
	}
	return keyPolysOf(rlwe.VectorQP{key.Value})
}

func keyPolysOf(polys rlwe.VectorQP) []adapter.KeyPoly {
	return adapter.Map(polys, func(poly ringqp.Poly) adapter.KeyPoly { return adapter.KeyPoly{Q: poly.Q.Coeffs, P: poly.P.Coeffs} })
}

func toKeyPolys(polys []adapter.KeyPoly) rlwe.VectorQP {
	return adapter.Map(polys, func(poly adapter.KeyPoly) ringqp.Poly { return ringqp.Poly{Q: toPoly(poly.Q), P: toPoly(poly.P)} })
}

func gadgetOf(key rlwe.EvaluationKey) adapter.Gadget {
	rows := adapter.Map(key.Value, func(row []rlwe.VectorQP) [][]adapter.KeyPoly { return adapter.Map(row, keyPolysOf) })
	return adapter.Gadget{Rows: rows, DigitBits: key.BaseTwoDecomposition}
}

func toGadget(gadget adapter.Gadget) (key rlwe.EvaluationKey) {
	key.Value = adapter.Map(gadget.Rows, func(row [][]adapter.KeyPoly) []rlwe.VectorQP { return adapter.Map(row, toKeyPolys) })
	key.BaseTwoDecomposition = gadget.DigitBits
	return key
}

func keySetOf(keys *rlwe.MemEvaluationKeySet) *adapter.KeySet {
	if keys == nil {
		return nil
	}
	plain := &adapter.KeySet{Galois: map[uint64]adapter.GaloisKey{}}
	if keys.RelinearizationKey != nil {
		plain.Relinearization = new(gadgetOf(keys.RelinearizationKey.EvaluationKey))
	}
	for element, key := range keys.GaloisKeys {
		if key == nil {
			key = new(rlwe.GaloisKey)
		}
		plain.Galois[element] = adapter.GaloisKey{Gadget: gadgetOf(key.EvaluationKey), Element: key.GaloisElement, Order: key.NthRoot}
	}
	return plain
}

func toKeySet(plain adapter.KeySet) *rlwe.MemEvaluationKeySet {
	keys := rlwe.NewMemEvaluationKeySet(nil)
	if plain.Relinearization != nil {
		keys.RelinearizationKey = &rlwe.RelinearizationKey{EvaluationKey: toGadget(*plain.Relinearization)}
	}
	for element, key := range plain.Galois {
		keys.GaloisKeys[element] = &rlwe.GaloisKey{GaloisElement: element, NthRoot: key.Order, EvaluationKey: toGadget(key.Gadget)}
	}
	return keys
}
