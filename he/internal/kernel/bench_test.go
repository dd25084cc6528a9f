package kernel

import (
	"fmt"
	"math/bits"
	"testing"
	"unsafe"
)

var benchPrime = primeBelow(1<<50, 1<<17)

// benchWords returns aligned residues, cheaply even when there are many.
func benchWords(n int, q uint64) []uint64 {
	v := make([]uint64, n+7)
	v = v[-uintptr(unsafe.Pointer(&v[0]))%64/8:][:n]
	for i := range v {
		v[i], _ = bits.Mul64(uint64(i)*0x9e3779b97f4a7c15, q)
	}
	return v
}

func evenly(count, step int) []int {
	at := make([]int, count)
	for k := range at {
		at[k] = k * step
	}
	return at
}

// work is what one call does. It counts every word of an operand once.
type work struct{ products, words int }

// measure times the function that prepare returns, on each path.
func measure(b *testing.B, name string, q uint64, w work, prepare func(m *Modulus) func()) {
	for _, p := range paths() {
		b.Run(name+"/"+p.String(), func(b *testing.B) {
			run := prepare(newModulus(q, p))
			run()
			for b.Loop() {
				run()
			}
			w.report(b)
		})
	}
}

func (w work) report(b *testing.B) {
	callsPerNanosecond := float64(b.N) / float64(b.Elapsed().Nanoseconds())
	if w.products > 0 {
		b.ReportMetric(float64(w.products)*callsPerNanosecond, "Gproducts/s")
	}
	if w.words > 0 {
		b.ReportMetric(8*float64(w.words)*callsPerNanosecond, "GB/s")
	}
}

// BenchmarkNTT counts a butterfly as one product.
func BenchmarkNTT(b *testing.B) {
	for _, q := range []uint64{benchPrime, primeBelow(1<<61, 1<<17), 786433} {
		for _, logN := range []int{10, 13, 16} {
			name, n := fmt.Sprintf("bits=%d/N=%d", bits.Len64(q), 1<<logN), 1<<logN
			dst, src := benchWords(n, q), benchWords(n, q)
			measure(b, "Forward/"+name, q, work{products: logN * n / 2}, func(m *Modulus) func() {
				ntt := NewNTT(m, logN, rootOfUnity(m, logN))
				return func() { ntt.Forward(dst, src) }
			})
			measure(b, "Inverse/"+name, q, work{products: logN * n / 2}, func(m *Modulus) func() {
				ntt := NewNTT(m, logN, rootOfUnity(m, logN))
				return func() { ntt.Inverse(dst, src, 1) }
			})
		}
	}
}

func BenchmarkNewNTT(b *testing.B) {
	measure(b, "N=65536", benchPrime, work{}, func(m *Modulus) func() {
		psi := rootOfUnity(m, 16)
		return func() { NewNTT(m, 16, psi) }
	})
}

func (s shape) String() string {
	return fmt.Sprintf("terms=%d,cols=%d,len=%d", s.terms, s.cols, s.length)
}

func BenchmarkDot(b *testing.B) {
	for _, s := range []shape{
		{64, 48, 64}, {64, 48, 128}, {8, 5, 128}, {32, 5, 128}, {1, 1, 128}, {1, 1, 8192}, {1, 1, 65536},
		{4, 1, 2048}, {4, 1, 65536}, {16, 1, 2048}, {16, 1, 65536}, {160, 1, 2048}, {160, 1, 65536},
	} {
		benchDot(b, s.String(), s, s.length, false)
		if s.cols == 48 {
			benchDot(b, s.String()+",crossed", s, s.length, true)
		}
		if s.cols == 5 {
			benchDot(b, s.String()+",padded", s, s.length+8, false)
		}
	}
}

// benchDot lays the rows of each operand pitch words apart.
func benchDot(b *testing.B, name string, s shape, pitch int, crossed bool) {
	yStep := pitch
	if s.cols == 48 { // sliding windows
		yStep = 8
	}
	yCol := (s.terms-1)*yStep + pitch
	w := work{2 * s.terms * s.cols * s.length, 2*(s.terms+s.cols)*s.length + s.cols*min(yCol, s.terms*s.length)}
	measure(b, name, benchPrime, w, func(m *Modulus) func() {
		d := &Dot{
			Out: benchWords(2*s.cols*pitch, m.Q), X: benchWords(2*s.terms*pitch, m.Q), Y: benchWords(s.cols*yCol, m.Q),
			XAt: evenly(s.terms, 2*pitch), YAt: evenly(s.terms, yStep),
			OutPair: pitch, OutCol: 2 * pitch, XPair: pitch, YCol: yCol, Cols: s.cols, Len: s.length, Crossed: crossed,
		}
		return func() { m.Dot(d) }
	})
}

func BenchmarkCombine(b *testing.B) {
	for _, s := range []shape{
		{1, 50, 8192}, {8, 100, 8192}, {64, 100, 8192}, {256, 128, 8192}, {64, 50, 65536}, {256, 16, 65536}, {256, 6, 65536}, {256, 1, 65536},
	} {
		w := work{s.terms * s.cols * s.length, (s.terms + s.cols) * s.length}
		measure(b, s.String(), benchPrime, w, func(m *Modulus) func() {
			c := &Combine{
				Out: benchWords(s.cols*s.length, m.Q), X: benchWords(s.terms*s.length, m.Q), Scalars: benchWords(s.terms*s.cols, m.Q),
				XAt: evenly(s.terms, s.length), OutCol: s.length, Cols: s.cols, Len: s.length,
			}
			return func() { m.Combine(c) }
		})
	}
}

func BenchmarkElementwise(b *testing.B) {
	const n, from = 8192, 1<<61 - 1
	dst, x, y, large := benchWords(n, benchPrime), benchWords(n, benchPrime), benchWords(n, benchPrime), benchWords(n, from)
	for _, op := range []struct {
		name    string
		vectors int
		run     func(m *Modulus)
	}{
		{"Add", 3, func(m *Modulus) { m.Add(dst, x, y) }},
		{"Sub", 3, func(m *Modulus) { m.Sub(dst, x, y) }},
		{"HalfDifference", 3, func(m *Modulus) { m.HalfDifference(dst, x, y) }},
		{"MulVec", 3, func(m *Modulus) { m.MulVec(dst, x, y) }},
		{"MulScalar", 2, func(m *Modulus) { m.MulScalar(dst, x, 12345) }},
		{"Lift50", 2, func(m *Modulus) { m.Lift(dst, x, m.Q+2) }},
		{"Lift61", 2, func(m *Modulus) { m.Lift(dst, large, from) }},
		{"AddLifted50", 2, func(m *Modulus) { m.AddLifted(dst, x, m.Q+2, 12345) }},
		{"AddLifted61", 2, func(m *Modulus) { m.AddLifted(dst, large, from, 12345) }},
		{"Digit", 2, func(m *Modulus) { m.Digit(dst, x, 1<<20, 10, 11) }},
	} {
		measure(b, op.name, benchPrime, work{words: op.vectors * n}, func(m *Modulus) func() { return func() { op.run(m) } })
	}
	measure(b, "Apply", benchPrime, work{words: 2 * n}, func(m *Modulus) func() {
		reverse := func(i uint32) uint32 { return bits.Reverse32(i) >> (32 - bits.Len(n-1)) }
		source := make([]uint32, n)
		for i := range source { // the automorphism X → X^5
			source[i] = reverse(5 * (2*reverse(uint32(i)) + 1) % (2 * n) / 2)
		}
		p := newPermutation(source, m.path)
		return func() { p.Apply(dst, x) }
	})
}
