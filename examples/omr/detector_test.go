package main

import (
	"errors"
	"flag"
	"io"
	"slices"
	"sync"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
)

var secure = flag.Bool("secure", false, "test the detector's circuit under the secure parameters, which takes a minute")

// A fixture is a recipient and the keys that it gave out.
type fixture struct {
	*recipient
	clueKey, detectionKey []byte
}

func newFixture(p parameters) fixture {
	r, clueKey, err := newRecipient(must(newSystem(p)))
	if err != nil {
		panic(err)
	}
	return fixture{r, clueKey, must(r.newDetectionKey())}
}

var insecureFixture = sync.OnceValue(func() fixture { return newFixture(insecureParameters()) })

func silent() *clock { return &clock{progress: io.Discard} }

// clueWithNoises returns a random clue that decrypts to the given values.
func (f fixture) clueWithNoises(want []int64) packed {
	clue := make([]uint64, f.clue.coefficients())
	random := newRandom()
	for i := range f.clue.dimension {
		clue[i] = random.Uint64N(modulus)
	}
	for j, product := range noises(f.clue, f.clueSecret(), pack(clue)) {
		clue[f.clue.dimension+j] = uint64(product-want[j]+2*modulus) % modulus
	}
	return pack(clue)
}

// The circuit agrees with decryption in the clear in every slot, at both edges
// of the range in every check, and leaves the noise budget that Winnow needs.
func TestCircuitMatchesClearDecryption(t *testing.T) {
	skipIfShort(t)
	f := insecureFixture()
	if *secure {
		f = newFixture(secureParameters())
	}
	r := int64(f.clue.radius)
	random := seeded()
	clues := make([]packed, f.bgv.MaxSlots())
	for m := range clues {
		values := make([]int64, f.clue.checks)
		for j := range values {
			values[j] = []int64{-r - 1, -r, r, r + 1, random.Int64N(2*r+1) - r, random.Int64N(modulus)}[random.IntN(6)]
		}
		clues[m] = f.clueWithNoises(values)
	}

	plan := must(f.plan(len(clues), 50))
	level := must(f.scheme.Needs(plan)).Level
	vector := must(must(newDetector(f.system, f.detectionKey, silent())).pertinent(clues, level))[0]
	got := make([]uint64, len(clues))
	if err := bgv.NewEncoder(f.bgv).Decode(rlwe.NewDecryptor(f.bgv, f.secretKey()).DecryptNew(vector), got); err != nil {
		t.Fatal(err)
	}
	for m, clue := range clues {
		if want := pertinentInClear(f.clue, f.clueSecret(), clue); got[m] > 1 || (got[m] == 1) != want {
			t.Fatalf("slot %d is %d for the noises %v", m, got[m], noises(f.clue, f.clueSecret(), clue))
		}
	}
	if !slices.Contains(got, 0) || !slices.Contains(got, 1) {
		t.Error("the clues are all of one kind")
	}
	budget := must(f.client.NoiseBudget(vector))
	t.Logf("level %d has %d bits of noise budget, and compression spends %d", vector.Level(), budget, plan.NoiseBudget())
	if budget < plan.NoiseBudget() {
		t.Error("too little noise budget is left")
	}
}

func TestAnotherRecipientCannotOpenADigest(t *testing.T) {
	skipIfShort(t)
	f := insecureFixture()
	board := must(f.clues.send(seeded(), f.clueKey, make([]byte, payloadBytes)))
	digest := must(detect(t.Context(), f.system, f.detectionKey, board, 1, silent()))
	if got, err := f.retrieve(digest, 1, 1); err != nil || len(got) != 1 {
		t.Fatalf("the recipient got %d messages, error %v", len(got), err)
	}
	if _, err := f.retrieve(digest, 2, 1); !errors.Is(err, compress.ErrMismatch) {
		t.Errorf("the digest of half a board gave %v", err)
	}
	stranger, _, err := newRecipient(f.system)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := stranger.retrieve(digest, 1, 1); !errors.Is(err, compress.ErrWrongKey) {
		t.Errorf("a stranger got %v", err)
	}
	if _, err := f.retrieve(digest[:len(digest)-1], 1, 1); !errors.Is(err, compress.ErrCorrupt) {
		t.Errorf("a cut digest gave %v", err)
	}
}

func TestMalformedDetectionKeys(t *testing.T) {
	skipIfShort(t)
	f := insecureFixture()
	edited := func(edit func(*detectionKey)) []byte {
		key := must(f.parseDetectionKey(f.detectionKey))
		edit(key)
		return must(f.marshalDetectionKey(key))
	}
	damaged := slices.Clone(f.detectionKey)
	damaged[len(damaged)/2] ^= 1
	low := 1
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty":           {nil, errMalformed},
		"cut":             {f.detectionKey[:len(f.detectionKey)-1], errMalformed},
		"extended":        {append(slices.Clone(f.detectionKey), 0), errMalformed},
		"huge length":     {[]byte{255, 255, 255, 255, 0}, errMalformed},
		"damaged":         {damaged, compress.ErrCorrupt},
		"low secret":      {edited(func(k *detectionKey) { k.secrets[1].Resize(1, low) }), errMalformed},
		"no relinearizer": {edited(func(k *detectionKey) { k.circuit.RelinearizationKey = nil }), errMalformed},
		"no rotation":     {edited(func(k *detectionKey) { delete(k.circuit.GaloisKeys, f.galoisElements()[1]) }), errMalformed},
		"low relinearizer": {edited(func(k *detectionKey) {
			k.circuit.RelinearizationKey = rlwe.NewKeyGenerator(f.bgv).GenRelinearizationKeyNew(f.secretKey(), rlwe.EvaluationKeyParameters{LevelQ: &low})
		}), errMalformed},
	} {
		if _, err := newDetector(f.system, c.data, silent()); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// The parts have fuzz targets of their own, in package bfv.
func FuzzDetectionKey(f *testing.F) {
	fixture := insecureFixture()
	f.Add(fixture.detectionKey)
	f.Add(make([]byte, 4*(chains+2)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if key, err := fixture.parseDetectionKey(data); err == nil {
			if again := must(fixture.marshalDetectionKey(key)); len(again) != len(data) {
				t.Fatalf("a key of %d bytes is written as %d", len(data), len(again))
			}
		}
	})
}
