package he_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/hetest"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func toys() (all []toy) {
	for _, order := range [][2]uint64{{2, 1}, {3, 1}, {2, 8}, {3, 5}, {257, 2}, {65537, 1}, {2, 64}} {
		f := check(field.New(order[0], int(order[1])))
		all = append(all, toy{f, f.Max()})
	}
	return all
}

func (s toy) roles() (he.Server[toyCiphertext], he.Client) {
	return check(he.NewAdditiveServer(s)), check(he.NewAdditiveClient(s, s.decrypt))
}

func wantError(t *testing.T, err, cause error, text string) {
	t.Helper()
	if !errors.Is(err, cause) || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %q, want %q with %q", err, cause, text)
	}
}

func errorOf[T any](_ T, err error) error { return err }

// matrix is a Table in memory.
type matrix [][]uint64

func (m matrix) Fill(dst [][]uint64, firstLine, firstEntry int) {
	for l, line := range dst {
		copy(line, m[firstLine+l][firstEntry:][:len(line)])
	}
}

func randomMatrix(r *rand.Rand, lines, length int, largest uint64) (m matrix) {
	for range lines {
		line := make([]uint64, length)
		for i := range line {
			line[i] = min(r.Uint64N(largest)+r.Uint64N(2), largest)
		}
		m = append(m, line)
	}
	return m
}

// clearSums is the definition of a part, term by term.
func clearSums(f *field.Field, part he.Part, x []uint64) []uint64 {
	var coefficients matrix // by cell
	code := part.Code.(matrix)
	for row, width := range part.Rows {
		for cell := range uint64(width) {
			line := make([]uint64, len(x))
			for d := range line {
				if code[row][d] == cell {
					line[d] = 1
				}
			}
			coefficients = append(coefficients, line)
		}
	}
	sums := []uint64{}
	for _, line := range append(coefficients, code[len(part.Rows):]...) {
		for word := range part.Words {
			var sum uint64
			for d, value := range x {
				if part.Weights != nil {
					value = f.Mul(value, part.Weights.(matrix)[word][d])
				}
				sum = f.Add(sum, f.Mul(line[d], value))
			}
			sums = append(sums, sum)
		}
	}
	return sums
}

func TestAdditiveEvaluatesAnySketch(t *testing.T) {
	schemes := toys()
	rapid.Check(t, func(t *rapid.T) {
		scheme := schemes[rapid.IntRange(0, len(schemes)-1).Draw(t, "field")]
		r, largest := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), scheme.field.Max()
		sketch := &he.Sketch{Length: rapid.SampledFrom([]int{2, 9, 230}).Draw(t, "length")}
		for range rapid.IntRange(1, 3).Draw(t, "parts") {
			part := he.Part{Rows: rapid.SliceOfN(rapid.IntRange(0, 3), 0, 4).Draw(t, "rows"), Dense: r.IntN(3), Words: 1}
			part.Code = append(randomMatrix(r, len(part.Rows), sketch.Length, 4), randomMatrix(r, part.Dense, sketch.Length, largest)...)
			if r.IntN(3) > 0 {
				if part.Words = 2; sketch.Length == 2 {
					part.Words = 300 // more than one read
				}
				part.Weights = randomMatrix(r, part.Words, sketch.Length, largest)
			}
			sketch.Parts = append(sketch.Parts, part)
		}
		x := randomMatrix(r, 1, sketch.Length, largest)[0]
		var shards [2][]he.Block[toyCiphertext]
		for d, value := range x {
			shard := &shards[min(d, r.IntN(2))]
			*shard = append(*shard, he.Block[toyCiphertext]{Position: d, Ciphertext: check(scheme.encrypt(value))})
		}

		server, client := scheme.roles()
		partials := [][]byte{check(server.Merge(sketch, nil))}
		for _, blocks := range shards {
			if len(blocks) > 0 {
				run := he.Run{Threads: 1 + r.IntN(4), Progress: func(float64) {}}
				partials = append(partials, check(server.Evaluate(t.Context(), sketch, blocks, run)))
			}
		}
		final := check(server.Finish(sketch, check(server.Merge(sketch, partials))))
		if want := check(server.Schedule(sketch)).Bytes; len(final) != want {
			t.Fatalf("%d bytes, and the schedule says %d", len(final), want)
		}
		for i, got := range check(client.Decrypt(sketch, final)).Parts {
			if want := clearSums(scheme.field, sketch.Parts[i], x); !slices.Equal(got, want) {
				t.Fatalf("part %d is %v, want %v", i, got, want)
			}
		}
	})
}

func TestAdditiveCompresses(t *testing.T) {
	const length = 100
	for _, scheme := range toys() {
		if err := hetest.TestAdditive(scheme, scheme.encrypt, scheme.decrypt); err != nil {
			t.Errorf("%s: %v", scheme.field, err)
		}
		for _, code := range []compress.Code{compress.Stacked, compress.Guaranteed} {
			t.Run(fmt.Sprint(scheme.field, "/", code), func(t *testing.T) {
				ciphertexts, payloads := make([]toyCiphertext, length), make([][]byte, length)
				var want []compress.Entry
				for i := range ciphertexts {
					var value uint64
					if payloads[i] = fmt.Append(nil, i); i%33 == 0 {
						value = max(1, scheme.field.Max()>>(i/33))
						want = append(want, compress.Entry{Index: i, Value: value, Payload: payloads[i]})
					}
					ciphertexts[i] = check(scheme.encrypt(value))
				}
				server, client := scheme.roles()
				plan := check(compress.NewPlan(server, compress.Params{Length: length, MaxNonZero: len(want), Code: code, PayloadBytes: 2}))
				options := compress.Options{Payloads: compress.NewPayloads(payloads)}
				got, err := compress.Decompress(client, check(compress.CompressWith(t.Context(), server, plan, ciphertexts, options)))
				if err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("got %v, %v, want %v", got, err, want)
				}
			})
		}
	}
}

func TestAdditiveErrors(t *testing.T) {
	scheme := toy{check(field.New(3, 5)), 7}
	server, client := scheme.roles()
	plan := check(compress.NewPlan(server, compress.Params{Length: 200, MaxNonZero: 2}))
	ones := slices.Repeat([]toyCiphertext{{0, 1}}, 200)
	digest := check(compress.Compress(t.Context(), server, plan, ones))
	wantError(t, errorOf(compress.Decompress(client, digest)), compress.ErrTooMany, "more than 2")

	broken := errors.New("no power")
	for cause, client := range map[error]he.Client{
		he.ErrWrongKey:   check(he.NewAdditiveClient(toy{scheme.field, 8}, scheme.decrypt)),
		he.ErrMismatch:   check(he.NewAdditiveClient(toy{check(field.New(3, 6)), 7}, scheme.decrypt)),
		he.ErrValueRange: check(he.NewAdditiveClient(scheme, func(toyCiphertext) (uint64, error) { return 243, nil })),
		broken:           check(he.NewAdditiveClient(scheme, func(toyCiphertext) (uint64, error) { return 0, broken })),
	} {
		wantError(t, errorOf(compress.Decompress(client, digest)), cause, "")
	}

	ones[41][0] = 243
	wantError(t, errorOf(compress.Compress(t.Context(), server, plan, ones)), he.ErrCiphertext, "ciphertext 41: invalid ciphertext: outside the field")

	wantError(t, errorOf(he.NewAdditiveServer[int](nil)), he.ErrParams, "no scheme")
	wantError(t, errorOf(he.NewAdditiveServer(toy{})), he.ErrParams, "field")
	wantError(t, errorOf(he.NewAdditiveClient(scheme, nil)), he.ErrParams, "decryption")
	claim := &he.Sketch{Parts: []he.Part{{Rows: []int{1 << 26}, Words: 1}}}
	wantError(t, errorOf(server.Merge(claim, [][]byte{{1}})), he.ErrCorrupt, "1 bytes")
	wantError(t, errorOf(server.Finish(claim, nil)), he.ErrCorrupt, "0 bytes")
	wantError(t, errorOf(client.Decrypt(claim, nil)), he.ErrCorrupt, "0 bytes")
}

func TestAdditiveProgressAndCancellation(t *testing.T) {
	const length = 1000
	server, _ := toy{check(field.New(65537, 1)), 7}.roles()
	plan, zeros := check(compress.NewPlan(server, compress.Params{Length: length, MaxNonZero: 2})), make([]toyCiphertext, length)
	var reports []float64
	options := compress.Options{Progress: func(done float64) { reports = append(reports, done) }}
	check(compress.CompressWith(t.Context(), server, plan, zeros, options))
	if len(reports) < 10 || !slices.IsSorted(reports) || reports[len(reports)-1] != length {
		t.Errorf("progress was %v", reports)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	options = compress.Options{Threads: 1, Progress: func(float64) { calls++; cancel() }}
	wantError(t, errorOf(compress.CompressWith(ctx, server, plan, zeros, options)), context.Canceled, "")
	if calls != 1 {
		t.Errorf("work went on for %d reports", calls)
	}
}

func FuzzAdditiveSums(f *testing.F) {
	f.Add(make([]byte, 32))
	f.Add(bytes.Repeat([]byte{0xff}, 32))
	f.Add([]byte{1})
	server, client := toy{check(field.New(1<<61-1, 1)), 7}.roles()
	sketch := &he.Sketch{Length: 1, Parts: []he.Part{{Rows: []int{1}, Dense: 1, Words: 1}}}
	f.Fuzz(func(t *testing.T, sums []byte) {
		merged, err := server.Merge(sketch, [][]byte{sums})
		if _, other := client.Decrypt(sketch, sums); (err == nil) != (other == nil) {
			t.Errorf("Merge says %v, and Decrypt %v", err, other)
		}
		if err == nil && !bytes.Equal(merged, sums) || err != nil && !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("Merge of one gives %x, %v", merged, err)
		}
	})
}
