package seal_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

var files = flag.String("files", "testdata", "a folder that tools/seal/make.js filled")

func schemeOf(parameters io.Reader) *rns.Scheme {
	params := must(seal.ReadParameters(parameters))
	return must(rns.NewScheme(params, rns.Options{AllowInsecure: params.LogN < 12}))
}

func readAll(scheme *rns.Scheme, r io.Reader) (ciphertexts []*rns.Ciphertext) {
	for {
		ct, err := seal.ReadCiphertext(scheme, r)
		if errors.Is(err, io.EOF) {
			return ciphertexts
		}
		ciphertexts = append(ciphertexts, must(ct, err))
	}
}

func TestWinnowReturnsWhatSEALDecrypts(t *testing.T) {
	vectors := must(filepath.Glob(filepath.Join(*files, "*", "vector")))
	if len(vectors) < 3 {
		t.Fatalf("%s has only %q", *files, vectors)
	}
	for _, vector := range vectors {
		folder := filepath.Dir(vector)
		t.Run(filepath.Base(folder), func(t *testing.T) {
			file := func(name string) []byte { return must(os.ReadFile(filepath.Join(folder, name))) }
			// One stream, of which no reader may take more than its own.
			stream := iotest.DataErrReader(bytes.NewReader(slices.Concat(file("parameters"), file("secret"), file("vector"))))
			scheme := schemeOf(stream)
			client := must(seal.NewClient(scheme, stream))
			server, ciphertexts := must(rns.NewServer(scheme, must(client.NewEvaluationKeys()))), readAll(scheme, stream)

			var budgets []int
			for i, text := range strings.Fields(string(file("budgets.txt"))) {
				budgets = append(budgets, seal.NoiseBudget(must(strconv.Atoi(text))))
				if measured := must(client.NoiseBudget(ciphertexts[i])); measured < budgets[i] || measured > budgets[i]+5 {
					t.Errorf("ciphertext %d has %d bits of noise budget, and SEAL says %s", i, measured, text)
				}
			}
			want := strings.SplitAfter(string(file("entries.csv")), "\n")
			compressFirst := func(count int, params compress.Params) {
				params.Length, params.MaxNonZero = count*scheme.Info().Slots, 6*count
				checkEntries(t, client, server, ciphertexts[:count], params, want[:len(want)-1])
			}
			compressFirst(len(ciphertexts), compress.Params{})
			compressFirst(len(ciphertexts), compress.Params{Code: compress.Whole})
			compressFirst(1, compress.Params{Code: compress.Bucketed})
			compressFirst(len(ciphertexts), compress.Params{Code: compress.Stacked, NoiseBudget: slices.Min(budgets)})
			compressFirst(1, compress.Params{PayloadBytes: 40, NoiseBudget: budgets[0]})
		})
	}
}

// checkEntries compares with those of SEAL's lines that lie in the vector.
func checkEntries(t *testing.T, client *rns.Client, server *rns.Server, ciphertexts []*rns.Ciphertext, params compress.Params, lines []string) {
	plan, options := must(compress.NewPlan(server, params)), compress.Options{}
	table := make([][]byte, params.Length)
	if params.PayloadBytes > 0 {
		for i := range table {
			table[i] = fmt.Append(nil, "payload ", i)
		}
		options.Payloads = compress.NewPayloads(table)
	}
	var got []string
	for _, e := range must(plan.Decompress(client, must(compress.CompressWith(t.Context(), server, plan, ciphertexts, options)))) {
		if got = append(got, fmt.Sprintf("%d,%d\n", e.Index, e.Value)); !bytes.Equal(e.Payload, table[e.Index]) {
			t.Errorf("entry %d has the payload %q", e.Index, e.Payload)
		}
	}
	want := slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
		index, _, _ := strings.Cut(line, ",")
		return must(strconv.Atoi(index)) >= params.Length
	})
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("the %s code by the %s method: got %q, want %q", plan.Code(), plan.Method(), got, want)
	}
}

func TestTheStoredBGVHasCorrectionFactors(t *testing.T) {
	if ct := readAll(schemeOf(open("bgv/parameters")), open("bgv/vector"))[2]; ct.Scale == 1 || !ct.NTT || len(ct.C0) != 1 {
		t.Errorf("the last ciphertext has %d primes, the scale %d and the NTT flag %t", len(ct.C0), ct.Scale, ct.NTT)
	}
}

// The flattest noise, of one size in every coefficient, is the worst for the margin.
func TestNoiseBudgetHoldsForFlatNoise(t *testing.T) {
	const p, degree = 12289, 1024
	prime := uint64(1<<40 + 1)
	params := rns.Parameters{Conventions: rns.SEALBFV(), LogN: 10, PlaintextModulus: p}
	var scheme *rns.Scheme
	for ; scheme == nil; prime += 2 * degree { // just above a power of two
		params.Primes = []uint64{prime}
		scheme, _ = rns.NewScheme(params, rns.Options{AllowInsecure: true})
	}
	zeros := [][]uint64{make([]uint64, degree)}
	client := must(rns.NewClient(scheme, zeros, rns.Coefficients))
	// p times the error has 24 bits and the prime 41, so SEAL says 41 − 24 − 1.
	ct := &rns.Ciphertext{C0: [][]uint64{slices.Repeat([]uint64{(1<<24 - 1) / p}, degree)}, C1: zeros}
	if got, want := must(client.NoiseBudget(ct)), seal.NoiseBudget(41-24-1); got != want {
		t.Errorf("the budget is %d, and SEAL's figure gives %d", got, want)
	}
	if got := seal.NoiseBudget(3); got != -1 {
		t.Errorf("a spent budget is %d", got)
	}
}
