package he_test

import (
	"errors"
	"reflect"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
)

// thrifty does not encrypt, and returns its arguments wherever it may.
type thrifty struct{ field *field.Field }

func (s thrifty) Field() *field.Field              { return s.field }
func (thrifty) PublicKey() []byte                  { return []byte{1} }
func (thrifty) Zero() []byte                       { return []byte{0} }
func (thrifty) Encode(c []byte) []byte             { return c }
func (thrifty) Decode(data []byte) ([]byte, error) { return data, nil }

func (thrifty) Check(c []byte) error {
	if len(c) != 1 {
		return errors.New("not one byte")
	}
	return nil
}

func (thrifty) Add(a, b []byte) []byte {
	if a[0] == 0 {
		return b
	}
	return []byte{a[0] ^ b[0]}
}

func (s thrifty) Scale(c []byte, k uint64) []byte { return []byte{byte(s.field.Mul(uint64(c[0]), k))} }

func TestASchemeMayShareMemoryWithItsArguments(t *testing.T) {
	scheme := thrifty{check(field.New(2, 8))}
	server := check(he.NewAdditiveServer(scheme))
	plan := check(compress.NewPlan(server, compress.Params{Length: 6, MaxNonZero: 2}))
	stream, reused := check(compress.NewStream(server, plan, compress.Options{})), []byte{0}
	for position, value := range []byte{0, 7, 0, 0, 9, 0} {
		reused[0] = value
		if err := stream.Add(t.Context(), position, reused); err != nil {
			t.Fatal(err)
		}
	}
	digest := check(stream.Digest(t.Context()))
	inPlace := check(he.NewAdditiveClient(scheme, func(c []byte) (uint64, error) {
		defer clear(c)
		return uint64(c[0]), nil
	}))
	for range 2 {
		if got := check(plan.Decompress(inPlace, digest)); !reflect.DeepEqual(got, []compress.Entry{{Index: 1, Value: 7}, {Index: 4, Value: 9}}) {
			t.Errorf("got %v", got)
		}
	}
}
