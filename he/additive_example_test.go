package he_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
)

// toy encrypts m as (r, m + r·secret). It is additive over any field, and not
// secure over any. See examples/ownscheme for a real scheme.
type toy struct {
	field  *field.Field
	secret uint64
}

type toyCiphertext = [2]uint64

func (s toy) encrypt(m uint64) (toyCiphertext, error) {
	r := rand.Uint64N(s.field.Max())
	return toyCiphertext{r, s.field.Add(m, s.field.Mul(r, s.secret))}, nil
}

func (s toy) decrypt(c toyCiphertext) (uint64, error) {
	return s.field.Sub(c[1], s.field.Mul(c[0], s.secret)), nil
}

func (s toy) Field() *field.Field { return s.field }
func (s toy) PublicKey() []byte   { return fmt.Append(nil, s.secret) }
func (toy) Zero() toyCiphertext   { return toyCiphertext{} }

func (s toy) Check(c toyCiphertext) error {
	if !s.field.Contains(c[0]) || !s.field.Contains(c[1]) {
		return errors.New("outside the field")
	}
	return nil
}

func (s toy) Add(a, b toyCiphertext) toyCiphertext {
	return toyCiphertext{s.field.Add(a[0], b[0]), s.field.Add(a[1], b[1])}
}

func (s toy) Scale(c toyCiphertext, k uint64) toyCiphertext {
	return toyCiphertext{s.field.Mul(c[0], k), s.field.Mul(c[1], k)}
}

func (toy) Encode(c toyCiphertext) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, c[0]), c[1])
}

func (toy) Decode(data []byte) (toyCiphertext, error) {
	return toyCiphertext{binary.BigEndian.Uint64(data), binary.BigEndian.Uint64(data[8:])}, nil
}

// check stands for the caller's error handling.
func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Any additive scheme, here a toy over GF(2^8), can compress.
func Example() {
	scheme := toy{field: check(field.New(2, 8)), secret: 0x53}
	vector := make([]uint64, 1000)
	vector[12], vector[999] = 200, 1
	var ciphertexts []toyCiphertext
	for _, value := range vector {
		ciphertexts = append(ciphertexts, check(scheme.encrypt(value)))
	}

	server := check(he.NewAdditiveServer(scheme))
	plan := check(compress.NewPlan(server, compress.Params{Length: len(vector), MaxNonZero: 5}))
	digest := check(compress.Compress(context.Background(), server, plan, ciphertexts))

	client := check(he.NewAdditiveClient(scheme, scheme.decrypt))
	for _, entry := range check(plan.Decompress(client, digest)) {
		fmt.Println(entry.Index, entry.Value)
	}
	// Output:
	// 12 200
	// 999 1
}
