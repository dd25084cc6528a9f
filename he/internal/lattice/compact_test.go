package lattice

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/wire"
)

func (r *rig) compacted(t *testing.T, s *he.Sketch) *noiseModel {
	t.Helper()
	m := must(r.modelOf(s)).compacted(s)
	if m.layout.compact == nil {
		t.Fatal("there is no compact form")
	}
	s.Layout = m.layout.encode()
	return m
}

func TestCompactFormsGiveTheClearSums(t *testing.T) {
	for _, r := range []*rig{newRig(10, 786433), newRig(12, 257), newRig(12, 1073479681)} {
		// Padding of none, of one cell and of all but one, and more outputs than share a mask.
		for _, c := range []struct{ cells, fold, words int }{{32, 16, 130}, {63, 64, 66}, {129, 128, 4*r.digest.n/256/r.digest.limbs*2 + 1}} {
			x := r.line(r.Slots+5, r.plain.Q)
			s := r.randomSketch(len(x), nil, c.cells, c.words, factored, c.fold)
			m := r.compacted(t, s)
			final := must(r.Finish(s, r.evaluate(s, r.encrypt(x))))
			if sums := must(r.secret.Decrypt(s, final)); !slices.Equal(sums.Parts[0], r.inTheClear(s.Parts[0], x)) || sums.Noisy {
				t.Errorf("p = %d, %+v: wrong sums, or noisy (%t)", r.plain.Q, c, sums.Noisy)
			}
			if int64(len(final)) != r.finalSize(m.layout, true) {
				t.Errorf("p = %d, %+v: %d bytes", r.plain.Q, c, len(final))
			}
			if testing.Short() {
				break
			}
		}
	}
}

func TestSharingAndItsRoundingMatchTheirVariances(t *testing.T) {
	r := newRig(12, 786433)
	x := make([]uint64, r.Slots)
	s := r.sketchOf(len(x), r.stripedPart(len(x), he.Stripes{Width: r.Slots, Group: 1}, slices.Repeat(storedTable{r.line(len(x), r.plain.Q)}, 4)), lanewise, 1)
	m, partial := r.compacted(t, s), r.evaluate(s, r.encrypt(x))
	if ratio := r.variance(must(r.decodePartial(m.layout, partial))) / m.compact.packing; ratio > 1.05 || ratio < 0.7 {
		t.Errorf("sharing has %.3f of its variance", ratio)
	}
	c0 := (1 - m.compact.room) * (1 - m.compact.room) / 3
	if ratio := r.variance(must(r.decodeFinal(m.layout, must(r.Finish(s, partial))))) / (c0 + m.compact.c1); math.Abs(ratio-1) > 0.05 {
		t.Errorf("rounding has %.3f of its variance", ratio)
	}
}

func TestKeysWithoutSharingKeepEachMask(t *testing.T) {
	r := newRig(10, 786433)
	x := r.line(2*r.Slots, r.plain.Q)
	s, blocks := r.randomSketch(len(x), nil, 50, 40, factored, 64), r.encrypt(x)
	m, shared := r.compacted(t, s), r.evaluate(s, blocks[:1])
	r.keys = must(r.OpenKeys(r.secret.GenerateKeys(Needs{RotationKeys: true}), KeysVersion))
	if sums := r.inShards(s, blocks); !slices.Equal(sums.Parts[0], r.inTheClear(s.Parts[0], x)) {
		t.Error("wrong sums")
	}
	if size := len(must(r.Finish(s, r.evaluate(s, blocks)))); int64(size) != r.finalSize(m.layout, false) {
		t.Errorf("%d bytes", size)
	}
	if _, err := r.Merge(s, [][]byte{shared, r.evaluate(s, blocks[1:])}); !errors.Is(err, he.ErrMismatch) {
		t.Errorf("shards of both forms: got %v", err)
	}
}

func TestRadixRunsAreTheirNumbers(t *testing.T) {
	r := newRig(10, 786433)
	basis := r.digest.basis()
	q := new(big.Int).SetUint64(basis[0].Q)
	for _, eighths := range []int{41, 165, 256, 397} {
		for _, count := range []int{1, 63, radixRun} {
			base, x, wanted := newRadix(eighths), newPolys(1, count), make([]int32, count)
			copy(x.at(0), append([]uint64{basis[0].Q - 1}, r.line(count-1, basis[0].Q)...))
			modulus, want := new(big.Int).SetUint64(base.modulus), new(big.Int)
			for k := count - 1; k >= 0; k-- {
				digit := new(big.Int).SetUint64(x.at(0)[k])
				digit.Add(digit.Mul(digit, modulus), new(big.Int).Rsh(q, 1)).Quo(digit, q).Mod(digit, modulus)
				want.Add(want.Mul(want, modulus), digit)
				wanted[k] = int32(k)
			}
			got := base.appendRounded(nil, basis, x, wanted)
			if slices.Reverse(got); new(big.Int).SetBytes(got).Cmp(want) != 0 || int64(len(got)) != base.size(count) {
				t.Errorf("%d values of %d eighths: got %x, want %x", count, eighths, got, want)
			}
		}
	}
	in := wire.NewReader("sums", []byte{0xff, 0xff, 0xff})
	if newRadix(165).readRounded(in, basis, newPolys(1, 1), []int32{0}); !errors.Is(in.Err(), he.ErrCorrupt) {
		t.Errorf("a number above its radix: got %v", in.Err())
	}
}
