package elgamal_test

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	mathrand "math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"filippo.io/edwards25519"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/stacked"
)

const benchNonZero = 50

// benchVector has benchNonZero values up to largest. Its zeros are sums of two
// from a pool, which is quicker than encrypting each and gives distinct points.
func (p party) benchVector(length int, largest uint64) ([]*elgamal.Ciphertext, []compress.Entry) {
	const side = 1 << 10
	pool := p.encrypt(min(length, side)+length/side+1, nil)
	ciphertexts := make([]*elgamal.Ciphertext, length)
	for i := range ciphertexts {
		ciphertexts[i] = check(elgamal.Add(pool[i%side], pool[len(pool)-1-i/side]))
	}
	entries := randomEntries(mathrand.New(mathrand.NewPCG(1, 2)), length, benchNonZero, largest)
	for _, e := range entries {
		ciphertexts[e.Index] = check(p.public.Encrypt(e.Value))
	}
	return ciphertexts, entries
}

// figure7 is the paper's compression as written: one multiplication of each
// ciphertext by its key, then additions of both into a cell of every row. It is
// not charged for hashing, for deriving keys or for encoding the result.
func figure7(ciphertexts [][2]edwards25519.Point, keys []edwards25519.Scalar, rows stacked.Layout) [][4]edwards25519.Point {
	zero := *edwards25519.NewIdentityPoint()
	cells := make([][4]edwards25519.Point, rows.Cells())
	for i := range cells {
		cells[i] = [4]edwards25519.Point{zero, zero, zero, zero}
	}
	for d, c := range ciphertexts {
		terms := [4]edwards25519.Point{c[0], c[1]}
		terms[2].ScalarMult(&keys[d], &c[0])
		terms[3].ScalarMult(&keys[d], &c[1])
		start := 0
		for _, width := range rows {
			cell := &cells[start+mathrand.IntN(width)]
			for i := range terms {
				cell[i].Add(&cell[i], &terms[i])
			}
			start += width
		}
	}
	return cells
}

// A rival is one way to do a benchmark's work.
type rival struct {
	name string
	run  func()
}

// race runs rivals in turn, and reports each one's least time for a unit of work,
// which a busy host disturbs least. It reports the speed of the one named winnow
// as a multiple of each other's.
func race(b *testing.B, unit string, perSecond float64, rivals ...rival) {
	least := map[string]float64{}
	for b.Loop() {
		for _, r := range rivals {
			runtime.GC()
			start := time.Now()
			r.run()
			elapsed := time.Since(start).Seconds()
			least[r.name] = min(elapsed, cmp.Or(least[r.name], elapsed))
		}
	}
	b.ReportMetric(0, "ns/op")
	for name, seconds := range least {
		if b.ReportMetric(seconds*perSecond, name+"-"+unit); name != "winnow" {
			b.ReportMetric(seconds/least["winnow"], "x-"+name)
		}
	}
}

// BenchmarkCompress runs Compress beside the first release's path, and on two
// threads. The NIST curves get shorter vectors, for the baseline's sake.
func BenchmarkCompress(b *testing.B) {
	for i, group := range groups {
		b.Run(group, func(b *testing.B) {
			p, length := newParty(group), []int{1 << 16, 1 << 16, 1 << 12, 1 << 10, 1 << 9}[i]
			plan, encoded := p.benchPlan(length), p.benchBytes(length)
			own, old := check(p.scheme.ParseCiphertexts(encoded)), p.on(elgamal.FirstRelease(group))
			race(b, "µs/entry", 1e6/float64(length),
				rival{"winnow", p.compressor(plan, own, 1)}, rival{"2-threads", p.compressor(plan, own, 2)},
				rival{"release", old.compressor(plan, check(old.scheme.ParseCiphertexts(encoded)), 1)})
		})
	}
}

func (p party) benchPlan(length int) *compress.Plan {
	return p.plan(compress.Params{Length: length, MaxNonZero: benchNonZero, Code: compress.Stacked})
}

func (p party) benchBytes(length int) []byte {
	ciphertexts, _ := p.benchVector(length, 1<<16)
	return joinBytes(ciphertexts)
}

func (p party) compressor(plan *compress.Plan, ciphertexts []*elgamal.Ciphertext, threads int) func() {
	return func() {
		check(compress.CompressWith(context.Background(), p.server, plan, ciphertexts, compress.Options{Threads: threads}))
	}
}

// BenchmarkFigure7 runs Figure 7 and Compress on the same ciphertexts and rows.
func BenchmarkFigure7(b *testing.B) {
	const length = 1 << 16
	p := newParty(elgamal.Ed25519)
	ciphertexts, _ := p.benchVector(length, 1<<16)
	plan := p.benchPlan(length)
	points, keys := make([][2]edwards25519.Point, length), make([]edwards25519.Scalar, length)
	for d, c := range ciphertexts {
		points[d] = edwardsPoints(c)
		var key [32]byte
		rand.Read(key[:9])
		check(keys[d].SetCanonicalBytes(key[:]))
	}
	race(b, "µs/entry", 1e6/length, rival{"winnow", p.compressor(plan, ciphertexts, 1)},
		rival{"figure7", func() { runtime.KeepAlive(figure7(points, keys, plan.Rows())) }})
}

func BenchmarkParse(b *testing.B) {
	const length = 1 << 12
	for _, group := range groups[:3] {
		b.Run(group, func(b *testing.B) {
			p, old := newParty(group), elgamal.FirstRelease(group)
			encoded := p.benchBytes(length)
			race(b, "µs/entry", 1e6/length,
				rival{"winnow", func() { check(p.scheme.ParseCiphertexts(encoded)) }},
				rival{"release", func() { check(old.ParseCiphertexts(encoded)) }})
		})
	}
}

// BenchmarkDecompress takes eight digests of one vector, since the work depends on
// the seed. Each has a fresh copy of the key, which builds its logarithms anew.
func BenchmarkDecompress(b *testing.B) {
	const length, seeds = 1 << 16, 8
	p := newParty(elgamal.Ed25519)
	ciphertexts, want := p.benchVector(length, 1<<16)
	var digests []*compress.Digest
	for seed := range byte(seeds) {
		options := compress.Options{Seed: &[32]byte{1, seed}}
		digests = append(digests, check(compress.CompressWith(b.Context(), hastyServer{p.server, want}, p.benchPlan(length), ciphertexts, options)))
	}
	on := func(scheme *elgamal.Scheme) func() {
		return func() {
			for _, digest := range digests {
				wantEntries(b, check(compress.Decompress(p.on(scheme).client, digest)), want)
			}
		}
	}
	race(b, "ms", 1e3/seeds, rival{"winnow", on(p.scheme)}, rival{"release", on(elgamal.FirstRelease(elgamal.Ed25519))})
}

// A hastyServer makes a digest to decompress without summing most of the zeros.
type hastyServer struct {
	he.Server[*elgamal.Ciphertext]
	nonZero []compress.Entry
}

func (s hastyServer) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[*elgamal.Ciphertext], run he.Run) ([]byte, error) {
	kept := slices.DeleteFunc(slices.Clone(blocks), func(b he.Block[*elgamal.Ciphertext]) bool {
		return b.Position%(1<<16) >= 256 && !slices.ContainsFunc(s.nonZero, func(e compress.Entry) bool { return e.Index == b.Position })
	})
	return s.Server.Evaluate(ctx, sketch, kept, run)
}

// benchRoundTrip times both directions on one thread. Compression goes by
// batches of 2^16, so it is timed on the last two, whose indices are the
// longest. Each decompression has a fresh copy of the key, and so builds its
// table of logarithms anew.
func benchRoundTrip(b *testing.B, group string, length int, maxValue, largest uint64) {
	p := newParty(group)
	ciphertexts, want := p.benchVector(length, largest)
	plan := p.plan(compress.Params{Length: length, MaxNonZero: benchNonZero, MaxValue: maxValue})
	digest := check(compress.Compress(b.Context(), hastyServer{p.server, want}, plan, ciphertexts))

	timed := min(length, 1<<17)
	ciphertexts = slices.Clone(ciphertexts[length-timed:])
	runtime.GC()
	start := time.Now()
	stream := check(compress.NewStream(p.server, plan, compress.Options{Threads: 1}))
	for i, c := range ciphertexts {
		if err := stream.Add(b.Context(), length-timed+i, c); err != nil {
			b.Fatal(err)
		}
	}
	check(stream.Digest(b.Context()))
	compression := time.Since(start)

	for b.Loop() {
		client := check(elgamal.NewClient(check(p.scheme.ParseSecretKey(p.secret.Bytes()))))
		wantEntries(b, check(compress.Decompress(client, digest)), want)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(compression.Seconds()*1e6/float64(timed), "compress-µs/entry")
	b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(b.N), "decompress-ms")
	b.ReportMetric(float64(plan.DigestBytes()), "digest-bytes")
}

func BenchmarkLength(b *testing.B) {
	for _, logLength := range []int{16, 20} {
		b.Run(fmt.Sprint("2^", logLength), func(b *testing.B) { benchRoundTrip(b, elgamal.Ed25519, 1<<logLength, 0, 1<<16) })
	}
}

func BenchmarkValues(b *testing.B) {
	for _, logLargest := range []int{0, 8, 16, 32} {
		b.Run(fmt.Sprint("2^", logLargest), func(b *testing.B) {
			benchRoundTrip(b, elgamal.Ed25519, 1<<16, 1<<max(16, logLargest), 1<<logLargest)
		})
	}
}

func BenchmarkGroups(b *testing.B) {
	for _, group := range groups {
		b.Run(group, func(b *testing.B) { benchRoundTrip(b, group, 1<<10, 0, 1<<16) })
	}
}

// BenchmarkDecrypt searches for 2^22 with a fresh copy of the key.
func BenchmarkDecrypt(b *testing.B) {
	const value = 1 << 22
	for _, group := range groups[2:] {
		b.Run(group, func(b *testing.B) {
			p := newParty(group)
			encoded := check(p.public.Encrypt(value)).Bytes()
			on := func(scheme *elgamal.Scheme) func() {
				return func() { check(p.on(scheme).secret.Decrypt(check(scheme.ParseCiphertext(encoded)), value)) }
			}
			race(b, "ms", 1e3, rival{"winnow", on(p.scheme)}, rival{"circl", on(elgamal.FirstRelease(group))})
		})
	}
}
