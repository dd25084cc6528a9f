package stacked

import (
	"math"
	"math/bits"
	"slices"
)

// paperC is the constant C that the proof of the paper's Theorem 1 uses. The
// 8e that its text names makes Theorem 2 bound nothing.
const paperC = 16 * math.E

// PaperLayout returns the layout of Figure 1 of Fleischhacker, Larsen, Obremski
// and Simkin, with constants under which their proof holds. It fails with
// probability at most 2^-failureBits even when the rows' hash functions are
// only O(failureBits + lg lg capacity)-wise independent. It is hundreds of
// times larger than [NewLayout]'s, which needs a pseudorandom hash.
//
// Each stage halves the entries that are left. A stage for s entries has
// ⌈τ/s⌉ rows of ⌈16e·s⌉ cells. The paper asks for a "sufficiently large" τ;
// this is the least for which its inequalities, evaluated, reach the target.
//
// The capacity runs from 1 to [MaxCapacity], and failureBits from 1 to 136.
func PaperLayout(capacity, failureBits int) (Layout, error) {
	if err := checkTarget(capacity, float64(failureBits)); err != nil {
		return nil, err
	}
	var layout Layout
	for _, s := range paperStages(capacity, failureBits) {
		layout = append(layout, slices.Repeat(Layout{s.width}, s.rows)...)
	}
	return layout, nil
}

// A stage is a group of equal rows, one of which must isolate at least half of
// the entries that reach it.
type stage struct {
	entries, width, rows int
	independence         int     // that the proof needs of each row's hash
	rowFailure           float64 // bounds the chance that one row falls short
}

func paperStages(capacity, failureBits int) []stage {
	if capacity == 1 {
		return []stage{{entries: 1, width: 1, rows: 1, independence: 2}}
	}
	// Enough moments that one row can take its stage's share of the failure.
	moments := failureBits + 3 + bits.Len(uint(bits.Len(uint(capacity))))
	var stages []stage
	for entries := capacity; entries > 1; entries /= 2 {
		stages = append(stages, newStage(entries, moments))
	}
	for tau := 1; ; tau++ {
		for i := range stages {
			stages[i].rows = (tau + stages[i].entries - 1) / stages[i].entries
		}
		if stagesFailure(stages) <= math.Ldexp(1, -failureBits) {
			return stages
		}
	}
}

// newStage takes the better of the proof's two bounds on a row: Markov's
// inequality, which needs pairwise independence, and Theorem 2.
func newStage(entries, moments int) stage {
	s := stage{entries: entries, width: int(math.Ceil(paperC * float64(entries))), independence: 2, rowFailure: 2 / paperC}
	moments = min(moments, int(int64(entries)*int64(entries)/int64(s.width)))
	if theorem2 := math.Ldexp(4, -moments); theorem2 < s.rowFailure {
		s.independence, s.rowFailure = 2*moments, theorem2
	}
	// Both bounds sum probabilities of the cells of at most 300 keys, and the
	// bias of kwise raises those by less than this.
	s.rowFailure *= 1 + 0x1p-20
	return s
}

func stagesFailure(stages []stage) float64 {
	sum := 0.0
	for _, s := range stages {
		sum += math.Pow(s.rowFailure, float64(s.rows))
	}
	return sum
}
