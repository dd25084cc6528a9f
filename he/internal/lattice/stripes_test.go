package lattice

import (
	"slices"
	"testing"

	"github.com/winnow/winnow/he"
)

// stripedPart has random shifts if it has powers, and its tables by their definition.
func (r *rig) stripedPart(length int, s he.Stripes, weights storedTable) he.Part {
	blocks, powers := ceilDiv(length, r.Slots), max(1, s.Powers)
	if shifts := r.line(blocks*r.Slots/s.Width, uint64(s.Width)); s.Powers > 0 {
		s.Group, s.Shift = blocks, func(stripe int) int { return int(shifts[stripe]) }
	}
	s.Weights = weights
	cells, words := make([]uint64, length), storedTable(newPolys(len(weights)*powers, length).lines(len(weights)*powers, 0, length))
	for entry := range cells {
		stripe, lane := s.Locate(entry, r.Slots)
		if s.Shift != nil {
			lane = s.Shifted(lane, s.Shift(stripe))
		}
		cells[entry] = uint64(entry/r.Slots/s.Group*s.Width + lane)
		for word := range words {
			if words[word][entry] = weights[word/powers][entry]; s.Shift != nil {
				words[word][entry] = r.plain.Mul(words[word][entry], r.plain.Pow(uint64(stripe+1), uint64(word%powers+1)))
			}
		}
	}
	return he.Part{Rows: []int{ceilDiv(blocks, s.Group) * s.Width}, Code: storedTable{cells}, Words: len(words), Weights: words, Stripes: &s}
}

// inShards evaluates each block apart but for the first two.
func (r *rig) inShards(s *he.Sketch, blocks []he.Block[Ciphertext]) *he.Sums {
	partials := [][]byte{must(r.Merge(s, nil)), r.evaluate(s, blocks[:min(2, len(blocks))])}
	for i := 2; i < len(blocks); i++ {
		partials = append(partials, r.evaluate(s, blocks[i:i+1]))
	}
	return must(r.secret.Decrypt(s, must(r.Finish(s, must(r.Merge(s, partials))))))
}

func TestStripesGiveTheClearSums(t *testing.T) {
	tight := memoryLimits{cached: 1 << 16, resident: 1 << 18, accumulators: 1 << 22}
	for _, r := range []*rig{newRig(10, 786433), newRig(12, 65537), newRig(11, 257)} {
		for _, c := range []struct {
			method    method
			rotations int
			he.Stripes
		}{
			{buckets, 1, he.Stripes{Width: 64, Powers: 2}},
			{buckets, 2, he.Stripes{Width: 32, Powers: 13}},
			{buckets, 16, he.Stripes{Width: 16, Powers: 1}},
			{buckets, 8, he.Stripes{Width: min(r.Slots, r.digest.n), Powers: 3}},
			{maskedBuckets, 4, he.Stripes{Width: 128, Powers: 2}},
			{lanewise, 1, he.Stripes{Width: 8, Group: 1}},
			{lanewise, 1, he.Stripes{Width: r.Slots, Group: 2}},
		} {
			if testing.Short() && r.Slots > 1024 && c.Width < 128 {
				continue
			}
			x := r.line(3*r.Slots-r.Slots/2-3, r.plain.Q)
			part := r.stripedPart(len(x), c.Stripes, storedTable{r.line(len(x), r.plain.Q), r.line(len(x), r.plain.Q)})
			if c.rotations == 2 {
				r.memory = tight
			}
			sums := r.inShards(r.sketchOf(len(x), part, c.method, c.rotations), r.encrypt(x))
			if r.memory = defaultMemory; !slices.Equal(sums.Parts[0], r.inTheClear(part, x)) || sums.Noisy {
				t.Errorf("p = %d, %+v: wrong sums, or noisy (%t)", r.plain.Q, c, sums.Noisy)
			}
		}
	}
}

// A countedTable notes how many lines were read, for each block.
type countedTable struct {
	storedTable
	slots int
	note  func(position, lines int)
}

func (t countedTable) Fill(dst [][]uint64, firstLine, firstEntry int) {
	t.note(firstEntry/t.slots, firstLine+len(dst))
	t.storedTable.Fill(dst, firstLine, firstEntry)
}

func TestUnusedLinesCostNothing(t *testing.T) {
	r, used := newRig(10, 786433), []int{1, 0, 3, 2}
	x := r.line(len(used)*r.Slots, r.plain.Q)
	weights := storedTable(newPolys(70, len(x)).lines(70, 0, len(x)))
	for position, lines := range used {
		for line := range lines {
			copy(weights[line][position*r.Slots:], r.line(r.Slots, r.plain.Q))
		}
	}
	counted := countedTable{weights, r.Slots, func(position, lines int) {
		if lines > used[position] {
			t.Errorf("%d lines of block %d were read", lines, position)
		}
	}}
	dense := he.Part{Dense: 20, Code: slices.Repeat(storedTable{r.line(len(x), r.plain.Q)}, 20), Words: len(weights), Weights: weights}
	for _, c := range []struct {
		he.Part
		method    method
		rotations int
	}{
		{dense, factored, 16},
		{dense, diagonal, 8},
		{r.stripedPart(len(x), he.Stripes{Width: 128, Powers: 2}, weights), buckets, 4},
		{r.stripedPart(len(x), he.Stripes{Width: 32, Group: 1}, weights), lanewise, 1},
	} {
		want := r.inTheClear(c.Part, x)
		if c.UsedLines, c.Weights = func(position int) int { return used[position] }, counted; c.Stripes != nil {
			c.Stripes.Weights = counted
		}
		s, blocks := r.sketchOf(len(x), c.Part, c.method, c.rotations), r.encrypt(x)
		for _, sums := range []*he.Sums{r.inShards(s, blocks), must(r.secret.Decrypt(s, must(r.Finish(s, r.evaluate(s, blocks)))))} {
			if !slices.Equal(sums.Parts[0], want) || sums.Noisy {
				t.Errorf("%v: wrong sums, or noisy (%t)", c.method, sums.Noisy)
			}
		}
	}
}

// With one rotation every shift is made of turns, which is the noisiest way.
func TestTurnsStayWithinTheirVariance(t *testing.T) {
	r := newRig(12, 786433)
	x := make([]uint64, 4*r.Slots)
	s := r.sketchOf(len(x), r.stripedPart(len(x), he.Stripes{Width: 128, Powers: 8}, storedTable{r.line(len(x), r.plain.Q)}), buckets, 1)
	m := must(r.modelOf(s))
	variance := r.variance(must(r.decodePartial(m.layout, r.evaluate(s, copies(r.encrypt(x)[0].Ciphertext, 4)))))
	if ratio := variance / (r.worstPiece().of(1) + m.turnsVariance(m.layout.parts[0], 1)); ratio > 1 || ratio < 0.2 {
		t.Errorf("the turns have %.3f of their variance", ratio)
	}
}
