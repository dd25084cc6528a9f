package bfv_test

import (
	"os"
	"strings"
	"testing"
)

func TestREADMEShowsTheExample(t *testing.T) {
	between := func(path, from, to string) string {
		text := strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", "")
		_, text, _ = strings.Cut(text, from)
		text, _, _ = strings.Cut(text, to)
		return strings.NewReplacer("\tcheck(err)\n", "", "\t", "").Replace(text)
	}
	readme, example := between("../../README.md", "```go\n", "```"), between("example_test.go", "// README:\n", "// End of README.")
	if readme != example || readme == "" {
		t.Errorf("the README has\n%s\nand the example has\n%s", readme, example)
	}
}
