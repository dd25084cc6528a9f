package rns_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
)

func (l *library) expect(t *testing.T, plan *compress.Plan, digest *compress.Digest, want []compress.Entry) {
	t.Helper()
	if got, err := plan.Decompress(l.client, digest); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the %s code by the %s method: got %v, %v, want %v", plan.Code(), plan.Method(), got, err, want)
	}
}

func TestEveryMethodUnderEveryDescription(t *testing.T) {
	const length, plenty = 3*degree - 5, 70
	table, values := make([][]byte, length), make([]uint64, 3*degree)
	for i := range table {
		table[i] = fmt.Appendf(nil, "the payload of entry number %d of them all", i)
	}
	indices := []int{0, 1, 2, degree/2 - 1, degree / 2, degree + 77, 2*degree + 3, length - 1}
	for _, index := range append(indices, length) { // what lies past the end must not matter
		values[index] = modulus - 1 - uint64(index)
	}
	for name, conventions := range all {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && conventions != rns.SEALBGV() {
				t.Skip("one description is enough under the race detector")
			}
			l, seen := newLibrary(conventions, rns.EntryPerSlot), map[string]bool{}
			ciphertexts := l.encryptAll(values)
			for _, params := range []compress.Params{
				{Code: compress.Syndrome},
				{Code: compress.Syndrome, PayloadBytes: 50, NoiseBudget: 36},
				{Code: compress.Syndrome, PayloadBytes: 50, NoiseBudget: plenty},
				{Code: compress.Bucketed},
				{Code: compress.Whole},
				{Code: compress.Stacked},
				{Code: compress.Stacked, NoiseBudget: 36},
				{Code: compress.Stacked, PayloadBytes: 50, NoiseBudget: plenty},
			} {
				params.Length, params.MaxNonZero = length, len(indices)
				plan := must(compress.NewPlan(l.scheme, params))
				seen[fmt.Sprint(plan.Method(), " ", must(l.scheme.Needs(plan)).RotationKeys)] = true
				var want []compress.Entry
				for _, index := range indices {
					want = append(want, compress.Entry{Index: index, Value: values[index]})
				}
				tables := []*compress.Payloads{nil}
				if params.PayloadBytes > 0 {
					prepared, file := must(compress.PreparePayloads(t.Context(), l.scheme, plan, table)), new(bytes.Buffer)
					must(prepared.WriteTo(file))
					tables = []*compress.Payloads{compress.NewPayloads(table), prepared, must(compress.ReadPayloads(t.Context(), l.scheme, file))}
					for i, index := range indices {
						want[i].Payload = table[index]
					}
				}
				for _, payloads := range tables {
					l.expect(t, plan, must(compress.CompressWith(t.Context(), l.server, plan, ciphertexts, compress.Options{Payloads: payloads})), want)
				}
			}
			for _, method := range []string{"coefficients+diagonal false", "coefficients+diagonal true", "diagonal true", "factored true", "coefficients+diagonal+factored true"} {
				if !seen[method] {
					t.Errorf("no plan has the method and rotations %q, among %q", method, slices.Sorted(maps.Keys(seen)))
				}
			}
		})
	}
}

func TestRecordsUnderEveryDescription(t *testing.T) {
	for name, conventions := range all {
		t.Run(name, func(t *testing.T) {
			for _, packing := range []rns.Packing{rns.RecordInSlots, rns.RecordInCoefficients} {
				l := newLibrary(conventions, packing)
				want := []compress.Entry{{Index: 1, Record: l.uniform(modulus)}, {Index: 2, Record: l.uniform(modulus)}}
				ciphertexts := l.encryptAll(slices.Concat(make([]uint64, degree), want[0].Record, want[1].Record, make([]uint64, degree)))
				plan := must(compress.NewPlan(l.scheme, compress.Params{Length: 4, MaxNonZero: 2}))
				l.expect(t, plan, must(compress.Compress(t.Context(), l.server, plan, ciphertexts)), want)
				if err := l.client.Compare(ciphertexts[1], want[0].Record); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestShardsFromOneReusedCiphertext(t *testing.T) {
	l, values := newLibrary(rns.SEALBGV(), rns.EntryPerSlot), make([]uint64, 4*degree)
	var want []compress.Entry
	for index := 9; index < len(values); index += degree {
		values[index], want = uint64(index), append(want, compress.Entry{Index: index, Value: uint64(index)})
	}
	plan, options := must(compress.NewPlan(l.scheme, compress.Params{Length: len(values), MaxNonZero: 4})), compress.Options{Seed: &[32]byte{1}}
	shards := []*compress.Stream[*rns.Ciphertext]{must(compress.NewStream(l.server, plan, options)), must(compress.NewStream(l.server, plan, options))}
	for position, ct := range l.encryptAll(values) {
		if err := shards[position%2].Add(t.Context(), position, ct); err != nil {
			t.Fatal(err)
		}
		clear(ct.C0[0])
		clear(ct.C1[1])
		*ct = rns.Ciphertext{}
	}
	stored := must(rns.UnmarshalScheme(must(l.scheme.MarshalBinary()), rns.Options{AllowInsecure: true}))
	l.expect(t, plan, must(compress.Merge(stored, must(shards[0].Digest(t.Context())), must(shards[1].Digest(t.Context())))), want)
}

func TestAnUnstatedBudgetIsTakenToBeTheLeast(t *testing.T) {
	params := compress.Params{Length: 5000, MaxNonZero: 20, PayloadBytes: 300}
	budget := func(c rns.Conventions) (int, error) {
		plan, err := compress.NewPlan(must(rns.NewScheme(describe(c), rns.Options{AllowInsecure: true})), params)
		return plan.NoiseBudget(), err
	}
	least, usual := must(budget(rns.SEALBFV())), must(budget(rns.Lattigo()))
	if params.NoiseBudget = 100; least >= usual || must(budget(rns.SEALBFV())) != usual {
		t.Errorf("the default plan spends %d bits, and lattigo's %d", least, usual)
	}
	params.NoiseBudget = least - 1
	wantError(t, errorOf(budget(rns.SEALBFV())), compress.ErrNoise, "NoiseBudget is")
}

func TestOpenFHE(t *testing.T) {
	var about struct {
		Modulus       uint64 `json:"plaintext_modulus"`
		Root          uint64 `json:"plaintext_root"`
		Primes, Roots []uint64
		Entries       map[int]uint64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/openfhe/about.json")), &about); err != nil {
		t.Fatal(err)
	}
	l := &library{scheme: must(rns.NewScheme(rns.Parameters{Conventions: rns.OpenFHEBFV(), LogN: 13, PlaintextModulus: about.Modulus, Primes: about.Primes}, rns.Options{}))}
	if p := l.scheme.Parameters(); p.PlaintextRoot != about.Root || !slices.Equal(p.Roots, about.Roots) {
		t.Fatalf("the roots are %d and %d", p.PlaintextRoot, p.Roots)
	}
	l.client = must(rns.NewClient(l.scheme, readRows("secret.bin"), rns.NTT))
	l.server = must(rns.NewServer(l.scheme, must(l.client.NewEvaluationKeys())))
	rows := readRows("ciphertext.bin")
	ct := &rns.Ciphertext{C0: rows[:3], C1: rows[3:], NTT: true}
	var want []compress.Entry
	for _, index := range slices.Sorted(maps.Keys(about.Entries)) {
		want = append(want, compress.Entry{Index: index, Value: about.Entries[index]})
	}
	for _, code := range []compress.Code{compress.Syndrome, compress.Stacked} {
		plan := must(compress.NewPlan(l.scheme, compress.Params{Length: 8192, MaxNonZero: len(want), Code: code, NoiseBudget: must(l.client.NoiseBudget(ct))}))
		l.expect(t, plan, must(compress.Compress(t.Context(), l.server, plan, []*rns.Ciphertext{ct})), want)
	}
}
