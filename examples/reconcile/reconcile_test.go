package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/winnow/winnow/stacked"
)

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lines.txt")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func command(args ...string) (stdout, stderr string, status int) {
	var out, errs strings.Builder
	status = run(args, strings.NewReader("piped\n"), &out, &errs)
	return out.String(), errs.String(), status
}

func numbered(first, end int) string {
	var text strings.Builder
	for n := first; n < end; n++ {
		fmt.Fprintf(&text, "line %05d\n", n)
	}
	return text.String()
}

func TestFilesAreComparedAsSets(t *testing.T) {
	long := strings.Repeat("x", 200_000)
	for name, c := range map[string]struct {
		a, b, want string
		mostBytes  int
	}{
		"empty":       {"", "", "", 100},
		"saved apart": {"b\na\na\n", "\ufeffa\r\n\r\n \r\nb", "", 100},
		"long line":   {"a\ncafé\n", "a\n" + long, "< café\n> " + long + "\n", 205_000},
		"large sets":  {numbered(0, 20_000), numbered(1, 20_001), "< line 00000\n> line 20000\n", 5000},
		"disjoint": {
			numbered(0, 2000), numbered(2000, 4000),
			strings.ReplaceAll(numbered(0, 2000), "line", "< line") + strings.ReplaceAll(numbered(2000, 4000), "line", "> line"),
			4000*27*16/10 + 2000*27,
		},
	} {
		stdout, stderr, status := command(file(t, c.a), file(t, c.b))
		var sent int
		if _, err := fmt.Sscanf(stderr, "%d bytes sent\n", &sent); err != nil || status != 0 || stdout != c.want || sent < 27 || sent > c.mostBytes {
			t.Errorf("%s: status %d, %.100q, %q", name, status, stdout, stderr)
		}
	}
}

func TestInvisibleDifferencesAreExplained(t *testing.T) {
	for line, note := range map[string]string{"caf\xe9": "-encoding windows-1252", "café\u00a0": "only in spaces", "cafe\u0301": "accents"} {
		if stdout, stderr, _ := command(file(t, line), file(t, "café")); stdout != "< "+line+"\n> café\n" || !strings.Contains(stderr, note) {
			t.Errorf("%q: %q, %q", line, stdout, stderr)
		}
	}
}

func TestLoneCRStaysInItsLine(t *testing.T) {
	stdout, stderr, _ := command(file(t, "50%\rdone\n"), file(t, "done\n1\r2\n"))
	if stdout != "< 50%\rdone\n> 1\r2\n> done\n" || !strings.Contains(stderr, "line 2 has a CR") {
		t.Errorf("got %q, %q", stdout, stderr)
	}
}

func TestEncodingAndStandardInput(t *testing.T) {
	stdout, stderr, _ := command("-encoding", "windows-1252", file(t, "caf\xe9\n\x80\n"), file(t, "café\n"))
	if stdout != "< €\n" || strings.Contains(stderr, "note") {
		t.Errorf("got %q, %q", stdout, stderr)
	}
	if stdout, stderr, _ := command(file(t, "oat\n"), "-"); stdout != "< oat\n> piped\n" {
		t.Errorf("got %q, %q", stdout, stderr)
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	_, help, _ := command("-h")
	for line := range strings.SplitSeq(strings.ReplaceAll(help, "    \t", "        "), "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestSidesRunApart(t *testing.T) {
	log, stderr := io.Pipe()
	b, served := file(t, "oat\nsoy\n"), make(chan int)
	go func() { served <- run([]string{b, "-listen", "0"}, nil, io.Discard, stderr) }()
	lines := bufio.NewScanner(log)
	lines.Scan()
	port, onLoopback := strings.CutPrefix(lines.Text(), "listening on 127.0.0.1:")
	if !onLoopback {
		t.Fatalf("the server said %q", lines.Text())
	}
	stdout, report, status := command("--connect", ":"+port, file(t, "oat\nrye\n"))
	if lines.Scan(); stdout != "< rye\n> soy\n" || status != 0 || <-served != 0 || report != lines.Text()+"\n" {
		t.Errorf("status %d, %q; the sides report %q and %q", status, stdout, report, lines.Text())
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	a, b := file(t, "oat\n"), file(t, numbered(0, 50))
	for _, c := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{a}, 2, "two files"},
		{[]string{a, "-listen", "0", "-connect", "0"}, 2, "not both"},
		{[]string{a, b, "-timeout", "0s"}, 2, "positive"},
		{[]string{"-h"}, 0, "Usage"},
		{[]string{a, b + ".missing"}, 1, ".missing"},
		{[]string{a, file(t, "a\x00\n\x00")}, 1, "UTF-16"},
		{[]string{a, b, "-max-cells", "20"}, 1, "raise -max-cells"},
		{[]string{a, b, "-max-bytes", "20"}, 1, "above 20 bytes; raise -max-bytes"},
		{[]string{"-", "-"}, 2, "only one file"},
		{[]string{a, b, "-encoding", "ansi?"}, 2, "want a code page"},
	} {
		if stdout, stderr, status := command(c.args...); status != c.status || stdout != "" || !strings.Contains(stderr, c.says) {
			t.Errorf("%q: status %d, %q, %q", c.args, status, stdout, stderr)
		}
	}
}

type side func(net.Conn, [][]byte, limits) (outcome, error)

// against runs one side against a peer that ignores what it hears.
func against(s side, misbehave func(net.Conn)) error {
	ours, theirs := net.Pipe()
	go func() { _, _ = io.Copy(io.Discard, theirs) }()
	go misbehave(theirs)
	_, err := s(ours, [][]byte{[]byte("oat"), []byte("rye")}, limits{cells: 2000, lineBytes: 1000, timeout: time.Second})
	return err
}

func sendThenClose(data []byte) func(net.Conn) {
	return func(conn net.Conn) {
		_, _ = conn.Write(data)
		_ = conn.Close()
	}
}

func hello(t testing.TB, params stacked.StreamParams) string {
	params.Seed[0] = 1
	encoded, err := params.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return string(append([]byte{byte(len(encoded))}, encoded...))
}

func TestMisbehavingPeers(t *testing.T) {
	good := hello(t, stacked.StreamParams{KeySize: 16})
	send := func(data string) func(net.Conn) {
		return func(conn net.Conn) { _, _ = io.WriteString(conn, data) }
	}
	trickle := func(conn net.Conn) {
		for err := error(nil); err == nil; time.Sleep(time.Second / 2) {
			_, err = conn.Write([]byte{127})
		}
	}
	for name, c := range map[string]struct {
		side      side
		misbehave func(net.Conn)
		says      string
	}{
		"silent server":    {compare, send(""), "too slow"},
		"trickling client": {serve, trickle, "too slow"},
		"vanishing server": {compare, sendThenClose([]byte("abc")), "ended early"},
		"endless noise":    {compare, send(strings.Repeat("noise", 20_000)), "reordered or altered"},
		"silent client":    {serve, send(""), "too slow"},
		"other protocol":   {serve, send("GET / HTTP/1.1\r\n" + strings.Repeat("x", 100)), "no set of stream parameters"},
		"huge length":      {serve, send(strings.Repeat("\xff", 20)), "above 128"},
		"huge stream":      {serve, send(hello(t, stacked.StreamParams{KeySize: 16, Length: 1 << 24})), "another kind"},
		"too many cells":   {serve, send(good + "\x05\xff\xff\x7f"), "above 2000; raise -max-cells"},
		"too many lines":   {serve, send(good + "\x00\x03"), "above 2"},
		"unknown line":     {serve, send(good + "\x00\x01" + strings.Repeat("x", 16)), "not here"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { // on a simulated clock
				if err := against(c.side, c.misbehave); err == nil || !strings.Contains(err.Error(), c.says) {
					t.Errorf("got %v", err)
				}
				time.Sleep(time.Second) // the peer notices the end
			})
		})
	}
}

// swapping alters a line on its way out.
type swapping struct{ net.Conn }

func (s swapping) Write(p []byte) (int, error) {
	return s.Conn.Write(bytes.ReplaceAll(p, []byte("barley"), []byte("millet")))
}

func TestFetchedLinesAreChecked(t *testing.T) {
	for _, line := range []string{"barley", "oat\n< forged"} {
		ours, theirs := net.Pipe()
		go func() { _, _ = serve(swapping{theirs}, [][]byte{[]byte(line)}, defaultLimits) }()
		if result, err := compare(ours, nil, defaultLimits); !errors.Is(err, errProtocol) {
			t.Errorf("%q: got %q, %v", line, result.onlyTheirs, err)
		}
	}
}

func FuzzPeer(f *testing.F) {
	f.Add([]byte(hello(f, stacked.StreamParams{KeySize: 16}) + "\x05\x00\x00"))
	f.Add(make([]byte, 200))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, s := range []side{serve, compare} {
			if err := against(s, sendThenClose(data)); errors.Is(err, stacked.ErrParams) {
				t.Errorf("a peer's bytes reached the library unchecked: %v", err)
			}
		}
	})
}

func Example() {
	words := func(text string) [][]byte { return bytes.Fields([]byte(text)) }
	result, err := overLoopback(words("oat rye wheat"), words("wheat soy oat"), defaultLimits)
	if err == nil {
		err = printDifference(os.Stdout, result)
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// < rye
	// > soy
}
