package compress

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/prf"
)

// bind builds the code of s for a seed, and its sketch. payloads may be nil if
// the sketch will not be evaluated.
func bind(s *spec, info he.Info, seed [32]byte, payloads he.Table) (codes.Code, *he.Sketch, error) {
	c, err := s.design.Bind(s.goal(info), prf.New(seed))
	if err != nil {
		return nil, nil, err
	}
	sketch := &he.Sketch{
		Length: s.Length, Parts: c.Parts(), FailureBits: s.FailureBits + codes.MinorShareBits,
		NoiseBudget: s.NoiseBudget, Layout: bytes.Clone(s.layout), Seed: prf.New(seed).Derive("scheme"),
	}
	if s.PayloadBytes > 0 {
		part := c.PayloadCells()
		encoding := s.payloadEncoding(info)
		if part.Words, part.Weights = encoding.Words(), payloads; payloads == nil {
			part.Weights = encoding.Table(func(_, count int) [][]byte { return make([][]byte, count) })
		}
		sketch.Parts = append(sketch.Parts, part)
	}
	var sums float64
	for _, part := range sketch.Parts {
		sums += float64(part.Cells()) * float64(part.Words) * float64(max(1, info.Record))
	}
	if sums > codes.MaxSums {
		return nil, nil, fmt.Errorf("%w: the %s code would have %.0f sums, above the limit of %d", ErrParams, s.Code, sums, codes.MaxSums)
	}
	return c, sketch, nil
}
