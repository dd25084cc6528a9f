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
	p, err := newParties(13, false)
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
			for _, params.Code = range []compress.Code{compress.Auto, compress.Syndrome, compress.Bucketed, compress.Stacked, compress.Guaranteed} {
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

// printCapacities measures one core at n = 2^20 and N = 8192. It takes every t in
// each round, so that a busy machine slows them alike.
func printCapacities(out io.Writer, s settings) error {
	p, err := newParties(13, false)
	if err != nil {
		return err
	}
	capacities := []int{1024, 1500, 3000, 4096, 8192, 20_000, 100_000}
	best := make([]measurement, len(capacities))
	for run := range s.runs {
		for i, t := range capacities {
			params := compress.Params{Length: 1 << 20, MaxNonZero: t}
			w, err := p.newWorkload(params)
			if err != nil {
				return err
			}
			m, err := w.measure(params, 1, 1)
			if err != nil {
				return errors.Join(fmt.Errorf("%+v", params), err)
			}
			if run == 0 || m.compress < best[i].compress {
				best[i] = m
			}
		}
	}
	fmt.Fprintln(out, "| t | code | time | beside the first | digest | decompress |\n|--:|---|--:|--:|--:|--:|")
	for i, m := range best {
		fmt.Fprintf(out, "| %d | %s | %.2f s | %.2f× | %.1f KB | %.0f ms |\n", capacities[i], m.plan.Code(), m.compress.Seconds(),
			float64(m.compress)/float64(best[0].compress), float64(m.bytes)/1000, milliseconds(m.decompress))
	}
	return nil
}
