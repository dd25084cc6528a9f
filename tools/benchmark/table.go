package main

import (
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/isa"
)

var tableRows = []struct {
	letter, name string
	logN         int
	params       compress.Params
}{
	{"A", "values, n = 524,288, N = 8192", 13, compress.Params{Length: 1 << 19}},
	{"B", "selector, n = N = 65,536", 16, compress.Params{Length: 1 << 16, Selector: true}},
	{"C", "selector, 612-byte payloads, n = 65,536, N = 8192", 13, compress.Params{Length: 1 << 16, Selector: true, PayloadBytes: 612}},
	{"D", "the same at N = 65,536", 16, compress.Params{Length: 1 << 16, Selector: true, PayloadBytes: 612}},
	{"E", "values by the stacked code, n = 65,536, N = 8192", 13, compress.Params{Length: 1 << 16, Code: compress.Stacked}},
	{"P", "C, private", 13, compress.Params{Length: 1 << 16, Selector: true, PayloadBytes: 612, Private: true}},
}

func printTable(out io.Writer, s settings) error {
	fmt.Fprintf(out, "t = 50, κ = 40, p = %d; %s kernels; %s\n\n", plaintextModulus, isa.Best(), runtime.Version())
	fmt.Fprintln(out, "| | case | baseline | Winnow | faster | two cores | digest | decompress |\n|---|---|--:|--:|--:|--:|--:|--:|")
	for _, row := range tableRows {
		if s.cases != "" && !strings.Contains(s.cases, row.letter) {
			continue
		}
		row.params.MaxNonZero = 50
		figures, err := measureRow(row.logN, row.params, s)
		if err != nil {
			return fmt.Errorf("%s: %w", row.name, err)
		}
		fmt.Fprintf(out, "| %s | %s | %s |\n", row.letter, row.name, figures)
	}
	return nil
}

func measureRow(logN int, params compress.Params, s settings) (string, error) {
	p, err := newParties(logN, params.Private)
	if err != nil {
		return "", err
	}
	w, err := p.newWorkload(params)
	if err != nil {
		return "", err
	}
	one, err := w.measure(params, 1, s.runs)
	if err != nil {
		return "", err
	}
	two, err := w.measure(params, 2, s.runs)
	if err != nil {
		return "", err
	}
	baseline, faster := "", ""
	if s.baseline && !params.Private { // which it is not
		elapsed, err := w.measureBaseline(params)
		if err != nil {
			return "", err
		}
		baseline, faster = fmt.Sprintf("%.2f s", elapsed.Seconds()), fmt.Sprintf("%.1f×", float64(elapsed)/float64(one.compress))
	}
	return fmt.Sprintf("%s | %.1f ms | %s | %.2f× | %.1f KB | %.1f ms", baseline, milliseconds(one.compress), faster,
		float64(one.compress)/float64(two.compress), float64(one.bytes)/1000, milliseconds(one.decompress)), nil
}
