package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/winnow/winnow/compress"
)

// The guaranteed code grows as t², and beyond this is far from the best.
const largestGuaranteed = 16

// printGrid measures one core at N = 8192.
func printGrid(out io.Writer, s settings) error {
	p, err := newParties(13)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "n,t,asked,code,milliseconds,bytes")
	for logLength := 12; logLength <= s.logN; logLength += 2 {
		for _, t := range []int{1, 4, 16, 64, 256, 1024} {
			params := compress.Params{Length: 1 << logLength, MaxNonZero: t}
			w, err := p.newWorkload(params)
			if err != nil {
				return err
			}
			for _, params.Code = range []compress.Code{compress.Auto, compress.Syndrome, compress.Stacked, compress.Guaranteed} {
				if params.Code == compress.Guaranteed && t > largestGuaranteed {
					continue
				}
				runs := s.runs
				if params.Code != compress.Auto && params.Code != compress.Syndrome && logLength >= 18 {
					runs = 1 // long enough to be steady
				}
				m, err := w.measure(params, 1, runs)
				if err != nil {
					return errors.Join(fmt.Errorf("%+v", params), err)
				}
				fmt.Fprintf(out, "%d,%d,%s,%s,%.2f,%d\n", params.Length, t, params.Code, m.plan.Code(), milliseconds(m.compress), m.bytes)
			}
		}
	}
	return nil
}
