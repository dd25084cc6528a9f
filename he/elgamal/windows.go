package elgamal

import (
	"math"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/internal/columns"
)

// spans says where each word's weights lie in one batch. If some word is all
// ones, the others are summed less a floor, which that word's sum restores. So
// the indices of a batch are as short in a long vector as in a short one.
type spans struct {
	ones    int // the word that is all ones, or −1
	floors  []uint64
	lengths []int // in bits, of what is above the floor
}

func measureWeights(part *he.Part, positions []int) spans {
	least, most := slices.Repeat([]uint64{math.MaxUint64}, part.Words), make([]uint64, part.Words)
	var weights columns.Reader
	for tile := range slices.Chunk(positions, 8*entriesPerTile) {
		for word, line := range weights.Read(part.Weights, 0, part.Words, tile) {
			least[word], most[word] = min(least[word], slices.Min(line)), max(most[word], slices.Max(line))
		}
	}
	s := spans{ones: -1, floors: make([]uint64, part.Words)}
	for word := range part.Words {
		if least[word] == 1 && most[word] == 1 {
			s.ones = word
		}
	}
	for word := range part.Words {
		if s.ones >= 0 && word != s.ones && bits.Len64(most[word]-least[word]) < bits.Len64(most[word]) {
			s.floors[word] = least[word]
		}
		s.lengths = append(s.lengths, bits.Len64(most[word]-s.floors[word]))
	}
	return s
}

// lower takes the floors off lines of weights.
func (s spans) lower(weights [][]uint64) {
	for word, line := range weights {
		for i := range line {
			line[i] -= s.floors[word]
		}
	}
}

// A window is some bits of a word's weights. Each window has its own sums,
// which are shifted into place at the end. So a point is doubled only as often
// as one window is wide, and all windows of all words share those doublings.
type window struct {
	word, shift, width int
	top                bool // of its word
}

// mostWindowBits leaves room for three times a window in a uint64.
const mostWindowBits = 62

// chooseWindows cuts words of the given bit lengths into windows, the lowest of
// each word first, so that summing takes few operations.
func chooseWindows(lengths []int, entries, bands, cells int) []window {
	var best []window
	least := math.Inf(1)
	for limit := 1; limit <= mostWindowBits; limit++ {
		var windows []window
		widest, shifts := 0, 0
		for word, length := range lengths {
			count := (length + limit - 1) / limit
			for i := range count {
				// The top window is the narrowest, since it may have one digit more.
				shift, end := (length*i+count-1)/count, (length*(i+1)+count-1)/count
				windows = append(windows, window{word, shift, end - shift, i == count-1})
				if widest = max(widest, end-shift); i == count-1 {
					shifts += shift
				}
			}
		}
		cost := float64(entries)*float64(widest+len(windows)*bands) + float64(cells)*float64(shifts+len(windows))
		if cost < least {
			best, least = windows, cost
		}
	}
	return best
}

func (w window) of(weight uint64) uint64 { return weight >> w.shift & (1<<w.width - 1) }

// signedDigits writes k as plus − minus, with the fewest bits set in the two:
// its non-adjacent form.
func signedDigits(k uint64) (plus, minus uint64) {
	differ := 3*k ^ k
	return (3 * k & differ) >> 1, (k & differ) >> 1
}

// digits returns the window's share of the non-adjacent form of a whole weight,
// which is sparser than the forms of its windows. It may be negative.
func (w window) digits(weight uint64) (plus, minus uint64) {
	threeHalves, carry := bits.Add64(weight, weight>>1, 0)
	differ := threeHalves ^ weight>>1
	plus, minus = threeHalves&differ>>w.shift, weight>>1&differ>>w.shift
	if w.top {
		return plus | carry<<(64-w.shift), minus
	}
	return plus & (1<<w.width - 1), minus & (1<<w.width - 1)
}
