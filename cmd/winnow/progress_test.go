package main

import (
	"strings"
	"testing"
	"time"
)

func TestProgressBarFitsAndLeavesNothing(t *testing.T) {
	for _, columns := range []int{1, 20, 80} {
		var screen strings.Builder
		bar := &progressBar{screen: &screen, columns: func() int { return columns }}
		update := bar.start("compressing")
		bar.drawnAt = time.Time{}
		bar.draw("compressing", 0.25, 10*time.Second)
		if columns == 80 && !strings.HasSuffix(screen.String(), "]  25%, 30s left") {
			t.Errorf("the bar is %q", screen.String())
		}
		bar.close()
		update(1)
		line := []byte(strings.Repeat(" ", columns-1))
		for text := range strings.SplitSeq(screen.String(), "\r") {
			if copy(line, text) < len(text) {
				t.Errorf("%q does not fit %d columns", text, columns)
			}
		}
		if strings.TrimSpace(string(line)) != "" {
			t.Errorf("%q is left on the screen", line)
		}
	}
}
