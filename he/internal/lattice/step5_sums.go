package lattice

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

// sums are ciphertexts of the digest ring, as coefficients by limb: all of c1,
// and of c0 only the wanted ones, in the order of the layout.
type sums struct {
	basis  []limb
	c0, c1 polys
	// shared says that c1 has the masks of a compact form. Keys without the
	// sharing key leave every output its own, under any layout.
	shared bool
	// pieces counts the evaluations that were added, each with its noise.
	pieces int
}

func (e *Engine) newSums(l *layout, shared bool) *sums {
	r := e.digest
	return &sums{basis: r.basis(), c0: newPolys(r.limbs, l.total), c1: newPolys(r.limbs, e.masks(l, shared)*r.n), shared: shared}
}

// addBody adds limb i of an output's c0, in the NTT domain, and overwrites it.
func (s *sums) addBody(i, output int, body []uint64) {
	l, first := s.basis[i], output*len(body)
	l.ntt.Inverse(body, body, 1)
	c0 := s.c0.at(i)[first:min(first+len(body), s.c0.n)]
	for k, v := range c0 {
		c0[k] = l.plus(v, body[reverse(k, len(body))])
	}
}

func (s *sums) encodePartial() []byte {
	out := wire.AppendInt(make([]byte, 0, 4+len(s.basis)*wire.PackedSize(s.c0.n+s.c1.n+lanes, primeBits)), s.pieces)
	for i := range s.basis {
		out = wire.AppendPacked(wire.AppendPacked(out, s.c0.at(i), primeBits), s.c1.at(i), primeBits)
	}
	return out
}

func (e *Engine) partialSize(l *layout, shared bool) int64 {
	return int64(e.digest.limbs) * (wire.PackedSize(int64(l.total), primeBits) + wire.PackedSize(int64(e.masks(l, shared)*e.digest.n), primeBits))
}

func (e *Engine) finalSize(l *layout, shared bool) int64 {
	masks := e.masks(l, shared) * e.digest.n
	if shared {
		return l.compact.c0.size(l.sentCount()) + roundedSize(masks, l.compact.c1Bits)
	}
	return roundedSize(l.total, e.c0Bits()) + roundedSize(masks, l.c1Bits)
}

// sumsToRead returns room for the rest of r, in the form that has its size.
func (e *Engine) sumsToRead(r *wire.Reader, l *layout, size func(*layout, bool) int64) (*sums, error) {
	shared := e.digest.roomy || l.compact != nil && int64(r.Len()) != size(l, false)
	if want := size(l, shared); int64(r.Len()) != want {
		r.Failf("%d bytes, where the plan has %d", r.Len(), want)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return e.newSums(l, shared), nil
}

func (e *Engine) decodePartial(l *layout, data []byte) (*sums, error) {
	r := wire.NewReader("partial sums", data)
	pieces := r.Int("the number of pieces", 0, maxPieces)
	s, err := e.sumsToRead(r, l, e.partialSize)
	if err != nil {
		return nil, err
	}
	s.pieces = pieces
	for i, prime := range s.basis {
		readResidues(r, s.c0.at(i), prime)
		readResidues(r, s.c1.at(i), prime)
	}
	return s, r.Close()
}

// readResidues fills dst with residues modulo l.
func readResidues(r *wire.Reader, dst []uint64, l limb) {
	if r.Packed(dst, primeBits); r.Err() == nil && slices.Max(dst) >= l.Q {
		r.Failf("a residue is not below its prime")
	}
}

// Merge implements he.Scheme.
func (e *Engine) Merge(sketch *he.Sketch, partials [][]byte) ([]byte, error) {
	e, _ = e.serving(sketch, nil)
	m, err := e.modelOf(sketch)
	if err != nil {
		return nil, err
	}
	var total *sums
	for _, partial := range partials {
		s, err := e.decodePartial(m.layout, partial)
		switch {
		case err != nil:
			return nil, err
		case total == nil || total.pieces == 0:
			total = s
			continue
		case s.pieces == 0:
			continue
		case s.shared != total.shared:
			return nil, fmt.Errorf("%w: some shards were made with the sharing key and some without: give every worker the same evaluation keys", he.ErrMismatch)
		}
		for i, prime := range s.basis {
			prime.Add(total.c0.at(i), total.c0.at(i), s.c0.at(i))
			prime.Add(total.c1.at(i), total.c1.at(i), s.c1.at(i))
		}
		total.pieces += s.pieces
		if limit := m.tailOf(s.shared).pieces; total.pieces > limit {
			return nil, fmt.Errorf("%w: the sums of more than %d shards and batches cannot be added: use fewer, larger shards", he.ErrNoise, limit)
		}
	}
	if total == nil {
		total = e.newSums(m.layout, m.layout.compact != nil)
	}
	return total.encodePartial(), nil
}

// Finish implements he.Scheme.
func (e *Engine) Finish(sketch *he.Sketch, partial []byte) ([]byte, error) {
	e, _ = e.serving(sketch, nil)
	l, err := e.layoutOf(sketch)
	if err != nil {
		return nil, err
	}
	s, err := e.decodePartial(l, partial)
	if err != nil {
		return nil, err
	}
	out := make([]byte, 0, e.finalSize(l, s.shared)+8)
	if s.shared {
		return appendRounded(l.compact.c0.appendRounded(out, s.basis, s.c0, l.sent()), s.basis, s.c1, l.compact.c1Bits), nil
	}
	return appendRounded(appendRounded(out, s.basis, s.c0, e.c0Bits()), s.basis, s.c1, l.c1Bits), nil
}

func (e *Engine) decodeFinal(l *layout, data []byte) (*sums, error) {
	r := wire.NewReader("sums", data)
	s, err := e.sumsToRead(r, l, e.finalSize)
	switch {
	case err != nil:
		return nil, err
	case s.shared:
		l.compact.c0.readRounded(r, s.basis, s.c0, l.sent())
		readRounded(r, s.basis, s.c1, l.compact.c1Bits)
	default:
		readRounded(r, s.basis, s.c0, e.c0Bits())
		readRounded(r, s.basis, s.c1, l.c1Bits)
	}
	return s, r.Close()
}
