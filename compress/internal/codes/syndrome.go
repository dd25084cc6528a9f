package codes

import (
	"fmt"
	"math"
	"slices"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/syndrome"
	"github.com/winnow/winnow/internal/wire"
	"github.com/winnow/winnow/prf"
)

const syndromeName = "syndrome"

// A syndromeDesign has only its check sums to choose. Its key width is stored, and
// not used.
type syndromeDesign struct{ testSizes }

func planSyndrome(g Goal) (Design, Figures, error) {
	locators, err := newLocators(g)
	if err != nil {
		return nil, Figures{}, err
	}
	d := syndromeDesign{testSizes{checks: chooseChecks(g)}}
	return d, d.figures(g, locators), nil
}

func readSyndrome(r *wire.Reader) Design { return syndromeDesign{readTestSizes(r)} }

func (syndromeDesign) Name() string { return syndromeName }

func (syndromeDesign) Verify(Goal) error { return nil }

func (d syndromeDesign) Figures(g Goal) (Figures, error) {
	locators, err := newLocators(g)
	if err != nil {
		return Figures{}, err
	}
	return d.figures(g, locators), nil
}

func (d syndromeDesign) figures(g Goal, l *locators) Figures {
	// The entries and the payloads are checked apart, and the payloads' system
	// may lack rank: three events of at most one check's probability each.
	failure := float64(d.checks)*checkLog2(g.Scheme.Field) + math.Log2(3)
	return Figures{Cells: powerSums(g)*l.field.Degree() + d.checks, FailuresLog2: []float64{failure}}
}

// A syndromeCode sums powers of the entries' locators. Whoever picks the vector
// can give a dense one the power sums of a sparse one, so it adds check sums.
type syndromeCode struct {
	goal     Goal
	field    *field.Field
	locators *locators
	checks   checkSums
}

// powerSums returns how many of them determine the entries. Newton's identities
// need only t for a selector, but divide by every number up to t.
func powerSums(g Goal) int {
	if g.Selector && uint64(g.MaxNonZero) < g.Scheme.Field.Characteristic() {
		return g.MaxNonZero
	}
	return 2 * g.MaxNonZero
}

func (d syndromeDesign) Bind(g Goal, seed *prf.PRF) (Code, error) {
	locators, err := newLocators(g)
	if err != nil {
		return nil, err
	}
	if d.checks < 1 {
		return nil, fmt.Errorf("%w: a syndrome without check sums", he.ErrParams)
	}
	checks, err := newCheckSums(g.Scheme.Field, d.checks, seed)
	return &syndromeCode{g, g.Scheme.Field, locators, checks}, err
}

func (c *syndromeCode) Parts() []he.Part {
	return []he.Part{
		{Dense: powerSums(c.goal) * c.locators.field.Degree(), Code: c.locators, Words: 1, Powers: c.locators},
		c.checks.part(1, nil),
	}
}

// PayloadParts has t equations and the checks. With locators in an extension
// field the equations are random too, since its powers would take several cells
// each.
func (c *syndromeCode) PayloadParts(words int, payloads he.Table) []he.Part {
	part := c.checks.part(words, payloads)
	part.Dense += c.goal.MaxNonZero
	if c.locators.field.Degree() == 1 {
		part.Code = joinedTables{c.locators, c.checks, c.goal.MaxNonZero}
	}
	return []he.Part{part}
}

func (c *syndromeCode) Decode(sums *he.Sums, payloadWords int) ([]Entry, [][]uint64, error) {
	locators, values, err := c.solve(sums.Parts[0])
	if err != nil {
		return nil, nil, ErrUndecodable
	}
	indices, ok := c.locators.indices(locators)
	if !ok {
		return nil, nil, ErrUndecodable
	}
	entries := make([]Entry, len(indices))
	for i, index := range indices {
		if index >= c.goal.Length || !c.field.Contains(values[i]) {
			return nil, nil, ErrUndecodable
		}
		entries[i] = Entry{Index: index, Value: values[i]}
	}
	if !c.checks.hold(byCell(sums.Parts[1], 1), entries, byCell(values, 1)) {
		return nil, nil, ErrUndecodable
	}
	if payloadWords == 0 || len(entries) == 0 {
		return entries, nil, nil
	}
	payloads, ok := c.solvePayloads(byCell(sums.Parts[2], payloadWords), entries, locators)
	if !ok {
		return nil, nil, ErrUndecodable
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
	return syndrome.Decode(f, sums, c.goal.MaxNonZero, c.locators.roots)
}

func (c *syndromeCode) solvePayloads(cells [][]uint64, entries []Entry, locators []uint64) ([][]uint64, bool) {
	if c.locators.field.Degree() == 1 {
		payloads := syndrome.SolveVandermonde(c.field, locators, cells[:len(locators)])
		return payloads, c.checks.hold(cells[c.goal.MaxNonZero:], entries, payloads)
	}
	// The equations beyond the unknowns are the checks.
	matrix := make([][]uint64, len(entries)+c.checks.count)
	for line := range matrix {
		matrix[line] = c.checks.line(line, entries)
	}
	payloads, err := syndrome.Solve(c.field, matrix, cells[:len(matrix)])
	return payloads, err == nil
}
