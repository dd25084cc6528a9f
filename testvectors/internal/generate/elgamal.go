package main

import (
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/testvectors/internal/ops"
)

func newElGamalParty(group string) party {
	key := must(elgamal.GenerateKey(must(elgamal.NewScheme(group))))
	public := stored(key.PublicKey())
	return party{group, must(elgamal.NewClient(key)), ops.Secret{SecretKey: stored(key)}, public, public}
}

func elGamalCases(f *file) {
	const length = 6
	matrix := params(compress.Guaranteed, length, 2)
	rows := withFailureBits(params(compress.Stacked, length, 2), 10)
	for _, group := range []string{elgamal.Ed25519, elgamal.Ristretto255, elgamal.P256, elgamal.P384, elgamal.P521} {
		v := newElGamalParty(group).encrypt(matrix, 2)
		v.keyCases(f)
		v.codeCases(f, rows)
		v.codeCases(f, matrix)
		v.shardCases(f, matrix)

		// All ones is a point of no group, and above every order.
		name, pointSize := blob([]byte(group)), must(elgamal.NewScheme(group)).CiphertextSize()/2
		scalarSize := len(bodyOf(v.secret.SecretKey)) - len(name)
		secret := func(scalar []byte) ops.Decryption {
			return ops.Decryption{Secret: ops.Secret{SecretKey: seal("WNES", name, scalar)}}
		}
		refuse(f, group+": a secret key of 0", ops.Decrypt, secret(make([]byte, scalarSize)), "corrupt")
		refuse(f, group+": a secret key that is not reduced", ops.Decrypt, secret(allOnes(scalarSize)), "corrupt")
		identity := make([]byte, pointSize)
		if group == elgamal.Ed25519 {
			identity[0] = 1
		}
		refuse(f, group+": the identity as a public key", ops.Encrypt, v.encryption(seal("WNEP", name, identity)), "corrupt")
		refuse(f, group+": a ciphertext with no point", ops.Decrypt, v.decryption(patched(v.ciphertexts[0], -pointSize, allOnes(pointSize)...)), "corrupt")
		refuse(f, group+": a sum with no point", ops.Decompress, v.decompression(patched(v.digest(matrix), -pointSize, allOnes(pointSize)...)), "corrupt")
	}
	invalidElGamal(f, matrix)
}

func invalidElGamal(f *file, p compress.Params) {
	own, other, foreign := newElGamalParty(elgamal.Ed25519), newElGamalParty(elgamal.Ed25519), newElGamalParty(elgamal.P256)
	v := own.encrypt(p, 2)
	digest := v.digest(p)
	refuseDamage(f, "a secret key", ops.Decrypt, own.secret.SecretKey, func(key ops.Hex) ops.Decryption { return ops.Decryption{Secret: ops.Secret{SecretKey: key}} })
	refuseDamage(f, "a public key", ops.Encrypt, own.publicKey, own.encryption)
	refuseDamage(f, "a ciphertext", ops.Decrypt, v.ciphertexts[0], func(c ops.Hex) ops.Decryption { return own.decryption(c) })
	refuse(f, "an unknown group", ops.Encrypt, own.encryption(patched(own.publicKey, 1, 'x')), "corrupt")
	refuse(f, "a ciphertext of another group", ops.Decrypt, foreign.decryption(v.ciphertexts[0]), "ciphertext")
	refuse(f, "a ciphertext of another key", ops.Decrypt, other.decryption(v.ciphertexts[0]), "value-range")

	// With y = 0, a point has order 4. As a ciphertext's part, it must change nothing.
	name, torsion := blob([]byte(elgamal.Ed25519)), make([]byte, 32)
	refuse(f, "a public key of order 4", ops.Encrypt, own.encryption(seal("WNEP", name, torsion)), "corrupt")
	twisted := v
	twisted.name, twisted.ciphertexts = "ed25519 with torsion", slices.Clone(v.ciphertexts)
	twisted.ciphertexts[1] = seal("WNEC", name, torsion, torsion)
	twisted.codeCases(f, p)

	refuse(f, "a digest for another key", ops.Decompress, other.decompression(digest), "wrong-key")
	refuse(f, "a digest for another group", ops.Decompress, foreign.decompression(digest), "mismatch")
	refuse(f, "sums that lack a byte", ops.Decompress, own.decompression(lackingLastByte(digest)), "corrupt")
	refuse(f, "a max value of 0", ops.Decompress, own.decompression(edited(digest, func(s *spec) { s.maxValue = 0 })), "corrupt")
	refuse(f, "payloads under ElGamal", ops.Decompress, own.decompression(edited(digest, func(s *spec) { s.payloadBytes = 1 })), "corrupt")
	refuse(f, "a value above the max value", ops.Decompress, own.decompression(v.digest(asSelector(p))), "value-range")
	refuse(f, "too many entries", ops.Decompress, own.decompression(own.encrypt(p, p.Length).digest(p)), "too-many")
	v.ciphertexts = other.encrypt(p, 2).ciphertexts
	refuse(f, "a digest of another key's ciphertexts", ops.Decompress, own.decompression(v.digest(p)), "wrong-key")
}
