package elgamal_test

import (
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

// BenchmarkCompress runs Figure 7 and Compress on the same ciphertexts and rows.
func BenchmarkCompress(b *testing.B) {
	const length = 1 << 16
	p := newParty(elgamal.Ed25519)
	ciphertexts, _ := p.benchVector(length, 1<<16)
	plan := p.plan(compress.Params{Length: length, MaxNonZero: benchNonZero})
	points, keys := make([][2]edwards25519.Point, length), make([]edwards25519.Scalar, length)
	for d, c := range ciphertexts {
		points[d] = edwardsPoints(c)
		var key [32]byte
		rand.Read(key[:9])
		check(keys[d].SetCanonicalBytes(key[:]))
	}
	timed := func(total *time.Duration, run func()) {
		runtime.GC()
		start := time.Now()
		run()
		*total += time.Since(start)
	}
	var baseline, one, two time.Duration
	for b.Loop() {
		timed(&baseline, func() { runtime.KeepAlive(figure7(points, keys, plan.Rows())) })
		timed(&one, func() {
			check(compress.CompressWith(b.Context(), p.server, plan, ciphertexts, compress.Options{Threads: 1}))
		})
		timed(&two, func() {
			check(compress.CompressWith(b.Context(), p.server, plan, ciphertexts, compress.Options{Threads: 2}))
		})
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(baseline.Seconds()/float64(b.N), "figure7-s")
	b.ReportMetric(one.Seconds()/float64(b.N), "1-thread-s")
	b.ReportMetric(two.Seconds()/float64(b.N), "2-threads-s")
	b.ReportMetric(baseline.Seconds()/one.Seconds(), "x-figure7")
	b.ReportMetric(one.Seconds()/two.Seconds(), "x-1-thread")
	b.ReportMetric(float64(plan.DigestBytes()), "digest-bytes")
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
