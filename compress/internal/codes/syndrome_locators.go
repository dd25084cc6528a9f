package codes

import (
	"fmt"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
)

const (
	// Decoding a syndrome takes time quadratic in t, and linear in the blocks.
	maxSyndromeCapacity = 1 << 12
	maxSyndromeBlocks   = 1 << 22
)

// locators gives each entry a distinct non-zero element: the scheme's locator
// of its slot, times a multiplier for its block.
//
// While the blocks' slots number at most p − 1, the multipliers are powers of
// one element of F_p. Beyond that they are the monic polynomials of an
// extension field, no two of which are proportional, and a power sum takes one
// cell for each coordinate. Either way they count back from the last block,
// whose multiplier is 1.
type locators struct {
	field, base   *field.Field
	bySlot        he.Locators
	slots, blocks int
	generator     uint64 // of the multipliers in F_p
}

func newLocators(g Goal) (*locators, error) {
	info := g.Scheme
	l := &locators{field: info.Field, base: info.Field, bySlot: info.Locators, slots: info.Slots, blocks: g.blocks()}
	switch {
	case info.Locators == nil:
		return nil, fmt.Errorf("%w: the syndrome code needs slot-packed BFV, and this scheme (%s) has no locators: use the stacked code", he.ErrParams, info.Name)
	case g.MaxNonZero > maxSyndromeCapacity:
		return nil, fmt.Errorf("%w: the syndrome code serves up to %d non-zero entries, not %d: use the bucketed code", he.ErrParams, maxSyndromeCapacity, g.MaxNonZero)
	case l.blocks > maxSyndromeBlocks:
		return nil, fmt.Errorf("%w: the syndrome code serves up to %d ciphertexts, not %d: use the stacked code", he.ErrParams, maxSyndromeBlocks, l.blocks)
	}
	p := info.Field.Characteristic()
	if uint64(l.blocks) <= (p-1)/uint64(l.slots) {
		l.generator = 2
		for !l.separatesBlocks() {
			l.generator++
		}
		return l, nil
	}
	degree := 2
	for monic, leading := 1+p, p; monic < uint64(l.blocks); degree++ {
		leading *= p
		monic += leading
	}
	var err error
	if l.field, err = field.New(p, degree); err != nil {
		return nil, fmt.Errorf("no field for the locators of %d entries: %w", g.Length, err)
	}
	return l, nil
}

// separatesBlocks reports whether the generator's powers put every block in its
// own coset of the slots-th roots of unity. A primitive root does.
func (l *locators) separatesBlocks() bool {
	step, power := l.field.Pow(l.generator, uint64(l.slots)), uint64(1)
	for range l.blocks - 1 {
		if power = l.field.Mul(power, step); power == 1 {
			return false
		}
	}
	return true
}

func (l *locators) multiplier(block int) uint64 {
	rank := uint64(l.blocks - 1 - block)
	if l.field.Degree() == 1 {
		return l.field.Pow(l.generator, rank)
	}
	// As integers, the monic polynomials are 1, p to 2p − 1, p² to 2p² − 1, …
	leading := uint64(1)
	for ; rank >= leading; leading *= l.field.Characteristic() {
		rank -= leading
	}
	return leading + rank
}

// fill sets dst to the locators of the entries from first on.
func (l *locators) fill(dst []uint64, first int) {
	var multiplier uint64
	for i := range dst {
		slot := (first + i) % l.slots
		if i == 0 || slot == 0 {
			multiplier = l.multiplier((first + i) / l.slots)
		}
		dst[i] = l.field.Mul(multiplier, l.bySlot.Locator(slot))
	}
}

// indices returns the entries that have the given non-zero locators.
func (l *locators) indices(of []uint64) ([]int, bool) {
	indices := make([]int, len(of))
	rankOf := l.monicRank
	if l.field.Degree() == 1 {
		rankOf = l.powerRanks(of)
	}
	for i, locator := range of {
		rank, ok := rankOf(locator)
		if !ok || rank >= uint64(l.blocks) {
			return nil, false
		}
		block := l.blocks - 1 - int(rank)
		slot, ok := l.bySlot.Slot(l.field.Mul(locator, l.field.Inv(l.multiplier(block))))
		if !ok {
			return nil, false
		}
		indices[i] = block*l.slots + slot
	}
	return indices, true
}

// monicRank returns the rank of the monic multiple of a polynomial.
func (l *locators) monicRank(locator uint64) (uint64, bool) {
	p, leading, lower := l.field.Characteristic(), uint64(1), uint64(0)
	for ; locator/leading >= p; leading *= p {
		lower += leading
	}
	return lower + l.field.Mul(locator, l.field.Inv(locator/leading)) - leading, true
}

// powerRanks finds the power of the generator in each of the given locators. A
// slot's locator to the power slots is −1, so that power names the block.
func (l *locators) powerRanks(of []uint64) func(locator uint64) (uint64, bool) {
	name := func(locator uint64) uint64 { return l.field.Neg(l.field.Pow(locator, uint64(l.slots))) }
	wanted, ranks := map[uint64]bool{}, map[uint64]uint64{}
	for _, locator := range of {
		wanted[name(locator)] = true
	}
	step, power := l.field.Pow(l.generator, uint64(l.slots)), uint64(1)
	for rank := 0; rank < l.blocks && len(ranks) < len(wanted); rank++ {
		if wanted[power] {
			ranks[power] = uint64(rank)
		}
		power = l.field.Mul(power, step)
	}
	return func(locator uint64) (uint64, bool) {
		rank, ok := ranks[name(locator)]
		return rank, ok
	}
}

// Exponent implements he.Powers. Cells run through the coordinates of the
// first power, then of the second, and so on.
func (l *locators) Exponent(cell int) int { return 1 + cell/l.field.Degree() }

// Scales implements he.Powers.
func (l *locators) Scales(dst []uint64, firstCell, position int) {
	l.powers([]uint64{l.multiplier(position)}, firstCell, len(dst), func(i int) []uint64 { return dst[i : i+1] })
}

// Fill implements he.Table for the same cells.
func (l *locators) Fill(dst [][]uint64, firstLine, firstEntry int) {
	if len(dst) > 0 {
		bases := make([]uint64, len(dst[0]))
		l.fill(bases, firstEntry)
		l.powers(bases, firstLine, len(dst), func(i int) []uint64 { return dst[i] })
	}
}

// powers writes the coefficients of bases in count cells to their lines.
func (l *locators) powers(bases []uint64, firstCell, count int, line func(i int) []uint64) {
	f, p := l.field, l.field.Characteristic()
	powers := make([]uint64, len(bases))
	for i, base := range bases {
		powers[i] = f.Pow(base, uint64(l.Exponent(firstCell)))
	}
	for c := range count {
		coordinate, dst := (firstCell+c)%f.Degree(), line(c)
		if c > 0 && coordinate == 0 {
			for i, base := range bases {
				powers[i] = f.Mul(powers[i], base)
			}
		}
		if copy(dst, powers); f.Degree() > 1 {
			for i := range dst {
				for range coordinate {
					dst[i] /= p
				}
				dst[i] %= p
			}
		}
	}
}
