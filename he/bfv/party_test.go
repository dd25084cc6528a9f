package bfv_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/mhe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
	"github.com/tuneinsight/lattigo/v5/utils/sampling"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/wire"
)

// roomy are small parameters with the noise budget of Defaults.Private.
var roomy = bgv.ParametersLiteral{LogN: 10, LogQ: []int{50, 50, 50}, LogP: []int{51}, PlaintextModulus: 786433}

func refuses(t *testing.T, err, want error, mention string) {
	t.Helper()
	if !errors.Is(err, want) || !strings.Contains(fmt.Sprint(err), mention) {
		t.Errorf("got the error %v, want %v with %q", err, want, mention)
	}
}

func failure[T any](_ T, err error) error { return err }

func TestPrivateDigestsUnderEveryCode(t *testing.T) {
	r, random := newRig(roomy, bfv.EntryPerSlot), rand.New(rand.NewPCG(3, 3))
	params := compress.Params{Length: 2500, MaxNonZero: 20, PayloadBytes: 50, Private: true}
	plan, payloads := must(compress.NewPlan(r.scheme, params)), randomPayloads(random, 2500, 50)
	want := r.sparse(random, params, 20, payloads)
	ciphertexts, options := r.encrypt(2500, want), compress.Options{Payloads: must(compress.PreparePayloads(t.Context(), r.scheme, plan, payloads))}
	refuses(t, failure(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, options)), compress.ErrMissingKey, "private")

	r.server = must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys(plan))))
	for _, params.Code = range []compress.Code{compress.Syndrome, compress.Stacked, compress.Bucketed, compress.Whole} {
		plan := must(compress.NewPlan(r.scheme, params))
		digest := r.inShards(t, plan, ciphertexts, options)
		if r.expect(t, digest, want); plan.DistanceLog2() > -40 || len(must(digest.MarshalBinary())) != plan.DigestBytes() {
			t.Errorf("%s: a distance of 2^%v, and %d bytes planned", params.Code, plan.DistanceLog2(), plan.DigestBytes())
		}
		if testing.Short() {
			break
		}
	}
	r.roundTrip(t, compress.Params{Length: 2500, MaxNonZero: 20, PayloadBytes: 500}, 20)

	// Without the budget a digest would still open, and not be private.
	params.Code, params.NoiseBudget = compress.Auto, 60
	refuses(t, failure(compress.NewPlan(r.scheme, params)), compress.ErrNoise, "NoiseBudget is 60")
	params.NoiseBudget, params.PrivacyBits = 0, 80
	refuses(t, failure(compress.NewPlan(r.scheme, params)), compress.ErrNoise, "80 bits of privacy")
	params.PrivacyBits = 0
	refuses(t, failure(compress.NewPlan(newRig(small, bfv.EntryPerSlot).scheme, params)), compress.ErrNoise, "the plan needs")
	ciphertexts[1].Resize(1, 1)
	refuses(t, failure(compress.CompressWith(t.Context(), r.server, plan, ciphertexts, options)), compress.ErrNoise, "leave level 2")
}

func TestPrivateRecords(t *testing.T) {
	r, values := newRig(roomy, bfv.RecordInSlots), make([]uint64, 5*1024)
	values[3*1024+9] = 7
	plan := must(compress.NewPlan(r.scheme, compress.Params{Length: 5, MaxNonZero: 1, Private: true}))
	r.server = must(bfv.NewServer(r.scheme, must(r.client.NewEvaluationKeys(plan))))
	r.expect(t, r.inShards(t, plan, must(r.scheme.Encrypt(r.secret, values)), compress.Options{}), []compress.Entry{{Index: 3, Record: values[3*1024:][:1024]}})
}

// A group is parties under a collective key of lattigo's making.
type group struct {
	rig
	secrets  []*rlwe.SecretKey
	parties  []bfv.Party
	public   *rlwe.PublicKey
	receiver he.Receiver
}

var groupSeed = [32]byte{9}

func newGroup(count int, plans ...compress.Params) *group {
	g := &group{rig: rig{params: must(bgv.NewParametersFromLiteral(roomy))}}
	first := must(bfv.NewScheme(g.params, bfv.Options{Parties: count, AllowInsecure: true}))
	g.scheme = must(bfv.UnmarshalScheme(must(first.MarshalBinary()), bfv.Options{AllowInsecure: true}))
	protocol := mhe.NewPublicKeyGenProtocol(g.params)
	common, total, term := protocol.SampleCRP(must(sampling.NewPRNG())), protocol.AllocateShare(), protocol.AllocateShare()
	var served []bfv.Plan
	for _, params := range plans {
		served = append(served, must(compress.NewPlan(g.scheme, params)))
	}
	var sum []*bfv.EvaluationKeys
	for index := range count {
		g.secrets = append(g.secrets, rlwe.NewKeyGenerator(g.params).GenSecretKeyNew())
		protocol.GenShare(g.secrets[index], common, &term)
		protocol.AggregateShares(total, term, &total)
		g.parties = append(g.parties, must(bfv.NewParty(g.scheme, index, groupSeed, g.secrets[index])))
		sum = []*bfv.EvaluationKeys{must(bfv.AddKeyShares(g.scheme, append(sum, must(g.parties[index].NewKeyShare(served...)))...))}
	}
	g.public = rlwe.NewPublicKey(g.params)
	protocol.GenPublicKey(total, common, g.public)
	g.server, g.receiver = must(bfv.NewServer(g.scheme, sum[0])), must(bfv.NewReceiver(g.scheme, sum[0]))
	return g
}

func (g *group) digestOf(t *testing.T, params compress.Params, entries []compress.Entry, payloads [][]byte) *compress.Digest {
	t.Helper()
	values := make([]uint64, params.Length)
	for _, e := range entries {
		values[e.Index] = e.Value
	}
	var options compress.Options
	if payloads != nil {
		options.Payloads = compress.NewPayloads(payloads)
	}
	return g.inShards(t, must(compress.NewPlan(g.scheme, params)), must(g.scheme.Encrypt(g.public, values)), options)
}

// sharesOf sends each over the wire, and returns the size of one.
func (g *group) sharesOf(params compress.Params, digest *compress.Digest) (shares []*compress.Share, size int) {
	for _, party := range g.parties {
		data, share := must(must(params.Share(party, digest)).MarshalBinary()), new(compress.Share)
		if err := share.UnmarshalBinary(data); err != nil {
			panic(err)
		}
		shares, size = append(shares, share), len(data)
	}
	return shares, size
}

func TestPartiesOpenADigest(t *testing.T) {
	values := compress.Params{Length: 3000, MaxNonZero: 50}
	for _, c := range []struct {
		parties int
		params  compress.Params
	}{{8, values}, {64, values}, {3, compress.Params{Length: 3000, MaxNonZero: 50, PayloadBytes: 200, Private: true}}} {
		if testing.Short() && c.parties > 8 {
			continue
		}
		g, random := newGroup(c.parties, c.params), rand.New(rand.NewPCG(4, 4))
		payloads := randomPayloads(random, 3000, c.params.PayloadBytes)
		want := g.sparse(random, c.params, 50, payloads)
		digest := g.digestOf(t, c.params, want, payloads)
		shares, size := g.sharesOf(c.params, digest)
		slices.Reverse(shares)
		if got, err := c.params.Open(g.receiver, digest, shares...); err != nil || !reflect.DeepEqual(got, want) || payloads == nil && size > 600 {
			t.Errorf("%d parties, with shares of %d bytes: got %v, %v", c.parties, size, got, err)
		}
	}
}

func TestBadSharesAreNamed(t *testing.T) {
	params := compress.Params{Length: 100, MaxNonZero: 2}
	g := newGroup(3, params)
	digest, another := g.digestOf(t, params, nil, nil), g.digestOf(t, params, []compress.Entry{{Index: 1, Value: 1}}, nil)
	shares, _ := g.sharesOf(params, digest)
	open := func(last *compress.Share) error {
		return failure(params.Open(g.receiver, digest, shares[0], shares[2], last))
	}
	refuses(t, failure(params.Open(g.receiver, digest, shares[0], shares[2])), compress.ErrIncomplete, "parties 1")
	refuses(t, open(shares[2]), compress.ErrOverlap, "party 2")
	refuses(t, open(must(params.Share(g.parties[1], another))), compress.ErrMismatch, "party 1's share is of another digest")
	refuses(t, open(nil), compress.ErrParams, "share 2")
	impostor := must(bfv.NewParty(g.scheme, 1, groupSeed, rlwe.NewKeyGenerator(g.params).GenSecretKeyNew()))
	refuses(t, open(must(params.Share(impostor, digest))), compress.ErrWrongKey, "party 1")

	data, cut := must(shares[1].MarshalBinary()), new(compress.Share)
	refuses(t, cut.UnmarshalBinary(data[:len(data)-1]), compress.ErrCorrupt, "truncated")
	if err := cut.UnmarshalBinary(wire.Format{Magic: "WNDS", Version: 1}.Seal(data[wire.HeaderSize : len(data)-wire.ChecksumSize-1])); err != nil {
		t.Fatal(err)
	}
	refuses(t, open(cut), compress.ErrCorrupt, "party 1's share")

	stranger := must(bfv.NewParty(g.scheme, 1, [32]byte{8}, g.secrets[1]))
	refuses(t, failure(params.Share(stranger, digest)), compress.ErrWrongKey, "the digest is for the key")
	refuses(t, failure(compress.Params{Length: 100, MaxNonZero: 3}.Share(g.parties[0], digest)), compress.ErrMismatch, "MaxNonZero")
	refuses(t, failure(bfv.NewClient(g.scheme, g.secrets[0])), compress.ErrParams, "NewParty")

	plan := must(compress.NewPlan(g.scheme, params))
	keyShare := func(party bfv.Party) *bfv.EvaluationKeys { return must(party.NewKeyShare(plan)) }
	first := keyShare(g.parties[0])
	add := func(other *bfv.EvaluationKeys) error { return failure(bfv.AddKeyShares(g.scheme, first, other)) }
	refuses(t, failure(bfv.NewServer(g.scheme, first)), compress.ErrIncomplete, "[1 2]")
	refuses(t, failure(bfv.NewReceiver(g.scheme, first)), compress.ErrIncomplete, "[1 2]")
	refuses(t, add(first), compress.ErrOverlap, "party 0")
	refuses(t, add(keyShare(must(bfv.NewParty(g.scheme, 2, groupSeed, g.secrets[0])))), compress.ErrOverlap, "party 2")
	refuses(t, add(keyShare(stranger)), compress.ErrWrongKey, "party 1")
	refuses(t, add(must(g.parties[1].NewKeyShare())), compress.ErrMismatch, "other plans")
	if !slices.Equal(must(first.MarshalBinary()), must(keyShare(g.parties[0]).MarshalBinary())) {
		t.Error("a second key share has other errors, which an average would remove")
	}
}

func FuzzShare(f *testing.F) {
	params := compress.Params{Length: 100, MaxNonZero: 2}
	g := newGroup(2, params)
	digest := must(compress.Compress(f.Context(), g.server, must(compress.NewPlan(g.scheme, params)), must(g.scheme.Encrypt(g.public, []uint64{0, 5}))))
	shares, _ := g.sharesOf(params, digest)
	sound := must(shares[1].MarshalBinary())
	f.Add(sound[wire.HeaderSize : len(sound)-wire.ChecksumSize])
	f.Fuzz(func(t *testing.T, body []byte) {
		share := new(compress.Share)
		if share.UnmarshalBinary(wire.Format{Magic: "WNDS", Version: 1}.Seal(body)) != nil {
			return
		}
		if got, err := params.Open(g.receiver, digest, shares[0], share); err != nil && got != nil || err == nil && len(got) != 1 {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

// Keys are long, so the fuzzer edits the start of one, where the parties and flags are.
func FuzzKeyShare(f *testing.F) {
	params := compress.Params{Length: 100, MaxNonZero: 2}
	g := newGroup(2, params)
	plan := must(compress.NewPlan(g.scheme, params))
	first, second := must(g.parties[0].NewKeyShare(plan)), must(must(g.parties[1].NewKeyShare(plan)).MarshalBinary())
	body := second[wire.HeaderSize : len(second)-wire.ChecksumSize]
	const edited = 200
	f.Add(body[:edited])
	f.Fuzz(func(t *testing.T, start []byte) {
		share := new(bfv.EvaluationKeys)
		if share.UnmarshalBinary(wire.Format{Magic: "WNBE", Version: 3}.Seal(slices.Concat(start, body[edited:]))) != nil {
			return
		}
		if sum, err := bfv.AddKeyShares(g.scheme, first, share); err == nil {
			if _, err := bfv.NewReceiver(g.scheme, sum); err != nil && !errors.Is(err, compress.ErrIncomplete) {
				t.Fatalf("the sum does not open: %v", err)
			}
		}
	})
}
