package compress

import (
	"bytes"
	"fmt"

	"github.com/winnow/winnow/compress/internal/codes"
	"github.com/winnow/winnow/compress/internal/payloadwords"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/errs"
	"github.com/winnow/winnow/prf"
)

// weights are payloads as a sketch takes them. The zero value is for a sketch that
// will not be evaluated.
type weights struct {
	table     he.Table
	usedLines func(position int) int
	encoded   func(position int) [][]uint64
}

func (s *spec) weightsOf(info he.Info, source payloadwords.Source) weights {
	if s.PayloadBytes == 0 {
		return weights{}
	}
	encoding := s.payloadEncoding(info)
	return weights{table: encoding.Table(source), usedLines: func(position int) (used int) {
		for first, end := s.entriesOf(position), s.entriesOf(position+1); first < end && used < encoding.Words(); {
			payloads := source(first, min(64, end-first))
			used, first = max(used, encoding.UsedWords(payloads)), first+len(payloads)
		}
		return used
	}}
}

// bind builds the code of s for a seed, and its sketch.
func bind(s *spec, info he.Info, seed [32]byte, payloads weights) (codes.Code, *he.Sketch, error) {
	c, err := s.design.Bind(s.goal(info), prf.New(seed))
	if err != nil {
		return nil, nil, err
	}
	sketch := &he.Sketch{
		Length: s.Length, Parts: c.Parts(), FailureBits: s.FailureBits + codes.MinorShareBits,
		NoiseBudget: s.NoiseBudget, PrivacyBits: s.PrivacyBits, Layout: bytes.Clone(s.layout), Seed: prf.New(seed).Derive("scheme"),
	}
	if s.PayloadBytes > 0 {
		encoding := s.payloadEncoding(info)
		if payloads.table == nil {
			payloads.table = encoding.Table(func(_, count int) [][]byte { return make([][]byte, count) })
		}
		for _, part := range c.PayloadParts(encoding.Words(), payloads.table) {
			part.UsedLines, part.Encoded = payloads.usedLines, payloads.encoded
			sketch.Parts = append(sketch.Parts, part)
		}
	}
	var sums float64
	for _, part := range sketch.Parts {
		sums += float64(part.Cells()) * float64(part.Words) * float64(max(1, info.Record))
	}
	if sums > codes.MaxSums {
		return nil, nil, fmt.Errorf("%w: the %s code would have %.0f sums, above the limit of %d", errs.ErrTooLarge, s.Code, sums, codes.MaxSums)
	}
	return c, sketch, nil
}
