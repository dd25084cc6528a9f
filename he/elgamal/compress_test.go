package elgamal_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func TestEveryGroup(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		want := []compress.Entry{{Index: 0, Value: 100}, {Index: 5, Value: 1}}
		params := compress.Params{Length: 6, MaxNonZero: 2, MaxValue: 100}
		wantEntries(t, check(p.roundTrip(t, params, p.encrypt(6, want))), want)
	})
}

func TestRoundTrips(t *testing.T) {
	for name, c := range map[string]struct {
		group  string
		params compress.Params
		count  int
	}{
		"full":         {elgamal.Ed25519, compress.Params{Length: 600, MaxNonZero: 20}, 20},
		"empty":        {elgamal.Ed25519, compress.Params{Length: 40, MaxNonZero: 3}, 0},
		"one entry":    {elgamal.Ed25519, compress.Params{Length: 1, MaxNonZero: 1, Code: compress.Stacked}, 1},
		"selector":     {elgamal.Ed25519, compress.Params{Length: 60, MaxNonZero: 9, Selector: true, Code: compress.Stacked}, 9},
		"wide values":  {elgamal.Ed25519, compress.Params{Length: 50, MaxNonZero: 3, MaxValue: 1 << 26, Code: compress.Stacked}, 3},
		"128 bits":     {elgamal.Ed25519, compress.Params{Length: 30, MaxNonZero: 2, FailureBits: 128}, 2},
		"guaranteed":   {elgamal.Ed25519, compress.Params{Length: 200, MaxNonZero: 3, Code: compress.Guaranteed}, 3},
		"ristretto255": {elgamal.Ristretto255, compress.Params{Length: 60, MaxNonZero: 5, Code: compress.Stacked}, 5},
		"p256":         {elgamal.P256, compress.Params{Length: 30, MaxNonZero: 3, MaxValue: 5000, Code: compress.Stacked}, 3},
	} {
		t.Run(name, func(t *testing.T) {
			p, largest := newParty(c.group), c.params.MaxValue
			if c.params.Selector {
				largest = 1
			} else if largest == 0 {
				largest = 1 << 16
			}
			want := randomEntries(newRand(), c.params.Length, c.count, largest)
			if len(want) > 0 {
				want[0].Value = largest
			}
			wantEntries(t, check(p.roundTrip(t, c.params, p.encrypt(c.params.Length, want))), want)
		})
	}
}

func TestShuffledShards(t *testing.T) {
	const length = 150
	p, r := newParty(elgamal.Ed25519), newRand()
	want := randomEntries(r, length, 4, 1000)
	ciphertexts, plan := p.encrypt(length, want), p.plan(compress.Params{Length: length, MaxNonZero: 4, Code: compress.Stacked})
	options := compress.Options{Seed: &[32]byte{1}}
	var shards []*compress.Digest
	for positions := range slices.Chunk(r.Perm(length), 70) {
		stream := check(compress.NewStream(p.server, plan, options))
		for _, position := range positions {
			if err := stream.Add(t.Context(), position, ciphertexts[position]); err != nil {
				t.Fatal(err)
			}
		}
		wantError(t, stream.Add(t.Context(), positions[0], ciphertexts[0]), compress.ErrOverlap, "twice")
		wantError(t, stream.Add(t.Context(), length, ciphertexts[0]), compress.ErrParams, "outside")
		shards = append(shards, check(stream.Digest(t.Context())))
	}
	name, _ := shards[0].Scheme()
	merged := check(compress.Merge(check(elgamal.NewScheme(name)), shards...))
	wantEntries(t, check(compress.Decompress(p.client, merged)), want)
	whole := check(compress.CompressWith(t.Context(), p.server, plan, ciphertexts, options))
	if !bytes.Equal(check(merged.MarshalBinary()), check(whole.MarshalBinary())) {
		t.Error("merged shards differ from the whole")
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	const length = 120
	p, other := newParty(elgamal.Ed25519), newParty(elgamal.Ed25519)
	params := compress.Params{Length: length, MaxNonZero: 3, Code: compress.Guaranteed}
	zeros := p.encrypt(length, nil)
	with := func(values map[int]*elgamal.Ciphertext) []*elgamal.Ciphertext {
		vector := slices.Clone(zeros)
		for index, c := range values {
			vector[index] = c
		}
		return vector
	}
	own := func(value uint64) *elgamal.Ciphertext { return check(p.public.Encrypt(value)) }
	foreign := check(other.public.Encrypt(0))
	unmarked := check(p.scheme.ParseCiphertext(foreign.Bytes()))
	all := func(c *elgamal.Ciphertext) []*elgamal.Ciphertext {
		return slices.Repeat([]*elgamal.Ciphertext{c}, length)
	}
	for name, c := range map[string]struct {
		vector   []*elgamal.Ciphertext
		maxValue uint64
		causes   []error
		text     string
	}{
		"too many":         {all(own(1 << 16)), 0, []error{compress.ErrTooMany}, "more than 3"},
		"too large":        {with(map[int]*elgamal.Ciphertext{2: own(5), 77: own(1<<16 + 1)}), 0, []error{compress.ErrValueRange}, "entry 77"},
		"above 2^32":       {with(map[int]*elgamal.Ciphertext{9: own(1<<32 + 1)}), 1 << 32, []error{compress.ErrValueRange}, "entry 9"},
		"one foreign":      {with(map[int]*elgamal.Ciphertext{8: unmarked}), 0, []error{compress.ErrValueRange, compress.ErrWrongKey}, "entry 8"},
		"all foreign":      {all(unmarked), 0, []error{compress.ErrWrongKey}, "another key"},
		"many or foreign":  {all(unmarked), 1 << 32, []error{compress.ErrTooMany, compress.ErrWrongKey}, "another key"},
		"known as foreign": {with(map[int]*elgamal.Ciphertext{8: foreign}), 0, []error{compress.ErrWrongKey}, "ciphertext 8"},
		"not a ciphertext": {with(map[int]*elgamal.Ciphertext{4: nil}), 0, []error{compress.ErrCiphertext}, "ciphertext 4"},
	} {
		for _, params.Code = range everyCode {
			t.Run(name+"/"+string(params.Code), func(t *testing.T) {
				if testing.Short() && (len(c.causes) > 1 || c.maxValue > 0 || name == "all foreign") {
					t.Skip("searches for a large logarithm")
				}
				params.MaxValue = c.maxValue
				entries, err := p.roundTrip(t, params, c.vector)
				wantEntries(t, entries, nil)
				wantError(t, err, c.causes[0], c.text)
				for _, cause := range []error{compress.ErrTooMany, compress.ErrValueRange, compress.ErrWrongKey} {
					if errors.Is(err, cause) != slices.Contains(c.causes, cause) {
						t.Errorf("got %q, want just %q", err, c.causes)
					}
				}
			})
		}
	}
	digest := check(compress.Compress(t.Context(), p.server, p.plan(params), zeros))
	wantError(t, errorOf(compress.Decompress(other.client, digest)), compress.ErrWrongKey, "the digest is for")
	wantError(t, errorOf(compress.Decompress(newParty(elgamal.P256).client, digest)), compress.ErrMismatch, "p256")
}

// With torsion i in the first point and j in the second, a careless decryption
// works just when j = i·s modulo 8. Here all 64 must, so none tells of s.
func TestTorsion(t *testing.T) {
	p, torsion := newParty(elgamal.Ed25519), elgamal.OrderEight()
	want := randomEntries(newRand(), 64, 5, 999)
	ciphertexts := p.encrypt(64, want)
	for i, c := range ciphertexts {
		points := edwardsPoints(c)
		for half, k := range []int{i / 8, i % 8} {
			points[half].Add(&points[half], new(edwards25519.Point).ScalarMult(edwardsScalar(byte(k)), torsion))
		}
		ciphertexts[i] = check(p.scheme.ParseCiphertext(slices.Concat(points[0].Bytes(), points[1].Bytes())))
		fresh := check(p.public.Rerandomize(ciphertexts[i]))
		for _, same := range []*elgamal.Ciphertext{ciphertexts[i], fresh} {
			if got, want := check(p.secret.Decrypt(same, 999)), check(p.secret.Decrypt(c, 999)); got != want {
				t.Errorf("torsion %d turns %d into %d", i, want, got)
			}
		}
		// Only a point without torsion passes for a public key.
		for encoded := range slices.Chunk(fresh.Bytes(), 32) {
			check(p.scheme.ParsePublicKey(encoded))
		}
		if i%8 != 0 {
			wantError(t, errorOf(p.scheme.ParsePublicKey(points[1].Bytes())), compress.ErrParams, "subgroup")
		}
	}
	wantEntries(t, check(p.roundTrip(t, compress.Params{Length: 64, MaxNonZero: 5}, ciphertexts)), want)
}

func TestProgressAndCancellation(t *testing.T) {
	const length = 1000
	p := newParty(elgamal.Ed25519)
	plan, ciphertexts := p.plan(compress.Params{Length: length, MaxNonZero: 2}), slices.Repeat(p.encrypt(1, nil), length)
	var reports []float64
	options := compress.Options{Progress: func(done float64) { reports = append(reports, done) }}
	check(compress.CompressWith(t.Context(), p.server, plan, ciphertexts, options))
	if len(reports) < 10 || !slices.IsSorted(reports) || reports[len(reports)-1] != length {
		t.Errorf("progress was %v", reports)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last float64
	options = compress.Options{Threads: 1, Progress: func(done float64) { last = done; cancel() }}
	wantError(t, errorOf(compress.CompressWith(ctx, p.server, plan, ciphertexts, options)), context.Canceled, "")
	if last > length/10 {
		t.Errorf("work went on to %v", last)
	}
}

func TestAStreamOfOneReusedCiphertext(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	plan := check(compress.NewPlan(p.server, compress.Params{Length: 4, MaxNonZero: 2}))
	stream, reused := check(compress.NewStream(p.server, plan, compress.Options{})), new(elgamal.Ciphertext)
	for position, value := range []uint64{0, 7, 0, 0} {
		if err := errors.Join(reused.UnmarshalBinary(check(check(p.public.Encrypt(value)).MarshalBinary())), stream.Add(t.Context(), position, reused)); err != nil {
			t.Fatal(err)
		}
	}
	if got := check(plan.Decompress(p.client, check(stream.Digest(t.Context())))); len(got) != 1 || got[0].Index != 1 || got[0].Value != 7 {
		t.Errorf("got %v", got)
	}
}

func TestPeelingOpensUnderHalfOfTheSums(t *testing.T) {
	const length = 1 << 16
	p, want := newParty(elgamal.Ed25519), randomEntries(newRand(), length, 50, 1<<16)
	vector := slices.Repeat(p.encrypt(1, nil), length)
	for _, e := range want {
		vector[e.Index] = check(p.public.Encrypt(e.Value))
	}
	for seed := range byte(3) {
		digest := check(compress.CompressWith(t.Context(), hastyServer{p.server, want}, p.benchPlan(length), vector, compress.Options{Seed: &[32]byte{seed}}))
		seen := p.spyOn(t, digest, want)
		opened, sums := elgamal.Opened(seen.opened), len(seen.sums)/p.scheme.CiphertextSize()
		if t.Logf("%d of %d were opened", opened, sums); 2*opened > sums {
			t.Fail()
		}
	}
}
