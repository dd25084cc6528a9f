// Command stackedtables draws the plots of docs/reconciliation.md, and prints
// their figures and the streams' costs, of which that page holds an extract. Its
// seeds are fixed, so each run gives the same.
//
//	go run -C tools/plots ./stackedtables
package main

import (
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"sync/atomic"

	"github.com/winnow/winnow/internal/parallel"
	"github.com/winnow/winnow/stacked"
	"github.com/winnow/winnow/tools/plots/internal/chart"
)

func main() {
	out := chart.OutFlag()
	trials := flag.Int("trials", 20_000, "the most trials for one failure rate; 0 skips that plot")
	flag.Parse()
	if *trials > 0 {
		check(listingFailure(*trials).Save(filepath.Join(*out, "listing-failure.svg")))
	}
	check(cellsByCapacity().Save(filepath.Join(*out, "cells-by-capacity.svg")))
	printStreamCosts()
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func seedOf(trial int) (seed [32]byte) {
	binary.LittleEndian.PutUint64(seed[:], uint64(trial)+1)
	return seed
}

// listingFailure repeats the experiment of Yugawa and Wadayama on real tables.
func listingFailure(trials int) chart.Chart {
	const entries = 210
	bound := chart.Series{Name: "bound"}
	pairs := chart.Series{Name: "asymptote P2", Style: chart.Dashed}
	for width := 80; width <= 210; width++ {
		layout := stacked.Layout{width, width, width}
		bound.Add(float64(layout.Cells()), math.Exp2(must(layout.FailureLog2(entries))))
		pairs.Add(float64(layout.Cells()), math.Exp2(must(layout.PairFailureLog2(entries))))
	}
	keyed := chart.Series{Name: "measured", Style: chart.Points}
	avoiding := chart.Series{Name: "measured, avoiding hash", Style: chart.LinePoints}
	fmt.Println("cells\tbound\tfailures\twith the avoiding hash")
	for _, width := range []int{80, 90, 96, 102, 110, 128, 160, 200} {
		params := stacked.Params{Capacity: entries, KeySize: 4, Layout: stacked.Layout{width, width, width}}
		fmt.Printf("%d\t%.3g", 3*width, math.Exp2(must(params.Layout.FailureLog2(entries))))
		for hashing, series := range []*chart.Series{&keyed, &avoiding} {
			params.Hashing = []stacked.Hashing{stacked.Keyed, stacked.Avoiding}[hashing]
			if n := len(series.Y); n > 0 && series.Y[n-1]*float64(trials) < 10 {
				continue // too rare to measure from here on
			}
			failed, run := failures(params, trials)
			series.Add(float64(3*width), float64(failed)/float64(run))
			fmt.Printf("\t%d/%d = %.3g", failed, run, float64(failed)/float64(run))
		}
		fmt.Println()
	}
	return chart.Chart{
		Title:  "A classic table of 3 rows with 210 entries",
		X:      chart.Axis{Label: "cells"},
		Y:      chart.Axis{Label: "probability that listing fails", Log: true, Min: 1e-4, Max: 2},
		Series: []chart.Series{bound, pairs, keyed, avoiding},
	}
}

// failures lists a full table under fresh seeds, until the rate is known to 7%
// or the trials run out.
func failures(params stacked.Params, trials int) (failed int64, run int) {
	const batch, enough = 500, 200
	var count atomic.Int64
	for ; run < trials && count.Load() < enough; run += batch {
		check(parallel.For(context.Background(), parallel.Workers(0), batch, func(_, trial int) {
			seeded := params
			seeded.Seed = seedOf(run + trial)
			table := must(stacked.NewTable(seeded))
			var key [4]byte
			for n := range params.Capacity {
				check(table.Insert(binary.BigEndian.AppendUint32(key[:0], uint32(n)), nil))
			}
			if _, err := table.ListEntries(); errors.Is(err, stacked.ErrIncomplete) {
				count.Add(1)
			} else {
				check(err)
			}
		}))
	}
	return count.Load(), run
}

func cellsByCapacity() chart.Chart {
	c := chart.Chart{
		Title:      "Cells for a proven failure probability",
		X:          chart.Axis{Label: "capacity", Log: true},
		Y:          chart.Axis{Label: "cells", Log: true},
		LegendLeft: true,
	}
	fmt.Println("\nbits\tcapacity\tclassic\tstacked\tpaper")
	for _, bits := range []int{128, 40} {
		classic := chart.Series{Name: fmt.Sprintf("classic, %d bits", bits), Style: chart.Dashed}
		planned := chart.Series{Name: fmt.Sprintf("stacked, %d bits", bits)}
		for _, capacity := range []int{4, 8, 16, 32, 50, 128, 256, 512, 1024, 2048, 4096, 10_000} {
			uniform := must(stacked.UniformLayout(capacity, float64(bits))).Cells()
			cells := must(stacked.NewLayout(capacity, float64(bits))).Cells()
			classic.Add(float64(capacity), float64(uniform))
			planned.Add(float64(capacity), float64(cells))
			fmt.Printf("%d\t%d\t%d\t%d\t%d\n", bits, capacity, uniform, cells, must(stacked.PaperLayout(capacity, bits)).Cells())
		}
		c.Series = append(c.Series, classic, planned)
	}
	return c
}

// printStreamCosts counts all that a sender writes, its parameters included, for
// 32-byte keys at 64 bits of check. Half of the differences are on each side.
func printStreamCosts() {
	fmt.Println("\ndifferences\ttrials\tplain: cells\tbytes\tcompact: cells\tbytes")
	for _, differences := range []int{1, 4, 10, 30, 100, 1000, 10_000, 100_000} {
		trials := max(10, min(5000, 300_000/differences))
		fmt.Printf("%d\t%d", differences, trials)
		for _, compact := range []bool{false, true} {
			var cells, bytes, squares float64
			for trial := range trials {
				used, sent := reconcile(stacked.StreamParams{KeySize: 32, FailureBits: 24, Seed: seedOf(trial), Compact: compact}, differences)
				each := float64(sent) / float64(differences)
				cells, bytes, squares = cells+float64(used)/float64(differences), bytes+each, squares+each*each
			}
			n := float64(trials)
			standardError := math.Sqrt((squares - bytes*bytes/n) / (n - 1) / n)
			fmt.Printf("\t%.2f\t%.1f ± %.2f", cells/n, bytes/n, standardError)
		}
		fmt.Println()
	}
}

func reconcile(params stacked.StreamParams, differences int) (cells, bytes int) {
	sides := [2]*stacked.Stream{must(stacked.NewStream(params)), must(stacked.NewStream(params))}
	key := make([]byte, params.KeySize)
	for n := range differences {
		binary.BigEndian.PutUint32(key, uint32(n))
		check(sides[n%2].Insert(key))
	}
	decoder := must(stacked.NewDecoder(sides[1], params))
	bytes = len(must(params.MarshalBinary()))
	for done := false; !done; cells++ {
		cell := must(sides[0].AppendCell(nil, cells))
		done, bytes = must(decoder.Add(cell)), bytes+len(cell)
	}
	return cells, bytes
}
