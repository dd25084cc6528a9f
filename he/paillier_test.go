package he_test

import (
	"errors"
	"math/big"
	"reflect"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/hetest"
)

func TestPaillierKeepsTheContract(t *testing.T) {
	key := newPaillier(512)
	encrypt := func(m uint64) (*big.Int, error) { return key.encrypt(new(big.Int).SetUint64(m)), nil }
	if err := hetest.TestAdditive(key.paillier, encrypt, key.decrypt); err != nil {
		t.Error(err)
	}
}

// These are the limits that docs/own-scheme.md states.
func TestPaillierLimits(t *testing.T) {
	const lengthBits = 5
	key := newPaillier(512)
	server, client := check(he.NewAdditiveServer(key.paillier)), check(he.NewAdditiveClient(key.paillier, key.decrypt))
	plan := check(compress.NewPlan(server, compress.Params{Length: 1 << lengthBits, MaxNonZero: 2}))
	roundTrip := func(value *big.Int) ([]compress.Entry, error) {
		ciphertexts := make([]*big.Int, 1<<lengthBits)
		for i := range ciphertexts {
			ciphertexts[i] = key.Zero()
		}
		ciphertexts[9] = key.encrypt(value)
		return plan.Decompress(client, check(compress.Compress(t.Context(), server, plan, ciphertexts)))
	}
	prime, largest := big.NewInt(paillierPrime), new(big.Int).Rsh(key.n, 62+lengthBits)
	for _, value := range []*big.Int{largest, new(big.Int).Neg(largest), big.NewInt(paillierPrime + 4)} {
		want := []compress.Entry{{Index: 9, Value: new(big.Int).Mod(value, prime).Uint64()}}
		if got, err := roundTrip(value); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%d comes back as %v, %v", value, got, err)
		}
	}
	if got, err := roundTrip(prime); err != nil || len(got) > 0 {
		t.Errorf("the prime itself comes back as %v, %v", got, err)
	}
	// A value that was blinded modulo N wraps around in the sums.
	if got, err := roundTrip(new(big.Int).Div(key.n, big.NewInt(7))); !errors.Is(err, compress.ErrTooMany) {
		t.Errorf("N/7 comes back as %v, %v", got, err)
	}
}
