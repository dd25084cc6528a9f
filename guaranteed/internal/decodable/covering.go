package decodable

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/winnow/winnow/internal/wire"
)

// This file has covering arrays (Section 4.4), in which every d columns show
// all 2^d patterns. The paper only proves that they exist, so they are found
// by search, stored whole, and verified whenever they are made or read.

const (
	maxCoveringList    = 6 // a set's patterns fit in a word
	maxCoveringColumns = 1024
	maxCoveringSets    = 1 << 17
	// maxCoveringRows is above Theorem 6's bound for all of those sizes.
	maxCoveringRows = 2048
)

func coveringServes(s Spec) bool {
	return s.Weight == 0 && s.D <= maxCoveringList && s.N <= maxCoveringColumns && satBinomial(s.N, uint64(s.D)) <= maxCoveringSets
}

// A columnSet is d columns in ascending order.
type columnSet [maxCoveringList]uint16

// columnSets yields every set of d out of n columns.
func columnSets(n, d int) iter.Seq[columnSet] {
	return func(yield func(columnSet) bool) {
		var set columnSet
		var extend func(size, from int) bool
		extend = func(size, from int) bool {
			if size == d {
				return yield(set)
			}
			for column := from; column < n; column++ {
				if set[size] = uint16(column); !extend(size+1, column+1) {
					return false
				}
			}
			return true
		}
		extend(0, 0)
	}
}

// A gap is a set of columns and the patterns that it has yet to show.
type gap struct {
	missing uint64
	// open is those of them that the row in the making can still show.
	open uint64
}

// patternsWithOne[i] marks the patterns whose bit i is set.
var patternsWithOne = [maxCoveringList]uint64{
	0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
	0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000,
}

// searchCovering adds rows until no pattern is missing. It fixes a row's bits
// one at a time, each so that a random rest would show the most missing
// patterns, and so does no worse than the random rows behind Theorem 6.
func searchCovering(s Spec) *Recipe {
	type member struct {
		gap      int32
		position uint8
	}
	var gaps []gap
	members := make([][]member, s.N)
	for set := range columnSets(int(s.N), s.D) {
		for i, column := range set[:s.D] {
			members[column] = append(members[column], member{int32(len(gaps)), uint8(i)})
		}
		gaps = append(gaps, gap{missing: 1<<(1<<s.D) - 1})
	}
	r := &Recipe{Spec: s, Kind: Covering}
	var cells []uint64
	for {
		var missing uint64
		for i, g := range gaps {
			g.missing &^= g.open
			gaps[i] = gap{g.missing, g.missing}
			missing |= g.missing
		}
		if missing == 0 {
			r.array = wire.AppendPacked(nil, cells, 1)
			return r
		}
		for column := range members {
			members[column] = slices.DeleteFunc(members[column], func(m member) bool { return gaps[m.gap].missing == 0 })
			lead := 0 // of a one over a zero
			for _, m := range members[column] {
				open := gaps[m.gap].open
				lead += (2*bits.OnesCount64(open&patternsWithOne[m.position]) - bits.OnesCount64(open)) << m.position
			}
			var cell uint64
			if lead > 0 {
				cell = 1
			}
			for _, m := range members[column] {
				gaps[m.gap].open &= patternsWithOne[m.position] ^ (cell - 1)
			}
			cells = append(cells, cell)
		}
		r.Rows++
	}
}

// coveringColumns returns each column of the recipe's array as a bit set.
func coveringColumns(r *Recipe) [][]uint64 {
	all := make([][]uint64, r.N)
	for x := range all {
		all[x] = make([]uint64, (r.Rows+63)/64)
		for row := range r.Rows {
			all[x][row/64] |= wire.BitsAt(r.array, int64(row*len(all)+x), 1) << (row % 64)
		}
	}
	return all
}

// hasStrength reports whether every D columns of the array show every pattern.
func hasStrength(r *Recipe) bool {
	all := coveringColumns(r)
	for set := range columnSets(len(all), r.D) {
		missing := uint64(1)<<(1<<r.D) - 1
		for word := 0; missing != 0 && word*64 < r.Rows; word++ {
			// showing[p] is the rows, of these 64, that show pattern p.
			var showing [1 << maxCoveringList]uint64
			showing[0] = 1<<min(64, r.Rows-word*64) - 1
			for i, column := range set[:r.D] {
				for p := range 1 << i {
					showing[p|1<<i] = showing[p] & all[column][word]
					showing[p] &^= all[column][word]
				}
			}
			for p, rows := range showing[:1<<r.D] {
				missing &^= min(rows, 1) << p
			}
		}
		if missing != 0 {
			return false
		}
	}
	return true
}

func buildCovering(_ *builder, r *Recipe) (columns, error) {
	all := coveringColumns(r)
	return func(dst []int, x uint64, first int) []int {
		for i, word := range all[x] {
			dst = AppendBits(dst, word, first+64*i)
		}
		return dst
	}, nil
}
