package rns_test

import (
	"encoding/hex"
	"math"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/internal/wire"
)

var insecure = rns.Options{AllowInsecure: true}

func TestBadParameters(t *testing.T) {
	sound := must(rns.NewScheme(describe(rns.SEALBFV()), insecure)).Parameters()
	for words, change := range map[string]func(*rns.Parameters){
		"set the Conventions":             func(p *rns.Parameters) { p.Conventions = rns.Conventions{} },
		"RootRule":                        func(p *rns.Parameters) { p.Conventions.RootRule = 2 },
		"Generator of the slots is 7":     func(p *rns.Parameters) { p.Conventions.Generator = 7 },
		"Generator of the slots is -3":    func(p *rns.Parameters) { p.Conventions.Generator = -3 },
		"ring degree is 2^1024":           func(p *rns.Parameters) { p.LogN = degree },
		"no Primes":                       func(p *rns.Parameters) { p.Primes = nil },
		"plaintext modulus 1024 is not":   func(p *rns.Parameters) { p.PlaintextModulus = 1024 },
		"257 is not a prime that is 1":    func(p *rns.Parameters) { p.PlaintextModulus = 257 },
		"modulus 2049 is not a prime":     func(p *rns.Parameters) { p.SpecialPrimes = []uint64{2049} },
		"more than 62 bits":               func(p *rns.Parameters) { p.SpecialPrimes = []uint64{0xffffffff00000001} },
		"stands twice":                    func(p *rns.Parameters) { p.SpecialPrimes = primes[:1] },
		"1 Roots for 3 Primes":            func(p *rns.Parameters) { p.Roots = p.Roots[:1] },
		"have order 2048 modulo the":      func(p *rns.Parameters) { p.Roots = append(p.Roots[:2:2], pow(p.Roots[2], 2, primes[2])) },
		"root 43 does not have order":     func(p *rns.Parameters) { p.PlaintextRoot = 43 },
		"secret's distribution, {Density": func(p *rns.Parameters) { p.Secret.Weight = 5 },
		"error's distribution":            func(p *rns.Parameters) { p.Error.Deviation = math.NaN() },
	} {
		params := sound
		change(&params)
		wantError(t, errorOf(rns.NewScheme(params, insecure)), he.ErrParams, words)
	}
}

func TestSpecialPrimesCountTowardsSecurity(t *testing.T) {
	params := rns.Parameters{Conventions: rns.SEALBFV(), LogN: 12, PlaintextModulus: 65537, Primes: primes[1:]}
	must(rns.NewScheme(params, rns.Options{}))
	params.SpecialPrimes = []uint64{137438822401}
	wantError(t, errorOf(rns.NewScheme(params, rns.Options{})), rns.ErrInsecure, "log QP is 123.0")
}

func TestBadCiphertexts(t *testing.T) {
	l := newLibrary(rns.SEALBGV(), rns.EntryPerSlot)
	plan := must(compress.NewPlan(l.scheme, compress.Params{Length: 9, MaxNonZero: 1}))
	for _, c := range []struct {
		change func(*rns.Ciphertext)
		want   error
		words  string
	}{
		{func(ct *rns.Ciphertext) { *ct = rns.Ciphertext{} }, he.ErrCiphertext, "empty"},
		{func(ct *rns.Ciphertext) { ct.C1 = ct.C1[:1] }, he.ErrCiphertext, "different levels"},
		{func(ct *rns.Ciphertext) { ct.Scale = 0 }, he.ErrCiphertext, "correction factor"},
		{func(ct *rns.Ciphertext) { ct.Scale = modulus }, he.ErrCiphertext, "not below the plaintext modulus"},
		{func(ct *rns.Ciphertext) { ct.C0, ct.C1 = append(ct.C0, nil), append(ct.C1, nil) }, he.ErrMismatch, "it has 4 primes"},
		{func(ct *rns.Ciphertext) { ct.C1[2] = ct.C1[2][1:] }, he.ErrMismatch, "ring degree is 1023"},
		{func(ct *rns.Ciphertext) { ct.C1[2][degree-1] = primes[2] }, he.ErrMismatch, "not below the prime"},
	} {
		ct := l.encrypt(make([]uint64, degree), 2, true, 1)
		c.change(ct)
		wantError(t, errorOf(compress.Compress(t.Context(), l.server, plan, []*rns.Ciphertext{ct})), c.want, c.words)
		wantError(t, errorOf(l.client.Inspect(ct)), c.want, c.words)
	}
}

func TestEachWrongDescriptionIsNamed(t *testing.T) {
	type description struct {
		rns.Parameters
		rns.Ciphertext
		form rns.SecretForm
	}
	bfv, bgv := newLibrary(rns.SEALBFV(), rns.EntryPerSlot), newLibrary(rns.SEALBGV(), rns.EntryPerSlot)
	slots := bfv.uniform(modulus)
	for _, c := range []struct {
		*library
		change func(*description)
		words  string
	}{
		{bfv, func(d *description) { d.Conventions.Generator = 5 }, "another order"},
		{bfv, func(d *description) { d.PlaintextRoot = pow(d.PlaintextRoot, 3, modulus) }, "another order"},
		{bfv, func(d *description) { d.Roots[1] = pow(d.Roots[1], 3, primes[1]) }, "a root or a prime is not the library's"},
		{bfv, func(d *description) { d.Roots, d.Conventions.RootRule = nil, rns.LeastGenerator }, "a root or a prime is not the library's"},
		{bfv, func(d *description) { d.form = rns.MontgomeryNTT }, "form is NTT, not MontgomeryNTT"},
		{bfv, func(d *description) { d.form = rns.Coefficients }, "form is NTT, not Coefficients"},
		{bfv, func(d *description) { d.NTT = true }, "NTT flag is false"},
		{bfv, func(d *description) { d.Conventions.Form = rns.LowBits }, "Form is HighBits or OverP"},
		{bfv, func(d *description) { d.Conventions.Form = rns.OverP }, "times the library's"},
		{bgv, func(d *description) { d.Conventions.Form = rns.HighBits }, "Form is LowBits"},
		{bgv, func(d *description) { d.Conventions.Form, d.NTT = rns.OverP, true }, "NTT flag is false"},
		{bgv, func(d *description) { d.Scale = 1 }, "every value is 5 times"},
		{bgv, func(d *description) { d.Scale, d.Conventions.Generator = 1, 5 }, "other values"},
	} {
		d := description{Parameters: c.scheme.Parameters(), Ciphertext: *c.encrypt(slots, 1, false, 5)}
		if err := c.client.Compare(&d.Ciphertext, slots); err != nil {
			t.Fatal(err)
		}
		c.change(&d)
		client, err := rns.NewClient(must(rns.NewScheme(d.Parameters, insecure)), c.secret, d.form)
		if err == nil {
			err = client.Compare(&d.Ciphertext, slots)
		}
		wantError(t, err, he.ErrMismatch, c.words)
	}
	ct := bfv.encrypt(slots, 1, false, 1)
	wantError(t, bfv.client.Compare(ct, make([]uint64, degree)), he.ErrParams, "all alike")
	wantError(t, bfv.client.Compare(ct, slots[1:]), he.ErrParams, "1023 values")
	wantError(t, bfv.client.Compare(ct, append([]uint64{modulus}, slots[1:]...)), he.ErrValueRange, "negative")
	slices.Reverse(ct.C1[0])
	wantError(t, bfv.client.Compare(ct, slots), he.ErrNoise, "decrypts to noise")
}

// The vector of docs/format/rns.md: SEAL's BFV under its default moduli at N = 4096.
const storedScheme = "574e52530141000000000c8180040281c0fbffff018180f1ffff01018180f8ffff0300d5aad5aad5aad5f23f029ab3e6cc99b3e68440b3e6cc99b3e6cc994001030d818ec80bf1c4ea0dc69e5f15abbebcd8646c30a1f05a70bc"

func TestTheStoredScheme(t *testing.T) {
	scheme := must(rns.NewScheme(rns.Parameters{
		Conventions: rns.SEALBFV(), LogN: 12, PlaintextModulus: 65537, Primes: []uint64{0xffffee001, 0xffffc4001}, SpecialPrimes: []uint64{0x1ffffe0001},
	}, rns.Options{}))
	stored := must(rns.UnmarshalScheme(must(hex.DecodeString(storedScheme)), rns.Options{}))
	for _, info := range []he.Info{scheme.Info(), stored.Info()} {
		if got := hex.EncodeToString(info.Encoding); info.Name != "rns" || got != storedScheme {
			t.Errorf("got %s, %s", info.Name, got)
		}
	}
}

func FuzzUnmarshalScheme(f *testing.F) {
	for _, conventions := range all {
		sealed := must(rns.NewScheme(describe(conventions), insecure)).Info().Encoding
		f.Add(string(sealed[:wire.MagicSize]) == "WNRS", sealed[wire.HeaderSize:len(sealed)-wire.ChecksumSize])
	}
	f.Fuzz(func(t *testing.T, general bool, body []byte) {
		format := wire.Format{Magic: map[bool]string{false: "WNBS", true: "WNRS"}[general], Version: 1}
		scheme, err := rns.UnmarshalScheme(format.Seal(body), insecure)
		if err != nil {
			return
		}
		if encoding := scheme.Info().Encoding; !slices.Equal(encoding, format.Seal(body)) && (!general || scheme.Info().Name != "bfv") {
			t.Fatalf("the scheme changed on the wire, to %x", encoding)
		}
	})
}
