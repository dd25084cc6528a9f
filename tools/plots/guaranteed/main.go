// Command guaranteed draws the plots of docs/guaranteed.md, and prints every
// curve's figures, of which that page holds an extract. Its seeds are fixed.
//
//	go run -C tools/plots ./guaranteed
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"strings"

	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/tools/plots/internal/chart"
)

// A curve is a size for each universe, or 0 where there is none.
type curve struct {
	name  string
	style chart.Style
	size  func(n uint64) uint64
}

// served reports whether there is a size, and stops on any error but a refusal.
func served(err error) bool {
	if err != nil && !errors.Is(err, guaranteed.ErrParams) {
		log.Fatal(err)
	}
	return err == nil
}

func label(name string, weight int) string {
	if name == "" {
		name = "chosen"
	}
	if weight > 0 {
		return fmt.Sprintf("%s, weight %d", name, weight)
	}
	return name
}

func rows(c guaranteed.Construction, d, weight int) curve {
	return curve{label(string(c), weight), chart.Line, func(n uint64) uint64 {
		m, err := guaranteed.NewMatrix(guaranteed.Params{Universe: n, List: d, Weight: weight, Construction: c})
		if !served(err) {
			return 0
		}
		return uint64(m.Rows())
	}}
}

func bitsForFour(s guaranteed.Scheme, weight int) curve {
	return curve{label(string(s), weight), chart.Line, func(n uint64) uint64 {
		table, err := guaranteed.NewTable(guaranteed.TableParams{Universe: n, List: 4, Weight: weight, Scheme: s})
		if !served(err) {
			return 0
		}
		return table.Bits()
	}}
}

func bound(d, weight int, pick func(guaranteed.Bound) uint64) curve {
	return curve{label("lower bound", weight), chart.Dashed, func(n uint64) uint64 {
		b, err := guaranteed.LowerBound(guaranteed.Params{Universe: n, List: d, Weight: weight})
		if !served(err) {
			return 0
		}
		return pick(b)
	}}
}

func rowBound(d, weight int) curve {
	return bound(d, weight, func(b guaranteed.Bound) uint64 { return b.Rows })
}

func bitBound(d, weight int) curve {
	return bound(d, weight, func(b guaranteed.Bound) uint64 { return b.Bits })
}

// points sets apart a curve that shares its path or its colour with another.
func points(c curve) curve {
	c.style = chart.Points
	return c
}

// A figure is a plot and a table of the same curves.
type figure struct {
	file, title, unit string
	curves            []curve
}

var figures = []figure{
	{"d2", "Sets of at most 2", "rows", []curve{
		rows("binary", 2, 0), rows("subsets", 2, 3), rows("subsets", 2, 8), points(rowBound(2, 0)), points(rowBound(2, 3)),
	}},
	{"d3", "Sets of at most 3, any weight", "rows", []curve{
		rows("b", 3, 0), rows("a", 3, 0), rows("hamming", 3, 0), rows("bch", 3, 0), rows("egh", 3, 0), rows("covering", 3, 0), rowBound(3, 0),
	}},
	{"d3-weight", "Sets of at most 3, low weight", "rows", []curve{
		rows("bipartite", 3, 2), rows("steiner", 3, 3), rows("ols", 3, 3), rows("c", 3, 3), rows("design", 3, 6), points(rowBound(3, 2)), rowBound(3, 3),
	}},
	{"d5", "Sets of at most 5", "rows", []curve{
		points(rows("", 5, 0)), rows("a", 5, 0), rows("polynomial", 5, 0), rows("latin", 5, 3), rows("array", 5, 3), rows("c", 5, 8), rowBound(5, 0),
	}},
	{"d15", "Sets of at most 15", "rows", []curve{
		points(rows("", 15, 0)), rows("a", 15, 0), rows("polynomial", 15, 0), rows("ols", 15, 0), rows("egh", 15, 0), rows("design", 15, 0),
		rowBound(15, 0), points(rows("simplex", 15, 0)), points(rows("repetition", 15, 0)), points(rows("identity", 15, 0)),
		points(rows("ab", 15, 0)),
	}},
	{"bits", "Tables for sets of at most 4", "bits", []curve{
		bitsForFour("bch", 0), bitsForFour("extended", 0), bitsForFour("short", 0), bitsForFour("standard", 0), bitsForFour("chords", 2), bitsForFour("staircase", 2),
		bitBound(4, 0), points(bitsForFour("onecell", 1)), bitBound(4, 1),
	}},
}

// ceiling keeps the fastest-growing curves from flattening the others.
var ceiling = map[string]uint64{"rows": 100_000, "bits": 10_000_000}

func (f figure) draw(folder string) error {
	c := chart.Chart{Title: f.title, X: chart.Axis{Label: "log₂ n"}, Y: chart.Axis{Label: f.unit, Log: true}, LegendLeft: true}
	for _, curve := range f.curves {
		series := chart.Series{Name: curve.name, Style: curve.style}
		for exponent := 4; exponent <= 32; exponent++ {
			if size := curve.size(1<<exponent - 1); size <= ceiling[f.unit] {
				series.Add(float64(exponent), float64(size))
			}
		}
		c.Series = append(c.Series, series)
	}
	return c.Save(filepath.Join(folder, "guaranteed-"+f.file+".svg"))
}

func (f figure) printTable() {
	universes := []uint64{25, 381, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1, math.MaxUint64}
	fmt.Printf("### %s\n\n| %s at n = | 25 | 381 | 2¹⁶−1 | 2²⁴−1 | 2³²−1 | 2⁶⁴−1 |\n", f.title, f.unit)
	fmt.Println("|---" + strings.Repeat("|--:", len(universes)) + "|")
	for _, curve := range f.curves {
		fmt.Print("| ", curve.name, " |")
		for _, n := range universes {
			if size := curve.size(n); size > 0 {
				fmt.Print(" ", size, " |")
			} else {
				fmt.Print(" – |")
			}
		}
		fmt.Println()
	}
	fmt.Printf("\n![%s: %s against n](plots/guaranteed-%s.svg)\n\n", f.title, f.unit, f.file)
}

func main() {
	folder := chart.OutFlag()
	trials := flag.Int("trials", 10_000, "the random sets for one rate of success; 0 skips those plots")
	flag.Parse()
	for _, f := range figures {
		if err := f.draw(*folder); err != nil {
			log.Fatal(err)
		}
		f.printTable()
	}
	if *trials <= 0 {
		return
	}
	for _, p := range panels {
		if err := p.draw(*folder, *trials); err != nil {
			log.Fatal(err)
		}
	}
}
