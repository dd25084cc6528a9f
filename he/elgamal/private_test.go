package elgamal_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
)

var everyCode = []compress.Code{compress.Stacked, compress.Guaranteed, compress.Whole}

// A spy is a client that keeps what it is asked to decrypt.
type spy struct {
	he.Client
	sketch *he.Sketch
	sums   []byte
	opened *he.Sums
}

func (s *spy) Decrypt(sketch *he.Sketch, final []byte) (_ *he.Sums, err error) {
	s.sketch, s.sums = sketch, bytes.Clone(final)
	s.opened, err = s.Client.Decrypt(sketch, final)
	return s.opened, err
}

// traces counts the seen sums that show the vector behind them to be the guess. It
// sums the guess under the digest's seed, and takes that from each sum. The key
// opens every such difference to zero, but it is two identities only if nothing hid
// the randomness.
func (p party) traces(t *testing.T, seen *spy, guess []*elgamal.Ciphertext) (count int) {
	ordinary, blocks := *seen.sketch, []he.Block[*elgamal.Ciphertext]{}
	ordinary.PrivacyBits = 0
	for position, c := range guess {
		blocks = append(blocks, he.Block[*elgamal.Ciphertext]{Position: position, Ciphertext: c})
	}
	guessed := check(p.scheme.ParseCiphertexts(check(p.server.Evaluate(t.Context(), &ordinary, blocks, he.Run{Threads: 1, Progress: func(float64) {}}))))
	for i, sum := range check(p.scheme.ParseCiphertexts(seen.sums)) {
		difference := check(elgamal.Sub(sum, guessed[i]))
		check(p.secret.Decrypt(difference, 0))
		if bytes.Equal(difference.Bytes(), check(elgamal.Scale(sum, 0)).Bytes()) {
			count++
		}
	}
	return count
}

func (p party) spyOn(t *testing.T, digest *compress.Digest, want []compress.Entry) *spy {
	seen := &spy{Client: p.client}
	wantEntries(t, check(compress.Decompress(seen, digest)), want)
	return seen
}

func TestOnlyAnOrdinaryDigestTellsItsVector(t *testing.T) {
	const length = 6
	want := []compress.Entry{{Index: 4, Value: 9}}
	forGroups(t, func(t *testing.T, p party) {
		used, other := p.encrypt(length, want), p.encrypt(length, want)
		for _, code := range everyCode {
			params := compress.Params{Length: length, MaxNonZero: 1, MaxValue: 9, Code: code}
			seen := p.spyOn(t, check(compress.Compress(t.Context(), p.server, p.plan(params), used)), want)
			if right, wrong := p.traces(t, seen, used), p.traces(t, seen, other); right <= wrong {
				t.Errorf("%s: the vector has %d traces in an ordinary digest, and another has %d", code, right, wrong)
			}
			params.Private = true
			seen = p.spyOn(t, check(compress.Compress(t.Context(), p.server, p.plan(params), used)), want)
			if right, wrong := p.traces(t, seen, used), p.traces(t, seen, other); right+wrong > 0 {
				t.Errorf("%s: the vector has %d traces in a private digest, and another has %d", code, right, wrong)
			}
		}
	})
}

// A fresh mask that came from the seed, or served two sums, would repeat a point. So
// would a sum of no entries that was left as it is.
func TestPrivateShardsShareNoPointAndHaveNoTorsion(t *testing.T) {
	const length = 12
	p, want := newParty(elgamal.Ed25519), []compress.Entry{{Index: 2, Value: 7}, {Index: 11, Value: 1}}
	vector := p.encrypt(length, want)
	marked := edwardsPoints(vector[5])
	for half := range marked {
		marked[half] = *new(edwards25519.Point).Add(&marked[half], elgamal.OrderEight())
	}
	vector[5] = check(p.scheme.ParseCiphertext(slices.Concat(marked[0].Bytes(), marked[1].Bytes())))
	for _, code := range everyCode {
		for _, private := range []bool{false, true} {
			plan := p.plan(compress.Params{Length: length, MaxNonZero: 2, Code: code, Private: private})
			points, repeated, refused := map[string]bool{}, 0, 0
			for range 2 {
				for point := range slices.Chunk(p.spyOn(t, p.inShards(t.Context(), plan, vector), want).sums, 32) {
					if points[string(point)] {
						repeated++
					}
					if points[string(point)] = true; errorOf(p.scheme.ParsePublicKey(point)) != nil {
						refused++
					}
				}
			}
			if (repeated == 0) != private || (refused == 0) != private {
				t.Errorf("%s, private %t: %d points repeat, and %d have torsion or are the identity", code, private, repeated, refused)
			}
		}
	}
}

// inShards streams the even and the odd positions apart, under a fixed seed.
func (p party) inShards(ctx context.Context, plan *compress.Plan, vector []*elgamal.Ciphertext) *compress.Digest {
	var shards []*compress.Digest
	for first := range 2 {
		stream := check(compress.NewStream(p.server, plan, compress.Options{Seed: &[32]byte{7}}))
		for position := first; position < len(vector); position += 2 {
			check(0, stream.Add(ctx, position, vector[position]))
		}
		shards = append(shards, check(stream.Digest(ctx)))
	}
	return check(compress.Merge(p.scheme, shards...))
}

func TestAPrivatePlanStatesItsDistance(t *testing.T) {
	// The orders are 2^252 and a little, and a little under 2^256, 2^384 and 2^521.
	for i, want := range []float64{-246, -246, -249, -377, -514} {
		scheme, params := check(elgamal.NewScheme(groups[i])), compress.Params{Length: 64, MaxNonZero: 64, Code: compress.Whole}
		ordinary := check(compress.NewPlan(scheme, params))
		params.PrivacyBits = 128
		if got := check(compress.NewPlan(scheme, params)).DistanceLog2(); math.Abs(got-want) > 1e-9 || ordinary.DistanceLog2() != 0 {
			t.Errorf("%s: the distance is 2^%v, and 2^%v without privacy", groups[i], got, ordinary.DistanceLog2())
		}
	}
}
