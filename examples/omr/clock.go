package main

import (
	"fmt"
	"io"
	"slices"
	"sync"
	"text/tabwriter"
	"time"
)

// A step is one line of the report.
type step struct {
	party, name string
	time        time.Duration
	sent        int // bytes
}

// A clock times the steps of a run, and shows how far the present one is. Only
// tick is safe for concurrent use.
type clock struct {
	progress io.Writer
	terminal bool // whether progress can rewrite its line

	party   string // whose steps begin from now on
	steps   []*step
	current *step
	began   time.Time

	mutex       sync.Mutex
	done, ticks int
}

// begin ends the present step and starts one of that many ticks. A step that
// begins again adds to its time.
func (c *clock) begin(name string, ticks int) {
	c.end(0)
	i := slices.IndexFunc(c.steps, func(s *step) bool { return s.name == name })
	if i < 0 {
		i, c.steps = len(c.steps), append(c.steps, &step{party: c.party, name: name})
	}
	c.current = c.steps[i]
	c.began, c.done, c.ticks = time.Now(), 0, ticks
	fmt.Fprintf(c.progress, "%s: %s", c.party, name)
}

func (c *clock) tick() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done++
	switch {
	case c.terminal && 100*c.done/c.ticks > 100*(c.done-1)/c.ticks:
		fmt.Fprintf(c.progress, "\r%s: %s %3d%%", c.party, c.current.name, 100*c.done/c.ticks)
	case !c.terminal && 10*c.done/c.ticks > 10*(c.done-1)/c.ticks:
		fmt.Fprint(c.progress, ".")
	}
}

// end ends the present step, if any, which sent that many bytes.
func (c *clock) end(sent int) {
	if c.current == nil {
		return
	}
	c.current.time += time.Since(c.began)
	c.current.sent += sent
	c.current = nil
	if c.terminal {
		fmt.Fprint(c.progress, "\r\x1b[K")
	} else {
		fmt.Fprintln(c.progress)
	}
}

// report prints the steps, and compression's share of the detector's time.
func (c *clock) report(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "party\tstep\t%8s\t%10s\n", "seconds", "bytes sent")
	var detector, compression time.Duration
	for _, s := range c.steps {
		fmt.Fprintf(table, "%s\t%s\t%8.3f\t%10d\n", s.party, s.name, s.time.Seconds(), s.sent)
		if s.party == partyDetector {
			detector += s.time
		}
		if s.name == stepPlan || s.name == stepCompress {
			compression += s.time
		}
	}
	fmt.Fprintf(table, "\nPlanning and compression took %.3f s of the detector's %.3f s: %.1f%%.\n",
		compression.Seconds(), detector.Seconds(), 100*compression.Seconds()/detector.Seconds())
	return table.Flush()
}
