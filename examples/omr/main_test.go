package main

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
)

func Example() {
	system := must(newSystem(insecureParameters()))
	alice, aliceKey, _ := newRecipient(system)
	_, bobKey, _ := newRecipient(system)

	var board []byte
	for i, key := range [][]byte{bobKey, aliceKey, bobKey, aliceKey} {
		payload := fmt.Appendf(nil, "%-*s", payloadBytes, fmt.Sprint("letter ", i))
		board = append(board, must(system.clues.send(newRandom(), key, payload))...)
	}

	digest := must(detect(context.Background(), system, must(alice.newDetectionKey()), board, 2, silent()))
	for _, message := range must(alice.retrieve(digest, 4, 2)) {
		fmt.Println(strings.TrimSpace(string(message.Payload)))
	}
	// Output:
	// letter 1
	// letter 3
}

// skipIfShort leaves the Example as the one whole scan under the race detector.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}

func TestCommand(t *testing.T) {
	for _, c := range []struct {
		args           string
		status         int
		stdout, stderr string
	}{
		{"-insecure", 0, "got exactly its 50 messages", "decrypt the clues..."},
		{"-insecure -messages 1500", 0, "got exactly its 50 messages", ""},
		{"-insecure -pertinent 0", 0, "got exactly its 0 messages", ""},
		{"-insecure -pertinent 500", 1, "INSECURE", "more than 50 messages are pertinent"},
		{"-messages -1", 2, "", "-messages is -1"},
		{"-messages 9999999", 2, "", "-messages is 9999999"},
		{"-messages 10", 2, "", "-pertinent is 50"},
		{"-capacity 0", 2, "", "-capacity is 0"},
		{"board.bin", 2, "", "unexpected argument"},
		{"-unknown", 2, "", "not defined"},
		{"-h", 0, "", "-pertinent"},
	} {
		t.Run(c.args, func(t *testing.T) {
			if strings.Contains(c.args, "-insecure") {
				skipIfShort(t)
			}
			var stdout, stderr strings.Builder
			status := run(strings.Fields(c.args), &stdout, &stderr, false)
			if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) {
				t.Errorf("status %d\n%s%s", status, &stdout, &stderr)
			}
		})
	}
}

func TestCompareCatchesEveryDifference(t *testing.T) {
	sent := map[int][]byte{1: []byte("a"), 4: []byte("b")}
	a := compress.Entry{Index: 1, Payload: []byte("a")}
	for want, received := range map[string][]compress.Entry{
		"only 1 of 2":         {a},
		"another recipient's": {a, {Index: 3, Payload: []byte("b")}},
		"wrong payload":       {a, {Index: 4, Payload: []byte("c")}},
	} {
		if err := compare(sent, received); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestProgressOnATerminal(t *testing.T) {
	var progress strings.Builder
	c := clock{progress: &progress, terminal: true, party: "party"}
	c.begin("step", 2)
	c.tick()
	c.tick()
	c.end(0)
	if want := "party: step\rparty: step  50%\rparty: step 100%\r\x1b[K"; progress.String() != want {
		t.Errorf("got %q, want %q", &progress, want)
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	var help strings.Builder
	run([]string{"-h"}, &help, &help, false)
	for line := range strings.SplitSeq(strings.ReplaceAll(help.String(), "    \t", "        "), "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}
