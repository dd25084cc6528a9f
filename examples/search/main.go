// Search is a private keyword search. A client encrypts a word; a server with no
// secret key matches it against every record and compresses the result with
// Winnow; the client decompresses the records that contain the word.
//
//	go run ./examples/search snowman
//	go run ./examples/search --file LICENSE patent
//
// Winnow's part is server.digest and client.open. See docs/search.md.
package main

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/winnow/winnow/internal/cli/textfile"
)

const usage = `Usage: search [flags] WORD

Finds the records that contain WORD, in any letter case, without showing WORD
to the server that holds them. The records are the Unicode character names.

  --file FILE    search the lines of a text file instead; - is standard input
  --encoding E   the code page of a file that is not UTF-8 (windows-1252)
  --capacity T   room for T matches in the first digest (default 64)
  --no-retry     fail if more match, since a retry tells the server so
  --private      hide the records that do not match from the client

Example: go run ./examples/search snowman
`

type options struct {
	typed    string // the word as it was given
	word     string // and folded
	file     string
	encoding textfile.CodePage
	capacity int
	noRetry  bool
	private  bool
}

func main() {
	os.Exit(run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run returns the exit status: 0, 1 for bad data, or 2 for bad usage.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	o, err := parseArgs(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stdout, usage)
		return 0
	} else if err != nil {
		fmt.Fprintf(stderr, "search: %v\n\n%s", err, usage)
		return 2
	}
	r := newReport(stderr)
	if err := searchAndPrint(ctx, o, stdin, stdout, r); err != nil {
		r.note("search: %v", err)
		return 1
	}
	return 0
}

func parseArgs(args []string) (o options, err error) {
	flags := flag.NewFlagSet("search", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("file", "", func(path string) error {
		if o.file = path; path == "" {
			return errors.New("no file name")
		}
		return nil
	})
	o.encoding = textfile.Windows1252
	flags.Var(&o.encoding, "encoding", "")
	flags.IntVar(&o.capacity, "capacity", 64, "")
	flags.BoolVar(&o.noRetry, "no-retry", false, "")
	flags.BoolVar(&o.private, "private", false, "")
	var typed []string
	for { // Parse stops at a word, and flags may follow it.
		if err := flags.Parse(args); err != nil {
			return o, err
		}
		if flags.NArg() == 0 {
			break
		}
		typed, args = append(typed, flags.Arg(0)), flags.Args()[1:]
	}
	if len(typed) == 0 {
		return o, errors.New("give a word to search for")
	}
	if o.capacity < 1 || o.capacity > maxCapacity {
		return o, fmt.Errorf("--capacity is %d, and must be from 1 to %d", o.capacity, maxCapacity)
	}
	o.typed = strings.Join(typed, " ")
	o.word, err = oneWord(o.typed)
	return o, err
}

func searchAndPrint(ctx context.Context, o options, stdin io.Reader, stdout io.Writer, r *report) (err error) {
	started := time.Now()
	var records iter.Seq[record]
	var count int
	noun, format := "line", formatLine
	if o.file == "" {
		names := characterNames()
		records, count, noun, format = slices.Values(names), len(names), "character name", formatCharacter
	} else if records, count, err = fileLines(o, stdin, r); err != nil {
		return err
	}
	t, err := newTable(records)
	if err != nil {
		return err
	}

	r.note("Searching %s for %q, which the server never sees.\n", formatCount(count, noun), o.typed)
	s, err := newSearch(t, o.private, r)
	if err != nil {
		return err
	}
	var salt [32]byte
	rand.Read(salt[:])
	if err := s.match(o.word, salt); err != nil {
		return err
	}
	matches, digestBytes, err := s.retrieve(ctx, o.word, o.capacity, !o.noRetry)
	if err != nil {
		return err
	}
	long, longBytes := s.searchLong(o.word)
	matches = append(matches, long...)
	slices.SortFunc(matches, func(a, b record) int { return a.id - b.id })
	selectorBytes, uncompressedBytes, err := s.server.uncompressedBytes()
	if err != nil {
		return err
	}

	if len(matches) > 0 {
		r.note("")
	}
	for _, match := range matches {
		if _, err := fmt.Fprintln(stdout, format(match)); err != nil {
			return err
		}
	}
	r.note("\nFound %s in %.1f s.", formatCount(len(matches), noun), time.Since(started).Seconds())
	r.note("  answer with compression    %9s", formatBytes(digestBytes))
	r.note("  answer without compression %9s, or %s for the positions alone", formatBytes(uncompressedBytes), formatBytes(selectorBytes))
	if longBytes > 0 {
		r.note("  and with either            %9s, for %s of more than %d bytes", formatBytes(longBytes), formatCount(len(t.long), noun), maxPieces*pieceBytes)
	}
	return nil
}
