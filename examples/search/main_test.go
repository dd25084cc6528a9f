package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSnowman(t *testing.T) {
	if testing.Short() {
		t.Skip("searches all the character names")
	}
	var stdout, stderr strings.Builder
	status := run(t.Context(), []string{"snowman"}, nil, &stdout, &stderr)
	const want = "U+2603   ☃  SNOWMAN\nU+26C4   ⛄  SNOWMAN WITHOUT SNOW\nU+26C7   ⛇  BLACK SNOWMAN\n"
	if status != 0 || stdout.String() != want {
		t.Errorf("status %d, output:\n%s\n%s", status, &stdout, &stderr)
	}
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "records.txt")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestFile(t *testing.T) {
	long := strings.Repeat("snow and ", 300) + "été"
	path := writeFile(t, "\ufeffÉté, été\r\n\r\nétés\r\n"+long+"\r\n\x1b[2J e\u0301te\u0301")
	var stdout, stderr strings.Builder
	status := run(t.Context(), []string{"ÉTÉ", "--file", path}, nil, &stdout, &stderr)
	if want := "1: Été, été\n4: " + long + "\n5: \\x1b[2J e\u0301te\u0301\n"; status != 0 || stdout.String() != want {
		t.Errorf("status %d, output:\n%s\n%s", status, &stdout, &stderr)
	}
}

func TestStandardInput(t *testing.T) {
	if testing.Short() {
		t.Skip("runs at full, secure parameters")
	}
	long := strings.Repeat("snow and ", 1000)
	for text, want := range map[string]string{
		"50%\rdone\n" + long + "caf\xe9\n" + long + "\n\x93CAF\xc9\x94\n": "2: " + long + "café\n4: “CAFÉ”\n",
		long + "caf\xe9": "1: " + long + "café\n",
	} {
		var stdout, stderr strings.Builder
		status := run(t.Context(), []string{"café", "--file", "-"}, strings.NewReader(text), &stdout, &stderr)
		if status != 0 || stdout.String() != want || !strings.Contains(stderr.String(), "read as windows-1252") {
			t.Errorf("status %d, output:\n%s\n%s", status, &stdout, &stderr)
		}
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	for line := range strings.SplitSeq(usage, "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestRefusals(t *testing.T) {
	refusals := []struct {
		args   []string
		status int
		want   string
	}{
		{nil, 2, "give a word"},
		{[]string{"snow", "man"}, 2, "not one word"},
		{[]string{"snow", "--bogus"}, 2, "bogus"},
		{[]string{"snow", "--capacity", "0"}, 2, "--capacity is 0"},
		{[]string{"snow", "--file", ""}, 2, "no file name"},
		{[]string{"snow", "--file", filepath.Join(t.TempDir(), "absent")}, 1, "absent"},
		{[]string{"snow", "--file", writeFile(t, "\n--\n")}, 1, "no word to search"},
		{[]string{"snow", "--file", writeFile(t, "snow\ncaf\x81\n")}, 1, "line 2: unreadable text encoding: it is neither UTF-8 nor windows-1252: name its code page with --encoding"},
		{[]string{"snow", "--encoding", "dos"}, 2, "want a code page"},
	}
	for _, r := range refusals {
		var stdout, stderr strings.Builder
		if status := run(t.Context(), r.args, nil, &stdout, &stderr); status != r.status || stdout.Len() > 0 || !strings.Contains(stderr.String(), r.want) {
			t.Errorf("%q: status %d, output %q and %q; want %d and %q", r.args, status, &stdout, &stderr, r.status, r.want)
		}
	}
}
