package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"regexp"
	"time"

	"github.com/winnow/winnow/compress"
)

// printStream encrypts a block at a time into a stream, on one thread, and
// times only the stream.
func printStream(out io.Writer, s settings) error {
	p, err := newParties(13, false)
	if err != nil {
		return err
	}
	ctx, params := context.Background(), compress.Params{Length: 1 << s.logN, MaxNonZero: s.maxNonZero}
	plan, err := compress.NewPlan(p.server, params)
	if err != nil {
		return err
	}
	stream, err := compress.NewStream(p.server, plan, compress.Options{Threads: 1})
	if err != nil {
		return err
	}
	x, slots := randomVector(params), p.params.MaxSlots()
	var elapsed time.Duration
	for position := range plan.Ciphertexts() {
		block, err := p.encrypt(x, position*slots, (position+1)*slots)
		if err != nil {
			return err
		}
		start := time.Now()
		if err := stream.Add(ctx, position, block[0]); err != nil {
			return err
		}
		elapsed += time.Since(start)
	}
	start := time.Now()
	digest, err := stream.Digest(ctx)
	if err != nil {
		return err
	}
	elapsed += time.Since(start)
	data, err := digest.MarshalBinary()
	if err != nil {
		return err
	}
	if _, err := p.verify(data, x, nil); err != nil {
		return err
	}
	fmt.Fprintf(out, "n = 2^%d: %.1f ns an entry, peak memory %s\n", s.logN, float64(elapsed)/float64(params.Length), peakMemory())
	return nil
}

func peakMemory() string {
	status, err := os.ReadFile("/proc/self/status")
	peak := regexp.MustCompile(`VmHWM:\s*(.*)`).FindSubmatch(status)
	if err != nil || peak == nil {
		return "unknown on this system"
	}
	return string(peak[1])
}
