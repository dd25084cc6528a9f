package hetest_test

import (
	"errors"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/hetest"
)

// plain hides nothing: a ciphertext points to its plaintext.
type plain struct{ field *field.Field }

func newPlain(p uint64, degree int) plain {
	f, err := field.New(p, degree)
	if err != nil {
		log.Fatal(err)
	}
	return plain{f}
}

func (s plain) Field() *field.Field               { return s.field }
func (plain) PublicKey() []byte                   { return []byte("none") }
func (plain) Zero() *uint64                       { return new(uint64) }
func (s plain) Add(a, b *uint64) *uint64          { return new(s.field.Add(*a, *b)) }
func (s plain) Scale(c *uint64, k uint64) *uint64 { return new(s.field.Mul(*c, k)) }
func (plain) Encode(c *uint64) []byte             { return []byte{byte(*c)} }
func (plain) Decode(data []byte) (*uint64, error) { return new(uint64(data[0])), nil }

func (s plain) Check(c *uint64) error {
	if c == nil || !s.field.Contains(*c) {
		return errors.New("no element")
	}
	return nil
}

func encrypt(value uint64) (*uint64, error) { return &value, nil }
func decrypt(c *uint64) (uint64, error)     { return *c, nil }

// integerScale multiplies as integers, which is right only in a prime field.
type integerScale struct{ plain }

func (s integerScale) Scale(c *uint64, k uint64) *uint64 { return new(*c * k % (s.field.Max() + 1)) }

func ExampleTestAdditive() {
	fmt.Println(hetest.TestAdditive(integerScale{newPlain(251, 1)}, encrypt, decrypt))
	fmt.Println(hetest.TestAdditive(integerScale{newPlain(2, 8)}, encrypt, decrypt))
	// Output:
	// <nil>
	// hetest: computing: Scale(255, 255) decrypts to 1, not to 19 as in GF(2^8)
}

type (
	inPlace      struct{ plain }
	wrongZero    struct{ plain }
	shortZero    struct{ plain }
	lossyDecode  struct{ plain }
	trustingNil  struct{ plain }
	noKey        struct{ plain }
	refusingZero struct{ plain }
	wearingOut   struct {
		plain
		depth map[*uint64]int
	}
)

func (s inPlace) Add(a, b *uint64) *uint64              { *a = s.field.Add(*a, *b); return a }
func (wrongZero) Zero() *uint64                         { return new(uint64(1)) }
func (shortZero) Encode(c *uint64) []byte               { return []byte{byte(*c), 0}[:1+min(*c, 1)] }
func (lossyDecode) Decode(data []byte) (*uint64, error) { return new(uint64(data[0] & 63)), nil }
func (trustingNil) Check(*uint64) error                 { return nil }
func (noKey) PublicKey() []byte                         { return nil }
func (refusingZero) Check(*uint64) error                { return errors.New("never") }

func (s wearingOut) Add(a, b *uint64) *uint64 {
	sum := s.plain.Add(a, b)
	if s.depth[sum] = s.depth[a] + 1; s.depth[sum] == 1000 {
		*sum = s.field.Add(*sum, 1)
	}
	return sum
}

func TestSoundSchemesPass(t *testing.T) {
	for _, s := range []plain{newPlain(2, 1), newPlain(2, 8), newPlain(3, 5), newPlain(17, 1)} {
		if err := hetest.TestAdditive(s, encrypt, decrypt); err != nil {
			t.Errorf("%s: %v", s.field, err)
		}
	}
}

func TestBreachesAreFound(t *testing.T) {
	s := newPlain(251, 1)
	for want, scheme := range map[string]he.Additive[*uint64]{
		"modifies an argument":      inPlace{s},
		"Zero decrypts to 1":        wrongZero{s},
		"encodes in 2 bytes":        shortZero{s},
		"encoded and decoded":       lossyDecode{s},
		"decoding bad input: panic": trustingNil{s},
		"public key is empty":       noKey{s},
		"Zero fails Check":          refusingZero{s},
		"a sum of 4096 terms":       wearingOut{s, map[*uint64]int{}},
		"no plaintext field":        plain{},
		"are all needed":            nil,
	} {
		if err := hetest.TestAdditive(scheme, encrypt, decrypt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%T: got %v, want %q", scheme, err, want)
		}
	}
}
