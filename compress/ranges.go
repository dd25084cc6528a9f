package compress

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/winnow/winnow/internal/wire"
)

// A Range is the ciphertexts at positions from First up to, not including, End.
type Range struct{ First, End int }

// ranges ascend, are not empty and do not touch.
type ranges []Range

// extend appends a range that starts at or after the end of the last.
func (r ranges) extend(next Range) ranges {
	if last := len(r) - 1; last >= 0 && r[last].End == next.First {
		r[last].End = next.End
		return r
	}
	return append(r, next)
}

// union joins ranges that must not overlap.
func union(all []Range) (joined ranges, err error) {
	slices.SortFunc(all, func(a, b Range) int { return cmp.Compare(a.First, b.First) })
	for i, next := range all {
		if i > 0 && next.First < all[i-1].End {
			twice := ranges{{next.First, min(next.End, all[i-1].End)}}
			return nil, fmt.Errorf("%w: two digests cover ciphertexts %s", ErrOverlap, twice)
		}
		joined = joined.extend(next)
	}
	return joined, nil
}

// gaps returns the positions below count that r lacks.
func (r ranges) gaps(count int) (missing ranges) {
	at := 0
	for _, next := range append(slices.Clip(r), Range{count, count}) {
		if next.First > at {
			missing = append(missing, Range{at, next.First})
		}
		at = next.End
	}
	return missing
}

func (r ranges) String() string {
	const shown = 8
	var list []string
	for _, next := range r[:min(len(r), shown)] {
		if next.End-next.First == 1 {
			list = append(list, fmt.Sprint(next.First))
		} else {
			list = append(list, fmt.Sprintf("%d to %d", next.First, next.End-1))
		}
	}
	if len(r) > shown {
		list = append(list, fmt.Sprintf("and %d more ranges", len(r)-shown))
	}
	return strings.Join(list, ", ")
}

func (r ranges) appendTo(out []byte) []byte {
	out = wire.AppendInt(out, len(r))
	for _, next := range r {
		out = wire.AppendInt(out, next.First, next.End)
	}
	return out
}

func readRanges(r *wire.Reader, count int) (read ranges) {
	from := 0
	for range r.Int("the number of ranges", 0, r.Len()/2) {
		first := r.Int("the start of a range", from, count-1)
		end := r.Int("the end of a range", first+1, count)
		if r.Err() != nil {
			return nil
		}
		read, from = append(read, Range{first, end}), end+1
	}
	return read
}

// A positionSet is a sparse bit set.
type positionSet map[int]uint64

func (s positionSet) has(position int) bool { return s[position/64]>>(position%64)&1 == 1 }

func (s positionSet) add(position int) { s[position/64] |= 1 << (position % 64) }

func (s positionSet) remove(position int) { s[position/64] &^= 1 << (position % 64) }

func (s positionSet) ranges() (r ranges) {
	for _, word := range slices.Sorted(maps.Keys(s)) {
		for set := s[word]; set != 0; set &= set - 1 {
			position := 64*word + bits.TrailingZeros64(set)
			r = r.extend(Range{position, position + 1})
		}
	}
	return r
}
