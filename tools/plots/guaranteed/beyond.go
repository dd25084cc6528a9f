package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/tools/plots/internal/chart"
)

// A panel is one half of Figure 1 of "Invertible Bloom Lookup Tables with Listing
// Guarantees": how often random sets list, with a guarantee and without.
type panel struct {
	universe, cells, step int
	matrices              []guaranteed.Params
}

var panels = []panel{
	{25, 15, 1, []guaranteed.Params{{List: 3, Weight: 3, Construction: "ols"}}},
	{381, 64, 5, []guaranteed.Params{{List: 3, Weight: 3, Construction: "ols"}, {List: 5, Construction: "a"}}},
}

// drawn is a matrix of one trial's columns.
type drawn struct {
	rows    int
	columns [][]int
}

func (m drawn) Universe() uint64                       { return uint64(len(m.columns)) }
func (m drawn) Rows() int                              { return m.rows }
func (m drawn) AppendColumn(dst []int, x uint64) []int { return append(dst, m.columns[x]...) }

// lists reports whether a table lists all of the matrix's columns at once.
func (m drawn) lists() (bool, error) {
	table, err := guaranteed.NewTable(guaranteed.TableParams{Matrix: m, List: 1, Scheme: guaranteed.SchemeStandard})
	for x := uint64(0); err == nil && x < m.Universe(); x++ {
		err = table.Insert(x)
	}
	if err == nil {
		if _, err = table.List(); errors.Is(err, guaranteed.ErrTooMany) {
			return false, nil
		}
	}
	return err == nil, err
}

// measure prints and returns the share of random sets that list, for each size.
func (p panel) measure(name string, trials int, rng *rand.Rand, column func(x int) []int) (chart.Series, error) {
	series := chart.Series{Name: name, Style: chart.LinePoints}
	fmt.Print(name)
	for size := p.step; size <= 11*p.step; size += p.step {
		listed := 0
		for range trials {
			m := drawn{rows: p.cells}
			for _, x := range rng.Perm(p.universe)[:size] {
				m.columns = append(m.columns, column(x))
			}
			if ok, err := m.lists(); err != nil {
				return series, err
			} else if ok {
				listed++
			}
		}
		series.Add(float64(size), float64(listed)/float64(trials))
		fmt.Printf("\t%d: %.4f", size, float64(listed)/float64(trials))
	}
	fmt.Println()
	return series, nil
}

func (p panel) draw(folder string, trials int) error {
	rng := rand.New(rand.NewPCG(1, 2))
	c := chart.Chart{
		Title: fmt.Sprintf("Random sets out of %d, in at most %d cells", p.universe, p.cells),
		X:     chart.Axis{Label: "elements"}, Y: chart.Axis{Label: "share that lists"},
	}
	fmt.Printf("### %s\n\n", c.Title)
	for _, params := range p.matrices {
		params.Universe = uint64(p.universe)
		m, err := guaranteed.NewMatrix(params)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s, d = %d, %d rows", params.Construction, params.List, m.Rows())
		series, err := p.measure(name, trials, rng, func(x int) []int { return m.AppendColumn(nil, uint64(x)) })
		if err != nil {
			return err
		}
		c.Series = append(c.Series, series)
	}
	for _, weight := range []int{3, 4} {
		series, err := p.measure(label("hashed", weight), trials, rng, func(int) (column []int) {
			for part := range weight {
				first, end := part*p.cells/weight, (part+1)*p.cells/weight
				column = append(column, first+rng.IntN(end-first))
			}
			return column
		})
		if err != nil {
			return err
		}
		series.Style = chart.Dashed
		c.Series = append(c.Series, series)
	}
	fmt.Println()
	return c.Save(filepath.Join(folder, fmt.Sprintf("guaranteed-beyond-%d.svg", p.universe)))
}
