package elgamal_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

var groups = []string{elgamal.Ed25519, elgamal.Ristretto255, elgamal.P256, elgamal.P384, elgamal.P521}

// A party is a key with all that is made from it.
type party struct {
	scheme *elgamal.Scheme
	secret *elgamal.SecretKey
	public *elgamal.PublicKey
	server he.Server[*elgamal.Ciphertext]
	client he.Client
}

func newParty(group string) party {
	return partyOf(check(elgamal.GenerateKey(check(elgamal.NewScheme(group)))))
}

// on returns the party's key on another implementation of its group.
func (p party) on(scheme *elgamal.Scheme) party {
	return partyOf(check(scheme.ParseSecretKey(p.secret.Bytes())))
}

func joinBytes(ciphertexts []*elgamal.Ciphertext) (encoded []byte) {
	for _, c := range ciphertexts {
		encoded = append(encoded, c.Bytes()...)
	}
	return encoded
}

func partyOf(secret *elgamal.SecretKey) party {
	p := party{scheme: secret.PublicKey().Scheme(), secret: secret}
	p.public = p.secret.PublicKey()
	p.server, p.client = check(elgamal.NewServer(p.public)), check(elgamal.NewClient(p.secret))
	return p
}

func forGroups(t *testing.T, test func(*testing.T, party)) {
	for _, group := range groups {
		t.Run(group, func(t *testing.T) {
			if testing.Short() && (group == elgamal.P384 || group == elgamal.P521) {
				t.Skip("slow, and shares all of its code with p256")
			}
			test(t, newParty(group))
		})
	}
}

func (p party) plan(params compress.Params) *compress.Plan {
	return check(compress.NewPlan(p.scheme, params))
}

func (p party) encrypt(length int, entries []compress.Entry) []*elgamal.Ciphertext {
	values := make([]uint64, length)
	for _, e := range entries {
		values[e.Index] = e.Value
	}
	ciphertexts := make([]*elgamal.Ciphertext, length)
	for i, value := range values {
		ciphertexts[i] = check(p.public.Encrypt(value))
	}
	return ciphertexts
}

// roundTrip compresses, and decompresses what comes off the wire.
func (p party) roundTrip(t *testing.T, params compress.Params, ciphertexts []*elgamal.Ciphertext) ([]compress.Entry, error) {
	t.Helper()
	plan := p.plan(params)
	digest, err := compress.Compress(t.Context(), p.server, plan, ciphertexts)
	if err != nil {
		return nil, err
	}
	data := check(digest.MarshalBinary())
	if len(data) != plan.DigestBytes() {
		t.Errorf("the digest has %d bytes, and the plan says %d", len(data), plan.DigestBytes())
	}
	var received compress.Digest
	if err := received.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	return compress.Decompress(p.client, &received)
}

func randomEntries(r *rand.Rand, length, count int, largest uint64) (entries []compress.Entry) {
	values := map[int]uint64{}
	for len(values) < count {
		values[r.IntN(length)] = 1 + r.Uint64N(largest)
	}
	for _, index := range slices.Sorted(maps.Keys(values)) {
		entries = append(entries, compress.Entry{Index: index, Value: values[index]})
	}
	return entries
}

func edwardsPoints(c *elgamal.Ciphertext) (points [2]edwards25519.Point) {
	encoded := c.Bytes()
	check(points[0].SetBytes(encoded[:32]))
	check(points[1].SetBytes(encoded[32:]))
	return points
}

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func wantEntries(t fataler, got, want []compress.Entry) {
	t.Helper()
	if len(got)+len(want) > 0 && !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func wantError(t *testing.T, err, cause error, text string) {
	t.Helper()
	if !errors.Is(err, cause) || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %q, want %q with %q", err, cause, text)
	}
}

// errorOf drops a call's result.
func errorOf[T any](_ T, err error) error { return err }
