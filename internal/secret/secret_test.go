package secret_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"log/slog"
	"math/big"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/kwise"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
	"github.com/winnow/winnow/stacked"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A carelessKey is a user's secret key that serves as its own scheme.
type carelessKey struct {
	he.Additive[byte]
	key [32]byte
}

func (carelessKey) Field() *field.Field  { return must(field.New(2, 8)) }
func (carelessKey) PublicKey() []byte    { return []byte{1} }
func (carelessKey) Zero() byte           { return 0 }
func (carelessKey) Encode(c byte) []byte { return []byte{c} }

// holders returns a value of each type that holds a secret, and the public
// fingerprints of their keys.
func holders(scheme *bfv.Scheme, plain *rns.Scheme, seed [32]byte) (map[string]any, []he.KeyID) {
	function, careless := prf.New(seed), &carelessKey{key: seed}
	table := func(hashing stacked.Hashing, layout stacked.Layout) *stacked.Table {
		return must(stacked.NewTable(stacked.Params{Capacity: 1, KeySize: 1, ValueSize: 1, FailureBits: 1, Seed: seed, Hashing: hashing, Layout: layout}))
	}
	stream := must(stacked.NewStream(stacked.StreamParams{KeySize: 1, Seed: seed}))
	bfvKey := rlwe.NewKeyGenerator(scheme.Parameters()).GenSecretKeyNew()
	bfvClient := must(bfv.NewClient(scheme, bfvKey))
	key := must(must(elgamal.NewScheme(elgamal.Ed25519)).ParseSecretKey(seed[:]))
	client, server := must(elgamal.NewClient(key)), must(he.NewAdditiveServer(careless))
	plan := must(compress.NewPlan(server, compress.Params{Length: 9, MaxNonZero: 2}))
	// With no cells there is nothing decrypted to tell two keys apart.
	sums := must(client.Decrypt(&he.Sketch{Parts: []he.Part{{}}}, nil))
	return map[string]any{
		"bfv.Client": bfvClient, "elgamal.SecretKey": key, "ElGamal client": client, "ElGamal sums": sums.Exponents,
		"rns.Client":       must(rns.NewClient(plain, bfvKey.Value.Q.Coeffs, rns.MontgomeryNTT)),
		"additive server":  server,
		"additive client":  must(he.NewAdditiveClient(careless, func(c byte) (uint64, error) { return uint64(c ^ seed[0]), nil })),
		"compress.Stream":  must(compress.NewStream(server, plan, compress.Options{Seed: &seed})),
		"prf.PRF":          function,
		"prf.Func":         must(function.Codomain(9)),
		"prf.BigFunc":      must(function.BigCodomain(new(big.Int).Lsh(big.NewInt(1), 70))),
		"small BigFunc":    must(function.BigCodomain(big.NewInt(9))),
		"prvector.Vector":  must(prvector.New(seed, careless.Field(), 9, 9)),
		"kwise.Hash":       must(kwise.New(kwise.Params{Independence: 2, Range: 9}, rand.NewChaCha8(seed))),
		"keyed table":      table(stacked.Keyed, nil),
		"polynomial table": table(stacked.LowRandomness, nil),
		"avoiding table":   table(stacked.Avoiding, stacked.Layout{16, 16}),
		"stacked.Stream":   stream,
		"stacked.Decoder":  must(stacked.NewDecoder(stream, stream.Params())),
		"guaranteed.Table": must(guaranteed.NewTable(guaranteed.TableParams{Universe: 9, List: 2, CheckBits: 8, Seed: seed})),
		"secret key file":  &container.SecretKey{Key: secret.Hide(seed[:])},
	}, []he.KeyID{bfvClient.KeyID(), client.KeyID()}
}

// Under these verbs an address is a number like any other.
var numeric = []string{"%d", "%x", "%X", "%o", "%b"}

// shown returns all that a program could print of a pointer, by verb.
func shown(pointer any) map[string]string {
	type exported struct{ Field any }
	type unexported struct{ field any }
	value := reflect.ValueOf(pointer).Elem().Interface()
	all := map[string]string{}
	for _, form := range []any{pointer, value, exported{pointer}, exported{value}, unexported{pointer}, &unexported{value}, []any{pointer, value}} {
		for _, verb := range append([]string{"%v", "%+v", "%#v", "%s", "%q", "%t", "%c", "%U", "%f", "%p", "%w", "%z", "no verb"}, numeric...) {
			all[verb] += fmt.Sprintf(verb, form) + "\n"
		}
		var out bytes.Buffer
		timeless := &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
			if a.Key == slog.TimeKey {
				return slog.Attr{}
			}
			return a
		}}
		slog.New(slog.NewTextHandler(&out, timeless)).Info("", "value", form)
		slog.New(slog.NewJSONHandler(&out, timeless)).Info("", "value", form)
		encoded, err := json.Marshal(form)
		all["slog and json"] += fmt.Sprint(out.String(), string(encoded), err)
	}
	return all
}

var address = regexp.MustCompile(`0x[0-9a-f]{5,}`)

// withoutPublic strikes addresses and fingerprints out.
func withoutPublic(text, verb string, fingerprints []he.KeyID) string {
	for _, id := range fingerprints {
		text = strings.NewReplacer(fmt.Sprint(id), "", fmt.Sprintf("%#v", id), "", fmt.Sprintf(verb, id), "").Replace(text)
	}
	return address.ReplaceAllString(text, "")
}

// What is printed must not depend on the secret, which covers derived keys too.
func TestNoTypeShowsItsSecret(t *testing.T) {
	scheme := must(bfv.NewScheme(must(bfv.DefaultParameters(bfv.Defaults{LogN: 12})), bfv.Options{}))
	plain := must(rns.UnmarshalScheme(scheme.Info().Encoding, rns.Options{}))
	seed, otherSeed := sha256.Sum256([]byte("one")), sha256.Sum256([]byte("other"))
	seed[31], otherSeed[31] = 0, 0 // reduced scalars
	ones, oneIDs := holders(scheme, plain, seed)
	others, otherIDs := holders(scheme, plain, otherSeed)
	for name, holder := range ones {
		one, other := shown(holder), shown(others[name])
		for _, verb := range numeric {
			if strings.Contains(one[verb], strings.Trim(fmt.Sprintf(verb, seed), "[]")) || strings.Contains(one[verb], hex.EncodeToString(seed[:8])) {
				t.Errorf("%s: %s shows the secret", name, verb)
			}
			delete(one, verb)
		}
		for verb := range one {
			if withoutPublic(one[verb], verb, oneIDs) != withoutPublic(other[verb], verb, otherIDs) {
				t.Errorf("%s: what %s shows depends on the secret", name, verb)
			}
		}
	}
}

func TestPRFsOfOneKeyAreEqual(t *testing.T) {
	one, same, other := prf.New([32]byte{1}), prf.New([32]byte{1}), prf.New([32]byte{2})
	if *one != *same || *one == *other || *prf.New([32]byte{}) != (prf.PRF{}) {
		t.Error("== does not compare the keys")
	}
}
