package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

// A report prints each step with its time and the bytes it sent.
type report struct {
	out      io.Writer
	terminal bool
	step     string
	started  time.Time
}

func newReport(out io.Writer) *report {
	file, ok := out.(*os.File)
	return &report{out: out, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (r *report) begin(party, action string) {
	r.step, r.started = fmt.Sprintf("  %s %-32s", party, action), time.Now()
	r.progress(0)
}

func (r *report) progress(done float64) {
	if r.terminal {
		fmt.Fprintf(r.out, "%s %3.0f%%\r", r.step, 100*done)
	}
}

func (r *report) end(sent int) {
	line := fmt.Sprintf("%s %6.2f s", r.step, time.Since(r.started).Seconds())
	if sent > 0 {
		line += "   sends " + formatBytes(sent)
	}
	r.note("%s", line)
}

func (r *report) note(format string, args ...any) {
	if r.terminal {
		fmt.Fprintf(r.out, "%*s\r", len(r.step)+len(" 100%"), "")
	}
	fmt.Fprintf(r.out, format+"\n", args...)
}

func formatBytes[N int | int64](n N) string {
	switch {
	case n < 1e6:
		return fmt.Sprintf("%.1f KB", float64(n)/1e3)
	case n < 1e9:
		return fmt.Sprintf("%.1f MB", float64(n)/1e6)
	default:
		return fmt.Sprintf("%.1f GB", float64(n)/1e9)
	}
}

func formatCount(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
