package elgamal_test

import (
	"bytes"
	"crypto/ecdh"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
)

var nistCurves = map[string]struct {
	elliptic elliptic.Curve
	ecdh     ecdh.Curve
}{elgamal.P256: {elliptic.P256(), ecdh.P256()}, elgamal.P384: {elliptic.P384(), ecdh.P384()}, elgamal.P521: {elliptic.P521(), ecdh.P521()}}

// deal is Shamir's scheme on math/big. It returns the values at 0 to parties.
func deal(scheme *elgamal.Scheme, needed, parties int) (keys []*elgamal.SecretKey) {
	order, _ := new(big.Int).SetString("1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed", 16)
	curve, isNIST := nistCurves[scheme.Info().Name]
	if isNIST {
		order = curve.elliptic.Params().N
	}
	var coefficients []*big.Int
	for range needed {
		coefficients = append(coefficients, check(rand.Int(rand.Reader, order)))
	}
	for x := range int64(parties + 1) {
		value := new(big.Int)
		for _, c := range coefficients {
			value.Add(value.Mul(value, big.NewInt(x)), c)
		}
		encoded := value.Mod(value, order).FillBytes(make([]byte, len(order.Bytes())))
		if !isNIST {
			slices.Reverse(encoded)
		}
		keys = append(keys, check(scheme.ParseSecretKey(encoded)))
	}
	return keys
}

func publicKeys(parts []*elgamal.SecretKey) (keys []*elgamal.PublicKey) {
	for _, part := range parts {
		keys = append(keys, part.PublicKey())
	}
	return keys
}

// A committee is a shared key with all of its parts. Its party has no secret.
type committee struct {
	party
	parts    []*elgamal.SecretKey
	receiver he.Receiver
}

// committeeOf takes the sum of the parts if needed is 0.
func committeeOf(needed int, parts []*elgamal.SecretKey) committee {
	shared, err := elgamal.ThresholdKey(needed, publicKeys(parts)...)
	if needed == 0 {
		shared, err = elgamal.SumKeys(publicKeys(parts)...)
	}
	public := check(shared, err).PublicKey()
	return committee{party{scheme: public.Scheme(), public: public, server: check(elgamal.NewServer(public))}, parts, check(elgamal.NewReceiver(shared))}
}

func newCommittee(scheme *elgamal.Scheme, needed, parties int) committee {
	if needed == 0 {
		return committeeOf(0, deal(scheme, parties, parties)[1:])
	}
	return committeeOf(needed, deal(scheme, needed, parties)[1:])
}

func (c committee) member(index int) he.Party {
	return check(elgamal.NewParty(c.public, index, c.parts[index]))
}

// shares returns them as they come off the wire.
func (c committee) shares(params compress.Params, digest *compress.Digest, indices ...int) (shares []*compress.Share) {
	for _, index := range indices {
		share := new(compress.Share)
		shares = append(shares, check(share, share.UnmarshalBinary(check(check(params.Share(c.member(index), digest)).MarshalBinary()))))
	}
	return shares
}

func TestSharedKeysOnEveryGroupAndCode(t *testing.T) {
	want := []compress.Entry{{Index: 3, Value: 9}}
	forGroups(t, func(t *testing.T, p party) {
		for needed, quorum := range map[int][]int{0: {2, 0, 1}, 2: {2, 0}} {
			c := newCommittee(p.scheme, needed, 3)
			for _, code := range everyCode {
				params := compress.Params{Length: 5, MaxNonZero: 1, MaxValue: 9, Code: code, Private: code == compress.Whole}
				digest := check(compress.Compress(t.Context(), c.server, c.plan(params), c.encrypt(5, want)))
				wantEntries(t, check(params.Open(c.receiver, digest, c.shares(params, digest, quorum...)...)), want)
			}
		}
	})
}

func TestEveryQuorumOfASplitKey(t *testing.T) {
	const parties = 4
	p, want := newParty(elgamal.Ed25519), []compress.Entry{{Index: 1, Value: 77}}
	params := compress.Params{Length: 2, MaxNonZero: 1}
	digest := check(compress.Compress(t.Context(), p.server, p.plan(params), p.encrypt(2, want)))
	for needed := 1; needed <= parties; needed++ {
		c := committeeOf(needed, check(p.secret.Split(needed, parties)))
		all := c.shares(params, digest, 0, 1, 2, 3)
		for set := range 1 << parties {
			var given []*compress.Share
			for i, share := range all {
				if set>>i&1 == 1 {
					given = append(given, share)
				}
			}
			if got, err := params.Open(c.receiver, digest, given...); len(given) < needed {
				wantError(t, err, compress.ErrIncomplete, fmt.Sprint("takes ", needed))
			} else {
				wantEntries(t, check(got, err), want)
			}
		}
	}
	if bytes.Equal(check(p.secret.Split(2, 2))[0].Bytes(), check(p.secret.Split(2, 2))[0].Bytes()) {
		t.Error("two splits gave the same part")
	}
}

func TestFiftyValuesFromManyParties(t *testing.T) {
	params := compress.Params{Length: 1 << 16, MaxNonZero: 50}
	for _, c := range []struct {
		group           string
		needed, parties int
	}{{elgamal.Ed25519, 0, 8}, {elgamal.P256, 5, 8}, {elgamal.Ristretto255, 0, 64}, {elgamal.Ristretto255, 9, 64}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			if testing.Short() && c.parties > 8 {
				t.Skip("each party multiplies 500 points")
			}
			t.Parallel()
			keys := newCommittee(check(elgamal.NewScheme(c.group)), c.needed, c.parties)
			want, vector := randomEntries(newRand(), params.Length, 50, 1<<16), slices.Repeat(keys.encrypt(1, nil), params.Length)
			for _, e := range want {
				vector[e.Index] = check(keys.public.Encrypt(e.Value))
			}
			digest := check(compress.Compress(t.Context(), hastyServer{keys.server, want}, keys.plan(params), vector))
			needed, _ := keys.receiver.Quorum()
			shares := keys.shares(params, digest, newRand().Perm(c.parties)[:needed]...)
			wantEntries(t, check(params.Open(keys.receiver, digest, shares...)), want)
			t.Logf("a share has %d bytes", len(check(shares[0].MarshalBinary())))
		})
	}
}

func TestAShareIsSmallWhateverTheLength(t *testing.T) {
	for _, group := range groups {
		c := newCommittee(check(elgamal.NewScheme(group)), 0, 2)
		for _, length := range []int{50, 500, 1 << 16, compress.MaxLength} {
			// A share has fewer points than its digest.
			if size := c.plan(compress.Params{Length: length, MaxNonZero: 50}).DigestBytes(); size > 100_000 {
				t.Errorf("%s: the digest of %d entries has %d bytes", group, length, size)
			}
		}
	}
}

func TestBadSharedKeys(t *testing.T) {
	p, nist := newParty(elgamal.Ed25519), newParty(elgamal.P256)
	dealt := deal(p.scheme, 3, 5)
	parts := publicKeys(dealt[1:])
	if !bytes.Equal(check(elgamal.ThresholdKey(3, parts...)).PublicKey().Bytes(), dealt[0].PublicKey().Bytes()) {
		t.Error("the whole key is not the polynomial's value at 0")
	}
	opposite := p.public.Bytes()
	opposite[31] ^= 0x80
	for text, err := range map[string]error{
		"takes 3 of the 5 parties, not 2": errorOf(elgamal.ThresholdKey(2, parts...)),
		"takes 3 of the 5 parties, not 4": errorOf(elgamal.ThresholdKey(4, parts...)),
		"takes 5 of the 5 parties, not 3": errorOf(elgamal.ThresholdKey(3, parts[1], parts[0], parts[2], parts[3], parts[4])),
		"6 of 5":                          errorOf(elgamal.ThresholdKey(6, parts...)),
		"0 of 0":                          errorOf(elgamal.SumKeys()),
		"0 of 3":                          errorOf(p.secret.Split(0, 3)),
		"2 of 1025":                       errorOf(p.secret.Split(2, 1025)),
		"p256 cannot be split":            errorOf(nist.secret.Split(2, 3)),
		"party 0: ":                       errorOf(elgamal.SumKeys(nil, p.public)),
		"party 1: ":                       errorOf(elgamal.SumKeys(p.public, nist.public)),
		"parties 0 and 2":                 errorOf(elgamal.SumKeys(p.public, parts[0], p.public)),
		"cancel":                          errorOf(elgamal.SumKeys(p.public, check(p.scheme.ParsePublicKey(opposite)))),
		"no public key":                   errorOf(elgamal.NewReceiver(new(elgamal.SharedKey))),
		"no secret key":                   errorOf(elgamal.NewParty(p.public, 0, nil)),
		"index is -1":                     errorOf(elgamal.NewParty(p.public, -1, p.secret)),
		"of p256, not of ed25519":         errorOf(elgamal.NewParty(p.public, 0, nist.secret)),
		"no function":                     errorOf(elgamal.NewDeviceParty(p.public, 0, p.public, nil)),
	} {
		wantError(t, err, he.ErrParams, text)
	}
}

func TestAShareOfTheWrongPartNamesItsParty(t *testing.T) {
	c := newCommittee(check(elgamal.NewScheme(elgamal.Ed25519)), 2, 3)
	params := compress.Params{Length: 2, MaxNonZero: 1}
	digest := check(compress.Compress(t.Context(), c.server, c.plan(params), c.encrypt(2, nil)))
	wrong := check(params.Share(check(elgamal.NewParty(c.public, 2, c.parts[1])), digest))
	for _, others := range [][]int{{0}, {0, 1}} {
		wantError(t, errorOf(params.Open(c.receiver, digest, append(c.shares(params, digest, others...), wrong)...)), he.ErrWrongKey, "party 2's share")
	}
}

// oneSum is a sketch whose sums are any one ciphertext.
var oneSum = &he.Sketch{Length: 1, Parts: []he.Part{{Rows: []int{1}, Words: 1}}}

func TestMalformedPointsAndTorsion(t *testing.T) {
	c := newCommittee(check(elgamal.NewScheme(elgamal.Ed25519)), 0, 2)
	sum := check(c.public.Encrypt(5)).Bytes()
	first, second := check(c.member(0).DecryptionShare(oneSum, sum)), check(c.member(1).DecryptionShare(oneSum, sum))
	twist := func(encoded []byte) []byte {
		point := check(new(edwards25519.Point).SetBytes(encoded))
		return point.Add(point, elgamal.OrderEight()).Bytes()
	}
	twisted := slices.Concat(twist(sum[:32]), twist(sum[32:]))
	if !bytes.Equal(check(c.member(1).DecryptionShare(oneSum, twisted)), second) {
		t.Error("torsion changes a share")
	}
	opened := check(c.receiver.Combine(oneSum, twisted, [][]byte{first, slices.Concat(second[:32], twist(second[32:]))}))
	if value, ok := opened.Exponents.Log(0, 1, 9); !ok || value != 5 {
		t.Errorf("torsion turns 5 into %d, %t", value, ok)
	}

	bad := bytes.Repeat([]byte{0xff}, 32)
	wantError(t, errorOf(c.member(1).DecryptionShare(oneSum, slices.Concat(bad, sum[32:]))), he.ErrCorrupt, "sum 0")
	wantError(t, errorOf(c.member(1).DecryptionShare(oneSum, sum[1:])), he.ErrCorrupt, "63 bytes")
	for _, share := range [][]byte{{}, second[:63], append(second[:64:64], 0), slices.Concat(second[:32], bad)} {
		wantError(t, errorOf(c.receiver.Combine(oneSum, sum, [][]byte{first, share})), he.ErrCorrupt, "party 1's share")
	}
	for _, shares := range [][][]byte{nil, {first, nil}, {first, second, second}} {
		wantError(t, errorOf(c.receiver.Combine(oneSum, sum, shares)), he.ErrParams, "takes 2 of 2")
	}
}

// devices returns ways to multiply by a key, of which "x" is crypto/ecdh.
func devices(group string, key *elgamal.SecretKey) map[string]func([]byte) ([]byte, error) {
	curve, isNIST := nistCurves[group]
	whole := func(point []byte) ([]byte, error) { // the first point's product is the share's second
		party := check(elgamal.NewParty(key.PublicKey(), 0, key))
		sum, err := key.PublicKey().Scheme().ParseCiphertext(slices.Concat(point, point))
		if err != nil {
			return nil, err
		}
		return check(party.DecryptionShare(oneSum, sum.Bytes()))[len(sum.Bytes())/2:], nil
	}
	if !isNIST {
		return map[string]func([]byte) ([]byte, error){"point": whole}
	}
	return map[string]func([]byte) ([]byte, error){
		"point": whole,
		"uncompressed": func(point []byte) ([]byte, error) {
			return check(key.PublicKey().Scheme().ParsePublicKey(check(whole(point)))).UncompressedBytes()
		},
		"x": func(point []byte) ([]byte, error) {
			return check(curve.ecdh.NewPrivateKey(key.Bytes())).ECDH(check(curve.ecdh.NewPublicKey(point)))
		},
	}
}

func TestDevicesGiveTheSameShares(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		group := p.scheme.Info().Name
		one := make([]byte, len(p.secret.Bytes()))
		if _, isNIST := nistCurves[group]; isNIST {
			one[len(one)-1] = 1
		} else {
			one[0] = 1
		}
		generator := check(p.scheme.ParseSecretKey(one)).PublicKey().Bytes()
		g := check(p.scheme.ParseCiphertext(slices.Concat(generator, generator)))
		sums := p.encrypt(4, nil)
		for _, k := range []int64{-2, -1, 0, 1} { // the sign is settled through p + G
			sums = append(sums, check(elgamal.ScaleSigned(g, k)))
		}
		sketch, final := &he.Sketch{Length: 1, Parts: []he.Part{{Rows: []int{len(sums)}, Words: 1}}}, joinBytes(sums)
		want := check(check(elgamal.NewParty(p.public, 3, p.secret)).DecryptionShare(sketch, final))
		share := func(multiply func([]byte) ([]byte, error)) ([]byte, error) {
			return check(elgamal.NewDeviceParty(p.public, 3, p.public, multiply)).DecryptionShare(sketch, final)
		}
		for name, multiply := range devices(group, p.secret) {
			if got, err := share(multiply); err != nil || !bytes.Equal(got, want) {
				t.Errorf("a device that returns %s gives another share: %v", name, err)
			}
		}
		for _, multiply := range devices(group, newParty(group).secret) {
			wantError(t, errorOf(share(multiply)), he.ErrWrongKey, "party 3")
		}
		for _, size := range []int{0, 1, len(generator) - 1, len(generator), 200} {
			wantError(t, errorOf(share(func([]byte) ([]byte, error) { return bytes.Repeat([]byte{0xff}, size), nil })), he.ErrCorrupt, "device's product")
		}
		wantError(t, errorOf(share(func([]byte) ([]byte, error) { return nil, os.ErrPermission })), os.ErrPermission, "party 3")
	})
}

func TestAPartyShowsNoSecret(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	party := check(elgamal.NewParty(p.public, 0, p.secret))
	for _, verb := range []string{"%v", "%+v", "%x", "%d"} {
		if key := strings.Trim(fmt.Sprintf(verb, p.secret.Bytes()), "[]"); strings.Contains(fmt.Sprintf(verb, party), key) {
			t.Errorf("%s shows the key", verb)
		}
	}
}

var rewriteShares = flag.Bool("rewrite-shares", false, "make testdata/shares.json anew")

// A storedOpening is under a key that takes 2 of its 3 parts.
type storedOpening struct {
	Group         string
	Index         int
	Value         uint64
	Digest        []byte
	Parts, Shares [][]byte
}

func TestStoredShares(t *testing.T) {
	const path = "testdata/shares.json"
	params := compress.Params{Length: 2, MaxNonZero: 1, Code: compress.Whole}
	var stored []storedOpening
	if *rewriteShares {
		for _, group := range groups {
			c, s := newCommittee(check(elgamal.NewScheme(group)), 2, 3), storedOpening{Group: group, Index: 1, Value: 42}
			digest := check(compress.Compress(t.Context(), c.server, c.plan(params), c.encrypt(2, []compress.Entry{{Index: s.Index, Value: s.Value}})))
			s.Digest = check(digest.MarshalBinary())
			for i, share := range c.shares(params, digest, 0, 1, 2) {
				s.Parts, s.Shares = append(s.Parts, c.parts[i].Bytes()), append(s.Shares, check(share.MarshalBinary()))
			}
			stored = append(stored, s)
		}
		check(0, os.WriteFile(path, append(check(json.MarshalIndent(stored, "", " ")), '\n'), 0o600))
	}
	if check(0, json.Unmarshal(check(os.ReadFile(path)), &stored)); len(stored) != len(groups) {
		t.Fatalf("%d are stored", len(stored))
	}
	for _, s := range stored {
		var parts []*elgamal.SecretKey
		for _, part := range s.Parts {
			parts = append(parts, check(check(elgamal.NewScheme(s.Group)).ParseSecretKey(part)))
		}
		c, digest := committeeOf(2, parts), new(compress.Digest)
		shares := c.shares(params, check(digest, digest.UnmarshalBinary(s.Digest)), 0, 1, 2)
		for i, share := range shares {
			if !bytes.Equal(check(share.MarshalBinary()), s.Shares[i]) {
				t.Errorf("%s: party %d's share changed", s.Group, i)
			}
		}
		wantEntries(t, check(params.Open(c.receiver, digest, shares[1:]...)), []compress.Entry{{Index: s.Index, Value: s.Value}})
	}
}

func FuzzShares(f *testing.F) {
	var committees []committee
	for i, group := range groups {
		c := newCommittee(check(elgamal.NewScheme(group)), 2, 3)
		committees = append(committees, c)
		sum := check(c.public.Encrypt(5)).Bytes()
		f.Add(byte(i), sum, check(c.member(2).DecryptionShare(oneSum, sum))[len(sum)/2:])
		f.Add(byte(i), sum, []byte{2})
	}
	f.Fuzz(func(t *testing.T, group byte, sum, product []byte) {
		c := committees[int(group)%len(committees)]
		first, err := c.member(0).DecryptionShare(oneSum, sum)
		if err != nil {
			wantError(t, err, he.ErrCorrupt, "")
			return
		}
		_, err = c.receiver.Combine(oneSum, sum, [][]byte{first, nil, append(c.parts[2].PublicKey().Bytes(), product...)})
		isPoint := len(product) == len(sum)/2 && errorOf(c.scheme.ParseCiphertext(slices.Concat(product, product))) == nil
		if (err == nil) != isPoint || err != nil && !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("a share of %x gives %v", product, err)
		}
	})
}
