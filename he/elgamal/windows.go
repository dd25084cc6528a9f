package elgamal

import "math"

// A window is some bits of a word's weights. Each window has its own sums,
// which are shifted into place at the end. So a point is doubled only as often
// as one window is wide, and all windows of all words share those doublings.
type window struct{ word, shift, width int }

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
				shift, end := length*i/count, length*(i+1)/count
				windows = append(windows, window{word, shift, end - shift})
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
