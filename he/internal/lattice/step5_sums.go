package lattice

import (
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// sums are ciphertexts of the digest ring, as coefficients by limb: all of c1,
// and of c0 only the wanted ones, in the order of the layout.
type sums struct {
	basis  []limb
	c0, c1 polys
	// pieces counts the evaluations that were added, each with its noise.
	pieces int
}

func (e *Engine) newSums(l *layout) *sums {
	r := e.digest
	return &sums{basis: r.basis(), c0: newPolys(r.limbs, l.total), c1: newPolys(r.limbs, e.outputs(l)*r.n), pieces: 1}
}

func (s *sums) encodePartial() []byte {
	out := wire.AppendInt(make([]byte, 0, 4+len(s.basis)*wire.PackedSize(s.c0.n+s.c1.n+lanes, primeBits)), s.pieces)
	for i := range s.basis {
		out = wire.AppendPacked(wire.AppendPacked(out, s.c0.at(i), primeBits), s.c1.at(i), primeBits)
	}
	return out
}

func (e *Engine) decodePartial(l *layout, data []byte) (*sums, error) {
	r := wire.NewReader("partial sums", data)
	pieces := r.Int("the number of pieces", 0, maxPieces)
	if want := int64(e.digest.limbs) * (wire.PackedSize(int64(l.total), primeBits) + wire.PackedSize(int64(e.outputs(l)*e.digest.n), primeBits)); int64(r.Len()) != want {
		r.Failf("%d bytes, where the plan has %d", r.Len(), want)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	s := e.newSums(l)
	s.pieces = pieces
	for i, prime := range s.basis {
		readResidues(r, s.c0.at(i), prime)
		readResidues(r, s.c1.at(i), prime)
	}
	return s, r.Close()
}

// Merge implements he.Scheme.
func (e *Engine) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	m, err := e.modelOf(sketch)
	if err != nil {
		return nil, err
	}
	l, limit := m.layout, e.pieceLimit(m.tail)
	var total *sums
	for _, partial := range partials {
		s, err := e.decodePartial(l, partial)
		if err != nil {
			return nil, err
		}
		if total == nil {
			total = s
			continue
		}
		for i, prime := range s.basis {
			prime.Add(total.c0.at(i), total.c0.at(i), s.c0.at(i))
			prime.Add(total.c1.at(i), total.c1.at(i), s.c1.at(i))
		}
		total.pieces += s.pieces
		if total.pieces > limit {
			return nil, fmt.Errorf("%w: the sums of more than %d shards and batches cannot be added: use fewer, larger shards", he.ErrNoise, limit)
		}
	}
	if total == nil {
		total = e.newSums(l)
		total.pieces = 0
	}
	return total.encodePartial(), nil
}

func (e *Engine) finalSize(l *layout) int {
	size := roundedSize(l.total, e.c0Bits()) + roundedSize(e.outputs(l)*e.digest.n, l.c1Bits)
	return int(min(size, wire.MaxBody))
}

// Finish implements he.Scheme.
func (e *Engine) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	l, err := e.layoutOf(sketch)
	if err != nil {
		return nil, err
	}
	s, err := e.decodePartial(l, partial)
	if err != nil {
		return nil, err
	}
	out := appendRounded(make([]byte, 0, e.finalSize(l)), s.basis, s.c0, e.c0Bits())
	return appendRounded(out, s.basis, s.c1, l.c1Bits), nil
}

func (e *Engine) decodeFinal(l *layout, data []byte) (*sums, error) {
	r := wire.NewReader("sums", data)
	if want := e.finalSize(l); len(data) != want {
		r.Failf("%d bytes, where the plan has %d", len(data), want)
		return nil, r.Err()
	}
	s := e.newSums(l)
	readRounded(r, s.basis, s.c0, e.c0Bits())
	readRounded(r, s.basis, s.c1, l.c1Bits)
	return s, r.Close()
}
