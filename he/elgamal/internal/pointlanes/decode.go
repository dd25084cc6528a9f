package pointlanes

import (
	"bytes"
	"encoding/binary"

	"filippo.io/edwards25519"
	"filippo.io/edwards25519/field"

	"github.com/winnow/winnow/he/elgamal/internal/fieldlanes"
)

// A Decoder takes the square roots that decoding needs, 1 to Width at a time.
// It is not safe for concurrent use.
type Decoder struct {
	*fieldlanes.Engine
	*decoderBatches
}

// decoderBatches is aligned as unitBatches is.
type decoderBatches struct {
	u, v, root, miss batch
	a, b, c, one, d  batch
	pool             [2][Width]element
	inOrder          places
}

// NewDecoder returns a decoder on an engine.
func NewDecoder(e *fieldlanes.Engine) *Decoder {
	d := &Decoder{e, new(decoderBatches)}
	e.Fill(&d.one, one)
	e.Fill(&d.d, D)
	for lane := range d.inOrder {
		d.inOrder[lane] = lane
	}
	return d
}

// Edwards decodes the points of RFC 8032 that stand end to end in encoded. It
// returns a bit for each that it has set. The others are no canonical points, or
// one of the few with x = 0 or y near p, and are left to the library.
func (d *Decoder) Edwards(dst []*edwards25519.Point, encoded []byte) (done uint64) {
	n := len(dst)
	for lane := range dst {
		d.SetBytes(&d.pool[0][lane], encoded[32*lane:])
	}
	// x² = (y² − 1)/(d·y² + 1)
	d.u.Gather(d.pool[0][:], &d.inOrder, n)
	d.Square(&d.u, &d.u, n)
	d.Mul(&d.v, &d.u, &d.d, n)
	d.Add(&d.v, &d.v, &d.one, n)
	d.Sub(&d.u, &d.u, &d.one, n)
	d.roots(n)
	for lane, point := range dst {
		var x, y, t field.Element
		encoded := encoded[32*lane:][:32]
		if binary.LittleEndian.Uint64(encoded[24:])<<1 == 1<<64-2 {
			continue
		}
		d.getRoot(&x, lane)
		canonical := x.Bytes()
		if bytes.Equal(canonical, make([]byte, 32)) {
			continue
		}
		if canonical[0]&1 != encoded[31]>>7 {
			x.Negate(&x)
		}
		_, _ = y.SetBytes(encoded) // fails only on another length
		if _, err := point.SetExtendedCoordinates(&x, &y, one, t.Multiply(&x, &y)); err == nil {
			done |= 1 << lane
		}
	}
	return done
}

// InverseRoots replaces each x that is a square, and not 0, by a root of 1/x.
// The caller finds out which were, by squaring.
func (d *Decoder) InverseRoots(x []field.Element) {
	for lane := range x {
		d.Set(&d.pool[0][lane], &x[lane])
	}
	d.v.Gather(d.pool[0][:], &d.inOrder, len(x))
	d.u = d.one
	d.roots(len(x))
	for lane := range x {
		d.getRoot(&x[lane], lane)
	}
}

// roots takes r = u·v³·(u·v⁷)^((p − 5)/8), whose square is ±u/v if that has a
// root, and leaves r and v·r² − u in the pools.
func (d *Decoder) roots(n int) {
	d.Square(&d.miss, &d.v, n)
	d.Mul(&d.root, &d.miss, &d.v, n)
	d.Mul(&d.root, &d.root, &d.u, n)
	d.Square(&d.miss, &d.miss, n)
	d.Mul(&d.miss, &d.miss, &d.root, n)
	d.raise(&d.miss, n)
	d.Mul(&d.root, &d.root, &d.miss, n)

	d.Square(&d.miss, &d.root, n)
	d.Mul(&d.miss, &d.miss, &d.v, n)
	d.Sub(&d.miss, &d.miss, &d.u, n)
	d.root.Scatter(d.pool[0][:], &d.inOrder, n)
	d.miss.Scatter(d.pool[1][:], &d.inOrder, n)
}

func (d *Decoder) getRoot(dst *field.Element, lane int) {
	if d.Get(dst, &d.pool[0][lane]); !d.IsZero(&d.pool[1][lane]) {
		dst.Multiply(dst, RootOfMinusOne)
	}
}

// raise takes x to the power (p − 5)/8 = 2^252 − 3. In binary that is 250 ones,
// a zero and a one.
func (d *Decoder) raise(x *batch, n int) {
	// join sets dst to the power whose bits are those of high, then those of low.
	join := func(dst, high, low *batch, lowBits int) {
		d.Square(&d.c, high, n)
		for range lowBits - 1 {
			d.Square(&d.c, &d.c, n)
		}
		d.Mul(dst, &d.c, low, n)
	}
	// Each step leaves a run of ones, whose length is on its right.
	a, b := &d.a, &d.b
	join(a, x, x, 1)   // 2
	join(a, a, a, 2)   // 4
	join(a, a, x, 1)   // 5
	join(b, a, a, 5)   // 10
	join(b, b, b, 10)  // 20
	join(a, b, a, 5)   // 25
	join(b, a, a, 25)  // 50
	join(b, b, b, 50)  // 100
	join(a, b, a, 25)  // 125
	join(a, a, a, 125) // 250
	join(x, a, x, 2)
}
