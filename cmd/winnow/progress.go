package main

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	redrawInterval = 100 * time.Millisecond
	maxBarWidth    = 40
	defaultColumns = 80
)

// A progressBar is one line on a terminal, and nothing anywhere else.
type progressBar struct {
	mutex   sync.Mutex
	screen  io.Writer // nil if there is nowhere to draw
	columns func() int
	drawn   int // the width of what is on the line
	drawnAt time.Time
}

func newProgressBar(w io.Writer) *progressBar {
	descriptor, ok := terminal(w)
	if !ok {
		return new(progressBar)
	}
	return &progressBar{screen: w, columns: func() int {
		if columns, _, err := term.GetSize(descriptor); err == nil && columns > 0 {
			return columns
		}
		return defaultColumns
	}}
}

// start shows an empty bar, and returns the function that fills it.
func (b *progressBar) start(label string) func(done float64) {
	b.clear()
	began := time.Now()
	update := func(done float64) { b.draw(label, min(max(done, 0), 1), time.Since(began)) }
	update(0)
	return update
}

func (b *progressBar) draw(label string, done float64, elapsed time.Duration) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.screen == nil || b.drawn > 0 && time.Since(b.drawnAt) < redrawInterval {
		return
	}
	// A line that reaches the last column may wrap, and could then not be erased.
	room := b.columns() - 1
	width := min(maxBarWidth, max(0, room-len(label)-len(" [] 100%, 59m59s left")))
	filled := int(done * float64(width))
	line := fmt.Sprintf("%s [%s%s] %3d%%", label, strings.Repeat("#", filled), strings.Repeat(".", width-filled), int(100*done))
	if elapsed > 2*time.Second && done > 0 {
		line += fmt.Sprintf(", %v left", time.Duration(float64(elapsed)*(1-done)/done).Round(time.Second))
	}
	line = fmt.Sprintf("%-*s", b.drawn, line)
	line = line[:min(len(line), room)]
	fmt.Fprint(b.screen, "\r", line)
	b.drawn, b.drawnAt = len(line), time.Now()
}

// clear erases the bar, and a ^C that the terminal may have echoed after it.
func (b *progressBar) clear() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.erase()
}

func (b *progressBar) erase() {
	if b.drawn > 0 {
		fmt.Fprint(b.screen, "\r", strings.Repeat(" ", min(b.drawn+len("^C"), b.columns()-1)), "\r")
		b.drawn = 0
	}
}

// close erases the bar for good.
func (b *progressBar) close() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.erase()
	b.screen = nil
}
