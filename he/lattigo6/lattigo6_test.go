//go:build !(386 || arm || mips || mipsle)

package lattigo6_test

import (
	"bytes"
	"encoding"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/he/heint"
	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/ring"
	"github.com/tuneinsight/lattigo/v6/schemes/bgv"
	"pgregory.net/rapid"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/he/lattigo6"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/internal/testseed"
)

var (
	params = must(bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: 10, LogQ: []int{55, 45, 45}, LogP: []int{56}, PlaintextModulus: 786433}))
	scheme = must(lattigo6.NewScheme(params, lattigo6.Options{AllowInsecure: true}))
	v5     = must(bfv.UnmarshalScheme(must(scheme.MarshalBinary()), bfv.Options{AllowInsecure: true}))
)

func TestMain(m *testing.M) { testseed.Main(m) }

func check(err error) { must(0, err) }

func sent[T any, P interface {
	*T
	encoding.BinaryUnmarshaler
}](object encoding.BinaryMarshaler) P {
	received := P(new(T))
	check(received.UnmarshalBinary(must(object.MarshalBinary())))
	return received
}

// v6 computes, each package compresses one shard under v6's keys, and each
// decompresses the merged digest.
func TestProductsPassBetweenThePackages(t *testing.T) {
	generator := rlwe.NewKeyGenerator(params)
	secret, public := generator.GenKeyPairNew()
	values := make([]uint64, 3*params.N())
	var want []compress.Entry
	for _, index := range []int{1, 600, 1024, 2047, 3071} {
		values[index], want = uint64(index), append(want, compress.Entry{Index: index, Value: uint64(index*index) % 786433})
	}
	ciphertexts, relinearisation := must(scheme.Encrypt(public, values)), rlwe.NewMemEvaluationKeySet(generator.GenRelinearizationKeyNew(secret))
	for i, ct := range ciphertexts {
		asBFV := i == 1
		eval := bgv.NewEvaluator(params, relinearisation, asBFV)
		check(errors.Join(eval.MulRelin(ct, ct, ct), eval.Rescale(ct, ct)))
	}

	description := rns.Parameters{Conventions: rns.Lattigo(), LogN: 10, PlaintextModulus: 786433, Primes: params.Q(), SpecialPrimes: params.P()}
	plain, client := must(rns.NewScheme(description, rns.Options{AllowInsecure: true})), must(lattigo6.NewClient(scheme, secret))
	keys, plan := must(client.NewEvaluationKeys()), must(compress.NewPlan(scheme, compress.Params{Length: len(values), MaxNonZero: 5}))
	last := ciphertexts[2]
	digest := must(compress.Merge(plain,
		shard(t, must(lattigo6.NewServer(scheme, keys)), plan, 0, ciphertexts[0]),
		shard(t, must(bfv.NewServer(v5, sent[bfv.EvaluationKeys](keys))), plan, 1, must(v5.UnmarshalCiphertext(must(scheme.MarshalCiphertext(ciphertexts[1]))))),
		shard(t, must(rns.NewServer(plain, sent[rns.EvaluationKeys](keys))), plan, 2,
			&rns.Ciphertext{C0: last.Value[0].Coeffs, C1: last.Value[1].Coeffs, NTT: last.IsNTT, Scale: last.Scale.Uint64()}),
	))
	for _, client := range []he.Client{
		client,
		must(bfv.NewClient(v5, must(v5.UnmarshalSecretKey(must(scheme.MarshalSecretKey(secret)))))),
		must(rns.NewClient(plain, secret.Value.Q.Coeffs, rns.MontgomeryNTT)),
	} {
		if got, err := plan.Decompress(client, sent[compress.Digest](digest)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%T: got %v, %v", client, got, err)
		}
	}
}

func shard[C any](t *testing.T, server he.Server[C], plan *compress.Plan, position int, ciphertext C) *compress.Digest {
	stream := must(compress.NewStream(server, plan, compress.Options{Seed: &[32]byte{1}}))
	check(stream.Add(t.Context(), position, ciphertext))
	return must(stream.Digest(t.Context()))
}

func TestKeySetsPassThroughV5AndStillWork(t *testing.T) {
	generator := rlwe.NewKeyGenerator(params)
	secret := generator.GenSecretKeyNew()
	rotation := generator.GenGaloisKeyNew(params.GaloisElement(1), secret, rlwe.EvaluationKeyParameters{BaseTwoDecomposition: new(20)})
	stored := must(scheme.MarshalKeySet(rlwe.NewMemEvaluationKeySet(generator.GenRelinearizationKeyNew(secret), rotation)))
	eval := bgv.NewEvaluator(params, must(scheme.UnmarshalKeySet(must(v5.MarshalKeySet(must(v5.UnmarshalKeySet(stored)))))))
	ct, got := must(scheme.Encrypt(secret, []uint64{2, 3, 4}))[0], make([]uint64, 3)
	ct = must(eval.RotateColumnsNew(must(eval.MulRelinNew(ct, ct)), 1))
	if check(bgv.NewEncoder(params).Decode(rlwe.NewDecryptor(params, secret).DecryptNew(ct), got)); !slices.Equal(got, []uint64{9, 16, 0}) {
		t.Errorf("got %v", got)
	}
}

func TestWhatOnlyV6Has(t *testing.T) {
	generator := rlwe.NewKeyGenerator(params)
	secret := generator.GenSecretKeyNew()
	compressed := generator.GenRelinearizationKeyNew(secret, rlwe.EvaluationKeyParameters{Compressed: true})
	if _, err := scheme.MarshalKeySet(rlwe.NewMemEvaluationKeySet(compressed)); !errors.Is(err, he.ErrMismatch) || !strings.Contains(err.Error(), "Expand") {
		t.Errorf("a compressed key: %v", err)
	}
	check(compressed.Expand(params, nil))
	must(scheme.MarshalKeySet(rlwe.NewMemEvaluationKeySet(compressed)))

	ct := must(scheme.Encrypt(secret, []uint64{1}))[0]
	ct.IsBitReversed = true
	if _, err := scheme.MarshalCiphertext(ct); !errors.Is(err, he.ErrCiphertext) {
		t.Errorf("bit-reversed slots: %v", err)
	}
}

func TestBothVersionsHaveTheSameDefaults(t *testing.T) {
	for _, d := range []bfv.Defaults{{}, {LogN: 12, PlaintextModulus: 17}, {LogN: 14, Depth: 2}} {
		old := must(bfv.NewScheme(heint.Parameters{Parameters: must(bfv.DefaultParameters(d))}, bfv.Options{}))
		if !bytes.Equal(must(lattigo6.NewScheme(must(lattigo6.DefaultParameters(lattigo6.Defaults(d))), lattigo6.Options{})).Info().Encoding, old.Info().Encoding) {
			t.Errorf("%+v: the schemes differ", d)
		}
	}
}

// The scheme is named "bfv" only where package rns finds lattigo's own roots.
func TestRNSFindsLattigosRoots(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := rapid.Uint64Range(1<<20, 1<<48).Draw(t, "multiple")<<11 + 1
		for !ring.IsPrime(q) {
			q += 1 << 11
		}
		generator, _, err := ring.PrimitiveRoot(q, nil)
		check(err)
		got := must(rns.NewScheme(rns.Parameters{Conventions: rns.Lattigo(), LogN: 10, PlaintextModulus: 17, Primes: []uint64{q}}, rns.Options{AllowInsecure: true}))
		if root := got.Parameters().Roots[0]; root != ring.ModExp(generator, q>>11, q) || got.Info().Name != "bfv" {
			t.Fatalf("the scheme %s has the root %d modulo %d", got.Info().Name, root, q)
		}
	})
}
