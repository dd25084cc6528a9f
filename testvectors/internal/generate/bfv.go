package main

import (
	"math"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

// A bfvParty has the least ring degree, which keeps its keys small.
type bfvParty struct {
	party
	*bfv.Client
	key *rlwe.SecretKey
}

// newBFVParty makes evaluation keys for the given plans, or for any.
func newBFVParty(name string, p uint64, logQ, logP []int, packing bfv.Packing, plans ...compress.Params) bfvParty {
	parameters := must(bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: 10, LogQ: logQ, LogP: logP, PlaintextModulus: p}))
	scheme := must(bfv.NewScheme(parameters, bfv.Options{Packing: packing, AllowInsecure: true}))
	secret, public := rlwe.NewKeyGenerator(parameters).GenKeyPairNew()
	client := must(bfv.NewClient(scheme, secret))
	var served []bfv.Plan
	for _, plan := range plans {
		served = append(served, must(compress.NewPlan(scheme, plan)))
	}
	return bfvParty{party{
		name, client, ops.Secret{Scheme: stored(scheme), SecretKey: must(scheme.MarshalSecretKey(secret))},
		must(scheme.MarshalPublicKey(public)), stored(must(client.NewEvaluationKeys(served...))),
	}, client, secret}
}

// Evaluation keys take 0.3 MB or more, so only a few parties' are stored.
func bfvCases(f *file) {
	const length = 1500
	slots := newBFVParty("p = 65537", 65537, []int{54, 54}, []int{55}, bfv.EntryPerSlot)
	v := slots.encrypt(withPayloads(params("", length, 3), 40), 3)
	v.keyCases(f)
	for _, code := range codes {
		p := params(code, length, 3)
		record(f, v.title(p)+": plan", ops.PlanRead, ops.Plan{Plan: newPlan(slots.client, p)})
		v.codeCases(f, p)
		v.codeCases(f, withPayloads(p, 40))
	}
	v.shardCases(f, params(compress.Stacked, length, 3))
	selector := asSelector(params(compress.Syndrome, 100, 3))
	slots.encrypt(selector, 3).codeCases(f, selector)

	few := withFailureBits(params(compress.Guaranteed, 3, 2), 10)
	records := newBFVParty("records in 8 slots", 17, []int{45}, nil, bfv.RecordInSlots, few).encrypt(few, 2)
	records.keyCases(f)
	records.digestCase(f, few)
	records.digestCase(f, withFailureBits(params(compress.Stacked, 3, 2), 10))

	one := withFailureBits(params(compress.Guaranteed, 2, 1), 10)
	wide := newBFVParty("records in coefficients, p of 30 bits", 1073479681, []int{45, 45}, nil, bfv.RecordInCoefficients, one).encrypt(one, 1)
	wide.keyCases(f)
	wide.codeCases(f, one)

	p := withPayloads(params(compress.Syndrome, 1100, 2), 8)
	sparse := newBFVParty("p = 257", 257, []int{54}, []int{55}, bfv.EntryPerSlot)
	sparse.encrypt(p, 2).digestCase(f, p)
	newBFVParty("p of 59 bits", 0x600000000001001, []int{60, 60, 60}, nil, bfv.EntryPerSlot).encrypt(p, 2).shardCases(f, p)

	schemeCases(f, slots, records.party)
	squareCases(f, sparse)
	invalidBFV(f, slots, v, records, wide.serverKey)
}

func schemeCases(f *file, slots bfvParty, records party) {
	insecure := func(scheme ops.Hex) ops.Parameters { return ops.Parameters{Scheme: scheme, AllowInsecure: true} }
	record(f, "locators of 1024 slots", ops.BFVScheme, ops.Parameters{Scheme: slots.secret.Scheme, AllowInsecure: true, Slots: []int{0, 1, 2, 511, 512, 513, 1023}})
	expect(f, "a scheme of records", ops.BFVScheme, insecure(records.secret.Scheme), ops.Shape{Slots: 1, Record: 8})
	refuse(f, "ring degree 2^10", ops.BFVScheme, ops.Parameters{Scheme: slots.secret.Scheme}, "insecure")
	refuseDamage(f, "a scheme", ops.BFVScheme, slots.secret.Scheme, insecure)

	primes := must(bfv.DefaultParameters(bfv.Defaults{})).QP()
	ternary, gaussian := numbers(0, math.Float64bits(2.0/3)), numbers(2, math.Float64bits(3.2), math.Float64bits(19.2))
	scheme := func(logN, p uint64, q []uint64, secret []byte) ops.Parameters {
		return ops.Parameters{Scheme: seal("WNBS", numbers(0, logN, p, uint64(len(q))), numbers(q...), numbers(0), secret, gaussian), Slots: []int{0, 1, 4, 7}}
	}
	record(f, "ring degree 2^13", ops.BFVScheme, scheme(13, 786433, primes, ternary))
	record(f, "fewer slots than the degree", ops.BFVScheme, scheme(12, 257, primes[:2], ternary))
	record(f, "a secret of fixed weight", ops.BFVScheme, scheme(12, 17, primes[:1], numbers(1, 2048)))
	record(f, "a Gaussian secret", ops.BFVScheme, scheme(12, 65537, primes[:1], gaussian))
	refuse(f, "a modulus too large for its degree", ops.BFVScheme, scheme(12, 65537, primes, ternary), "insecure")
	refuse(f, "a sparse secret", ops.BFVScheme, scheme(12, 65537, primes[:1], numbers(1, 64)), "insecure")
	refuse(f, "ring degree 2^17", ops.BFVScheme, scheme(17, 65537, primes[:1], ternary), "corrupt")
	refuse(f, "a plaintext modulus that is not 1 modulo 16", ops.BFVScheme, scheme(12, 41, primes[:1], ternary), "corrupt")
	refuse(f, "a modulus that is not prime", ops.BFVScheme, scheme(12, 65537, []uint64{8193 * 8193}, ternary), "corrupt")
	refuse(f, "a prime that stands twice", ops.BFVScheme, scheme(12, 65537, []uint64{primes[0], primes[0]}, ternary), "corrupt")
	refuse(f, "one of Winnow's own primes", ops.BFVScheme, scheme(12, 65537, []uint64{0x39ffffff40001}, ternary), "params")
}

func squareCases(f *file, owner bfvParty) {
	parameters := owner.Scheme().Parameters()
	generator, count := rlwe.NewKeyGenerator(parameters), parameters.MaxSlots()
	v := owner.encrypt(params("", count, 5), 5)
	keys := rlwe.NewMemEvaluationKeySet(generator.GenRelinearizationKeyNew(owner.key), generator.GenGaloisKeyNew(5, owner.key))
	in := ops.Squaring{Secret: owner.secret, KeySet: must(owner.Scheme().MarshalKeySet(keys)), Ciphertext: v.ciphertexts[0]}
	// X → X^5 moves each half of the slots down by one.
	want, half := make([]uint64, count), count/2
	for slot := range want {
		value := v.values[slot-slot%half+(slot+1)%half]
		want[slot] = value * value % parameters.PlaintextModulus()
	}
	expect(f, "square and rotate", ops.BFVSquare, in, nonZero(want))
	in.KeySet = seal("WNBG", bodyOf(in.KeySet)[:bindingSize], numbers(0, 1024))
	refuse(f, "1024 Galois keys and no bytes for them", ops.BFVSquare, in, "corrupt")
}

// bindingSize bytes of a scheme's hash start its keys and ciphertexts.
const bindingSize = 16

func invalidBFV(f *file, owner bfvParty, v, records encrypted, otherKeys ops.Hex) {
	// The records' objects are the smallest.
	secret := func(key ops.Hex) ops.Decryption {
		return ops.Decryption{Secret: ops.Secret{Scheme: records.secret.Scheme, SecretKey: key}}
	}
	binding := bodyOf(records.secret.SecretKey)[:bindingSize]
	refuse(f, "a secret key of other parameters", ops.Decrypt, secret(v.secret.SecretKey), "mismatch")
	refuse(f, "a secret key with no residues", ops.Decrypt, secret(seal("WNBX", binding)), "corrupt")
	refuse(f, "a secret key that is not small", ops.Decrypt, secret(patched(records.secret.SecretKey, bindingSize, 1, 2, 3, 4, 0, 0)), "mismatch")
	refuse(f, "a public key of other parameters", ops.Encrypt, records.encryption(v.publicKey), "mismatch")
	refuse(f, "a secret key in place of a public one", ops.Encrypt, records.encryption(records.secret.SecretKey), "corrupt")
	refuse(f, "a ciphertext of other parameters", ops.Decrypt, records.decryption(v.ciphertexts[0]), "mismatch")
	// After the binding come the degree, the level, two dimensions and the scale.
	refuse(f, "a ciphertext of scale 0", ops.Decrypt, records.decryption(patched(records.ciphertexts[0], bindingSize+4, 0)), "corrupt")
	refuse(f, "a residue above its prime", ops.Decrypt, records.decryption(patched(records.ciphertexts[0], -8, allOnes(8)...)), "corrupt")
	refuse(f, "a ciphertext of version 2", ops.Decrypt, records.decryption(sealVersion("WNBC", 2, binding)), "version")

	p := params(compress.Syndrome, len(v.values), 3)
	in, _ := v.compression(p)
	in.ServerKey = otherKeys
	refuse(f, "evaluation keys of other parameters", ops.Compress, in, "mismatch")
	in.ServerKey = seal("WNBE", bodyOf(v.serverKey)[:500])
	refuse(f, "evaluation keys that end early", ops.Compress, in, "corrupt")
	in.ServerKey, in.Ciphertexts = v.serverKey, slices.Clone(v.ciphertexts)
	spent := must(owner.Scheme().UnmarshalCiphertext(v.ciphertexts[0]))
	spent.Resize(0, spent.Level())
	in.Ciphertexts[0] = must(owner.Scheme().MarshalCiphertext(spent))
	refuse(f, "a ciphertext of degree 0", ops.Compress, in, "ciphertext")

	digest := v.digest(p)
	refuse(f, "a digest of other parameters", ops.Decompress, records.decompression(digest), "mismatch")
	refuse(f, "a digest for another key", ops.Decompress, v.decompression(edited(digest, func(s *spec) { s.rest[keyAt]++ })), "wrong-key")
	refuse(f, "sums that lack a byte", ops.Decompress, v.decompression(lackingLastByte(digest)), "corrupt")
	refuse(f, "no layout", ops.Decompress, v.decompression(edited(digest, func(s *spec) { s.layout = nil })), "corrupt")
	refuse(f, "a method that the part cannot have", ops.Decompress, v.decompression(edited(digest, func(s *spec) { s.layout[1] = 0 })), "corrupt")
	refuse(f, "sums of noise", ops.Decompress, v.decompression(patched(digest, -1000, arbitrary("noise", 1000)...)), "noise")
	refuse(f, "too many entries", ops.Decompress, v.decompression(v.digest(params(compress.Syndrome, p.Length, 2))), "too-many")
}
