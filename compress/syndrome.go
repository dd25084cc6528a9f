package compress

import (
	"fmt"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/syndrome"
	"github.com/winnow/winnow/prf"
)

// A syndromeCode sums powers of the entries' locators. Whoever picks the vector
// can give a dense one the power sums of a sparse one, so it adds check sums.
type syndromeCode struct {
	spec     *spec
	field    *field.Field
	locators *locators
	checks   checkSums
}

// powerSums returns how many of them determine the entries. Newton's identities
// need only t for a selector, but divide by every number up to t.
func powerSums(s *spec, f *field.Field) int {
	if s.Selector && uint64(s.MaxNonZero) < f.Characteristic() {
		return s.MaxNonZero
	}
	return 2 * s.MaxNonZero
}

func newSyndromeCode(s *spec, info he.Info, seed *prf.PRF) (*syndromeCode, error) {
	locators, err := newLocators(s, info)
	if err != nil {
		return nil, err
	}
	if s.checks < 1 {
		return nil, fmt.Errorf("%w: a syndrome without check sums", ErrParams)
	}
	checks, err := newCheckSums(info.Field, seed)
	return &syndromeCode{s, info.Field, locators, checks}, err
}

func (c *syndromeCode) parts() []he.Part {
	return []he.Part{
		{Dense: powerSums(c.spec, c.field) * c.locators.field.Degree(), Code: c.locators, Words: 1, Powers: c.locators},
		{Dense: c.spec.checks, Code: c.checks, Words: 1},
	}
}

// payloadCells has t equations and the checks. With locators in an extension
// field the equations are random too, since its powers would take several cells
// each.
func (c *syndromeCode) payloadCells() he.Part {
	part := he.Part{Dense: c.spec.MaxNonZero + c.spec.checks, Code: c.checks}
	if c.locators.field.Degree() == 1 {
		part.Code = stackedTables{c.locators, c.checks, c.spec.MaxNonZero}
	}
	return part
}

func (c *syndromeCode) decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error) {
	locators, values, err := c.solve(sums.Parts[0])
	if err != nil {
		return nil, nil, errUndecodable
	}
	indices, ok := c.locators.indices(locators)
	if !ok {
		return nil, nil, errUndecodable
	}
	entries := make([]Entry, len(indices))
	for i, index := range indices {
		if index >= c.spec.Length || !c.field.Contains(values[i]) {
			return nil, nil, errUndecodable
		}
		entries[i] = Entry{Index: index, Value: values[i]}
	}
	if !c.checks.hold(byCell(sums.Parts[1], 1), entries, byCell(values, 1)) {
		return nil, nil, errUndecodable
	}
	if payloadWords == 0 || len(entries) == 0 {
		return entries, nil, nil
	}
	payloads, ok := c.solvePayloads(byCell(sums.Parts[2], payloadWords), entries, locators)
	if !ok {
		return nil, nil, errUndecodable
	}
	return entries, payloads, nil
}

// solve returns the terms of the power sums whose coordinates are in cells.
func (c *syndromeCode) solve(cells []uint64) (locators, values []uint64, err error) {
	f := c.locators.field
	var sums []uint64
	for coordinates := range slices.Chunk(cells, f.Degree()) {
		var sum uint64
		for _, coordinate := range slices.Backward(coordinates) {
			sum = sum*f.Characteristic() + coordinate
		}
		sums = append(sums, sum)
	}
	if len(sums) > c.spec.MaxNonZero {
		return syndrome.Decode(f, sums)
	}
	locators, err = syndrome.DecodeSet(f, sums)
	return locators, slices.Repeat([]uint64{1}, len(locators)), err
}

func (c *syndromeCode) solvePayloads(cells [][]uint64, entries []Entry, locators []uint64) ([][]uint64, bool) {
	if c.locators.field.Degree() == 1 {
		payloads := syndrome.SolveVandermonde(c.field, locators, cells[:len(locators)])
		return payloads, c.checks.hold(cells[c.spec.MaxNonZero:], entries, payloads)
	}
	// The equations beyond the unknowns are the checks.
	matrix := make([][]uint64, len(entries)+c.spec.checks)
	for line := range matrix {
		matrix[line] = c.checks.line(line, entries)
	}
	payloads, err := syndrome.Solve(c.field, matrix, cells[:len(matrix)])
	return payloads, err == nil
}
