// Command performance draws the plots of docs/performance.md from the
// benchmark's grid, and prints how far Auto is from the best code.
//
//	go run ./tools/benchmark -log-length 20 -runs 3 grid > docs/plots/grid.csv
//	go run -C tools/plots ./performance
package main

import (
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/winnow/winnow/tools/plots/internal/chart"
)

// A run is one line of the grid.
type run struct {
	n, t, milliseconds, bytes float64
	asked, code               string
}

func main() {
	folder := chart.OutFlag()
	flag.Parse()
	runs, err := read(filepath.Join(*folder, "grid.csv"))
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(drawAgainstLength(*folder, runs), drawAgainstCapacity(*folder, runs)); err != nil {
		log.Fatal(err)
	}
	printWorstAuto(runs)
}

func read(path string) (runs []run, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, line := range lines[min(1, len(lines)):] {
		var r run
		if _, err := fmt.Sscan(strings.Join(line, " "), &r.n, &r.t, &r.asked, &r.code, &r.milliseconds, &r.bytes); err != nil {
			return nil, fmt.Errorf("%s: %v: %w", path, line, err)
		}
		runs = append(runs, r)
	}
	return runs, nil
}

// A curve picks some runs, and each one's place on the x axis.
type curve struct {
	name string
	x    func(run) (x float64, picked bool)
}

// draw saves a chart of time and one of size.
func draw(folder, name, title, xLabel string, runs []run, curves []curve) error {
	x := chart.Axis{Label: xLabel, Log: true}
	times := chart.Chart{Title: "Server time, " + title, X: x, Y: chart.Axis{Label: "milliseconds on one core", Log: true}, LegendLeft: true}
	sizes := chart.Chart{Title: "Digest size, " + title, X: x, Y: chart.Axis{Label: "kilobytes", Log: true, Min: 5, Max: 200}, LegendLeft: true}
	for _, c := range curves {
		time, size := chart.Series{Name: c.name, Style: chart.LinePoints}, chart.Series{Name: c.name, Style: chart.LinePoints}
		for _, r := range runs {
			if x, picked := c.x(r); picked {
				time.Add(x, r.milliseconds)
				size.Add(x, r.bytes/1000)
			}
		}
		times.Series, sizes.Series = append(times.Series, time), append(sizes.Series, size)
	}
	return errors.Join(times.Save(filepath.Join(folder, "time-by-"+name+".svg")), sizes.Save(filepath.Join(folder, "size-by-"+name+".svg")))
}

func drawAgainstLength(folder string, runs []run) error {
	var curves []curve
	for _, t := range []float64{1024, 64, 4} {
		curves = append(curves, curve{fmt.Sprint("t = ", t), func(r run) (float64, bool) { return r.n / 1024, r.asked == "auto" && r.t == t }})
	}
	return draw(folder, "length", "by Auto", "n / 1024", runs, curves)
}

func drawAgainstCapacity(folder string, runs []run) error {
	var curves []curve
	for _, code := range []string{"stacked", "guaranteed", "syndrome", "bucketed"} {
		curves = append(curves, curve{code, func(r run) (float64, bool) { return r.t, r.asked == code && r.n == 1<<18 }})
	}
	return draw(folder, "capacity", "at n = 262,144", "t", runs, curves)
}

func printWorstAuto(runs []run) {
	var worst float64
	var where run
	for _, auto := range runs {
		for _, other := range runs {
			rival := other.n == auto.n && other.t == auto.t && other.code != auto.code && other.bytes <= 2*auto.bytes
			if ratio := auto.milliseconds / other.milliseconds; auto.asked == "auto" && rival && ratio > worst {
				worst, where = ratio, other
			}
		}
	}
	fmt.Printf("Auto takes at most %.2f times as long as another code of up to twice its size (n = %.0f, t = %.0f, %s)\n", worst, where.n, where.t, where.code)
}
