// Omr runs oblivious message retrieval from end to end.
//
// Senders post messages to a public board, each with a clue that is encrypted
// under its recipient's clue key. A detector, which holds no secret, decrypts
// all the clues under BFV, turns them into an encrypted vector of zeros and
// ones, and compresses it with the messages as payloads. The recipient opens
// the small digest and has exactly its messages.
//
// Usage:
//
//	go run ./examples/omr [-messages N] [-pertinent K] [-capacity T] [-insecure]
//
// Start reading at detect, in detector.go. The design, its security and its
// error rates are in docs/omr.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"golang.org/x/term"
)

// maxMessages keeps the board, which is held in memory, below 2 GB.
const maxMessages = 1 << 19

func main() {
	// The heap is gigabytes with few pointers, so collecting often is cheap.
	debug.SetGCPercent(20)
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr, term.IsTerminal(int(os.Stderr.Fd()))))
}

// run returns the exit status: 0 on success, 1 on failure and 2 on bad usage.
func run(args []string, stdout, stderr io.Writer, terminal bool) int {
	var s scenario
	flags := flag.NewFlagSet("omr", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.IntVar(&s.messages, "messages", 0, "messages on the board (default: what one ciphertext holds,\n65536, or 1024 with -insecure)")
	flags.IntVar(&s.pertinent, "pertinent", 50, "how many of them are the recipient's; more than\n-capacity is an error")
	flags.IntVar(&s.capacity, "capacity", 50, "the most messages that a digest can return")
	insecure := flags.Bool("insecure", false, "use small, INSECURE parameters, which take a second")
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	params := secureParameters()
	if *insecure {
		params = insecureParameters()
	}
	if s.messages == 0 {
		s.messages = 1 << params.logN
	}
	if err := s.checkFlags(flags.Args()); err != nil {
		fmt.Fprintln(stderr, "omr:", err)
		return 2
	}

	var err error
	if s.system, err = newSystem(params); err == nil {
		err = s.run(context.Background(), stdout, &clock{progress: stderr, terminal: terminal})
	}
	if err != nil {
		fmt.Fprintln(stderr, "omr:", err)
		return 1
	}
	return 0
}

func (s scenario) checkFlags(rest []string) error {
	switch {
	case len(rest) > 0:
		return fmt.Errorf("unexpected argument %q", rest[0])
	case s.messages < 1 || s.messages > maxMessages:
		return fmt.Errorf("-messages is %d, and must be from 1 to %d", s.messages, maxMessages)
	case s.pertinent < 0 || s.pertinent > s.messages:
		return fmt.Errorf("-pertinent is %d, and must be from 0 to the %d messages", s.pertinent, s.messages)
	case s.capacity < 1 || s.capacity > s.messages:
		return fmt.Errorf("-capacity is %d, and must be from 1 to the %d messages", s.capacity, s.messages)
	}
	return nil
}
