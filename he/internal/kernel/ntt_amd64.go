//go:build !purego

package kernel

import (
	"unsafe"
)

// A pass does several layers of count adjacent nodes, from src to dst. The
// first has root number node, and the rest follow it, or precede it in the
// inverse. A node is 2 or 4 rows that are stride words apart, except in the
// passes over leaves, where it is 8 vectors and every remaining layer is done.
type pass func(dst, src, roots, quotients *uint64, node, count, stride int, q uint64)

// passes are the kernels of one engine. The top ones have radix 4.
type passes struct {
	leaf int // the length of a leaf

	forwardTop, forward4, forward2, forwardLeaf, inverseLeaf, inverse2, inverse4 pass

	inverseTop func(dst, src, roots, quotients *uint64, node, count, stride int, q, even, evenQuotient, odd, oddQuotient uint64)
}

var passesOf = [...]passes{
	engineAVX2:   {32, forwardTopAVX2, forward4AVX2, forward2AVX2, forwardLeafAVX2, inverseLeafAVX2, inverse2AVX2, inverse4AVX2, inverseTopAVX2},
	engineAVX512: {64, forwardTopAVX512, forward4AVX512, forward2AVX512, forwardLeafAVX512, inverseLeafAVX512, inverse2AVX512, inverse4AVX512, inverseTopAVX512},
	engineIFMA:   {64, forward4IFMA, forward4IFMA, forward2IFMA, forwardLeafIFMA, inverseLeafIFMA, inverse2IFMA, inverse4IFMA, inverseTopIFMA},
	engineWide:   {64, forward4Wide, forward4Wide, forward2Wide, forwardLeafWide, inverseLeafWide, inverse2Wide, inverse4Wide, inverseTopWide},
	engineSmall:  {64, forward4Small, forward4Small, forward2Small, forwardLeafSmall, inverseLeafSmall, inverse2Small, inverse4Small, inverseTopSmall},
}

const (
	// minVectorNTT is one top pass over four leaves.
	minVectorNTT = 4 * 64
	// cachedWords is the most data to take through several passes at once, so
	// that it stays in the first-level cache beside its roots.
	cachedWords = 1 << 11
)

// vectorNTT walks the tree depth first, calling on one engine's passes.
type vectorNTT struct {
	*passes
	m                *Modulus
	engine           engine
	roots, quotients *uint64
}

// newVectorNTT returns nil if no engine serves this modulus and length.
func newVectorNTT(m *Modulus, roots []uint64) transformer {
	n, e := len(roots), m.engine
	if e == engineGo || n < minVectorNTT {
		return nil
	}
	// The small engine needs |x|·q < 2^52. Its sums double in every layer, and
	// are reduced once, after the six layers of a leaf.
	if growth := uint64(max(64, n/64)); e == engineIFMA && m.Q < 1<<26 && m.Q*m.Q < 1<<52/growth {
		e = engineSmall
	}
	values := alignedWords(n)
	quotients := values
	if e != engineSmall {
		quotients = alignedWords(n)
	}
	for i, root := range roots {
		w := e.factor(m, root)
		quotients[i], values[i] = w.quotient, w.value
	}
	return &vectorNTT{&passesOf[e], m, e, &values[0], &quotients[0]}
}

func alignedWords(n int) []uint64 { return align(make([]uint64, n+7))[:n] }

// align drops the words of s before the first 64-byte boundary.
func align(s []uint64) []uint64 { return s[-uintptr(unsafe.Pointer(&s[0]))%64/8:] }

func (t *vectorNTT) forward(dst, src []uint64) {
	t.forwardTop(&dst[0], &src[0], t.roots, t.quotients, 1, 1, len(dst)/4, t.m.Q)
	t.descend(dst, 4, 4)
}

// descend transforms the count adjacent nodes in v, from the given one on.
func (t *vectorNTT) descend(v []uint64, node, count int) {
	switch size := len(v) / count; {
	case count > 1 && len(v) > cachedWords:
		t.descend(v[:len(v)/2], node, count/2)
		t.descend(v[len(v)/2:], node+count/2, count/2)
	case size == t.leaf:
		t.forwardLeaf(&v[0], &v[0], t.roots, t.quotients, node, count, 0, t.m.Q)
	case size >= 4*t.leaf:
		t.forward4(&v[0], &v[0], t.roots, t.quotients, node, count, size/4, t.m.Q)
		t.descend(v, 4*node, 4*count)
	default:
		t.forward2(&v[0], &v[0], t.roots, t.quotients, node, count, size/2, t.m.Q)
		t.descend(v, 2*node, 2*count)
	}
}

func (t *vectorNTT) inverse(dst, src []uint64, even, odd uint64) {
	t.ascend(dst, src, 7, 4)
	e, o := t.engine.factor(t.m, even), t.engine.factor(t.m, odd)
	t.inverseTop(&dst[0], &dst[0], t.roots, t.quotients, 1, 1, len(dst)/4, t.m.Q, e.value, e.quotient, o.value, o.quotient)
}

// ascend undoes descend, given the mirror of its first node.
func (t *vectorNTT) ascend(dst, src []uint64, mirror, count int) {
	switch size, half := len(dst)/count, len(dst)/2; {
	case count > 1 && len(dst) > cachedWords:
		t.ascend(dst[:half], src[:half], mirror, count/2)
		t.ascend(dst[half:], src[half:], mirror-count/2, count/2)
	case size == t.leaf:
		t.inverseLeaf(&dst[0], &src[0], t.roots, t.quotients, mirror, count, 0, t.m.Q)
	case size >= 4*t.leaf:
		t.ascend(dst, src, 4*mirror+3, 4*count)
		t.inverse4(&dst[0], &dst[0], t.roots, t.quotients, mirror, count, size/4, t.m.Q)
	default:
		t.ascend(dst, src, 2*mirror+1, 2*count)
		t.inverse2(&dst[0], &dst[0], t.roots, t.quotients, mirror, count, size/2, t.m.Q)
	}
}
