package compress

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

// A code is a spec and a seed: one linear map, and its decoder.
type code interface {
	// parts returns the parts that sum the entries.
	parts() []he.Part
	// payloadCells returns the part that sums payloads, less its words.
	payloadCells() he.Part
	// decode returns the entries behind sums. If sums has a part for payloads,
	// its last, decode also returns each entry's value times its payload.
	decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error)
}

// errUndecodable says that sums are the sketch of no vector that the code can
// find. Decompress knows more about why.
var errUndecodable = errors.New("undecodable")

// bind builds the code of s for a seed, and its sketch. payloads may be nil if
// the sketch will not be evaluated.
func bind(s *spec, info he.Info, seed [32]byte, payloads he.Table) (c code, sketch *he.Sketch, err error) {
	if s.Code == Syndrome {
		c, err = newSyndromeCode(s, info, prf.New(seed))
	} else {
		c, err = newPeelingCode(s, info, prf.New(seed))
	}
	if err != nil {
		return nil, nil, err
	}
	sketch = &he.Sketch{
		Length: s.Length, Parts: c.parts(), FailureBits: s.FailureBits + minorShareBits,
		NoiseBudget: s.NoiseBudget, Layout: bytes.Clone(s.layout), Seed: prf.New(seed).Derive("scheme"),
	}
	if s.PayloadBytes > 0 {
		part := c.payloadCells()
		packing := newPacking(info.Field, s.PayloadBytes)
		if part.Words, part.Weights = packing.words, payloads; payloads == nil {
			part.Weights = packing.table(func(_, count int) [][]byte { return make([][]byte, count) })
		}
		sketch.Parts = append(sketch.Parts, part)
	}
	var sums float64
	for _, part := range sketch.Parts {
		sums += float64(part.Cells()) * float64(part.Words) * float64(max(1, info.Record))
	}
	if sums > maxSums {
		return nil, nil, fmt.Errorf("%w: the %s code would have %.0f sums, above the limit of %d", ErrParams, s.Code, sums, maxSums)
	}
	return c, sketch, nil
}

// stackedTables is one table above another.
type stackedTables struct {
	upper, lower he.Table
	upperLines   int
}

func (t stackedTables) Fill(dst [][]uint64, firstLine, firstEntry int) {
	split := min(max(t.upperLines-firstLine, 0), len(dst))
	if split > 0 {
		t.upper.Fill(dst[:split], firstLine, firstEntry)
	}
	if split < len(dst) {
		t.lower.Fill(dst[split:], firstLine+split-t.upperLines, firstEntry)
	}
}

// ones is a table of ones.
type ones struct{}

func (ones) Fill(dst [][]uint64, _, _ int) {
	for _, line := range dst {
		for i := range line {
			line[i] = 1
		}
	}
}
