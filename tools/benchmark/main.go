// Command benchmark measures compression under BFV, for docs/performance.md.
//
//	go run ./tools/benchmark          the table, beside the baseline
//	go run ./tools/benchmark grid     each code and Auto over n and t, as CSV
//	go run ./tools/benchmark capacity Auto at n = 2^20, for t up to 100,000
//	go run ./tools/benchmark stream   time and peak memory of one long stream
//	go run ./tools/benchmark adapters case A through he/bfv, he/lattigo6 and C
//
// Every result is decompressed and compared with the vector it came from.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime/pprof"
)

type settings struct {
	cases      string
	baseline   bool
	runs       int
	logN       int
	maxNonZero int
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.StringVar(&s.cases, "cases", "", "the table's rows to run, as a string of their letters (default all)")
	flag.BoolVar(&s.baseline, "baseline", true, "run the baseline too, which takes minutes")
	flag.IntVar(&s.runs, "runs", 5, "report the median of this many runs")
	flag.IntVar(&s.logN, "log-length", 22, "log2 of the stream's length, or of the grid's longest")
	flag.IntVar(&s.maxNonZero, "max-nonzero", 50, "the stream's t")
	profile := flag.String("cpuprofile", "", "write a CPU profile to this file")
	flag.Parse()
	if err := run(flag.Arg(0), s, *profile); err != nil {
		log.Fatal(err)
	}
}

func run(command string, s settings, profile string) error {
	if s.runs < 1 {
		return fmt.Errorf("-runs is %d", s.runs)
	}
	if profile != "" {
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	switch command {
	case "":
		return printTable(os.Stdout, s)
	case "grid":
		return printGrid(os.Stdout, s)
	case "capacity":
		return printCapacities(os.Stdout, s)
	case "adapters":
		return printAdapters(os.Stdout, s)
	case "stream":
		return printStream(os.Stdout, s)
	}
	return fmt.Errorf("unknown command %q: the commands are grid, capacity, stream and adapters", command)
}
