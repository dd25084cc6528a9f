package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/winnow/winnow/internal/cli/textfile"
)

const (
	exitData        = 1
	exitUsage       = 2
	exitInterrupted = 130

	// interruptGrace is how long an interrupted command gets to return. One that
	// is blocked on a pipe or a terminal never will.
	interruptGrace = 250 * time.Millisecond
)

// A command is one verb. Its define declares the flags, and returns the action
// to run once they are parsed.
type command struct {
	name, summary  string
	usage, example string
	about          string
	// operand names the files that follow the flags, if there are any.
	operand  string
	repeated bool
	define   func(*flagSet) action
}

type action func(ctx context.Context, e *env, operands []string) error

var commands = []command{keygenCommand, encryptCommand, compressCommand, mergeCommand, decompressCommand, planCommand, matrixCommand}

// run executes a command line, and returns its exit code.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	return runContext(ctx, args, stdin, stdout, stderr)
}

func runContext(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		printOverview(stderr)
		return exitUsage
	}
	switch args[0] {
	case "help", "-h", "-help", "--help":
		if len(args) == 1 || args[1] == "help" {
			printOverview(stdout)
			return 0
		}
		args = []string{args[1], "--help"}
	case "version", "--version":
		fmt.Fprintln(stdout, "winnow", version())
		return 0
	}
	at := slices.IndexFunc(commands, func(c command) bool { return c.name == args[0] })
	if at < 0 {
		fmt.Fprintf(stderr, "winnow: there is no command %q\n\n", args[0])
		printOverview(stderr)
		return exitUsage
	}
	c, flags := commands[at], newFlagSet()
	act := c.define(flags)
	operands, err := flags.parse(args[1:])
	if errors.Is(err, flag.ErrHelp) {
		c.printHelp(stdout, flags)
		return 0
	}
	if err == nil {
		err = c.checkOperands(operands)
	}
	if err == nil {
		e := &env{stdin: stdin, stdout: stdout, stderr: stderr, bar: newProgressBar(stderr)}
		err = e.execute(ctx, func() error { return act(ctx, e, operands) })
	}
	return c.report(stderr, err)
}

// execute runs do until it returns or ctx ends, and then cleans up after it.
func (e *env) execute(ctx context.Context, do func() error) error {
	defer e.close()
	done := make(chan error, 1)
	go func() { done <- do() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		if err == nil {
			return nil
		}
	case <-time.After(interruptGrace):
	}
	return ctx.Err()
}

func (c command) checkOperands(operands []string) error {
	switch {
	case c.operand == "" && len(operands) > 0:
		return usagef("unexpected argument %q", operands[0])
	case c.operand != "" && len(operands) == 0:
		return usagef("%s is missing: name a file, or - for standard input", c.operand)
	case len(operands) > 1 && !c.repeated:
		return usagef("there must be one %s, but %q follows %q", c.operand, operands[1], operands[0])
	}
	return nil
}

// report prints err, if there is one, and returns the exit code.
func (c command) report(stderr io.Writer, err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintf(stderr, "winnow %s: interrupted\n", c.name)
		return exitInterrupted
	}
	// A message may quote a file from a stranger.
	fmt.Fprintf(stderr, "winnow %s: %s\n", c.name, textfile.Escape([]byte(err.Error())))
	if errors.As(err, new(usageError)) {
		c.printUsage(stderr)
		fmt.Fprintf(stderr, "Run \"winnow help %s\" for the flags and an example.\n", c.name)
		return exitUsage
	}
	if hint := hintFor(err); hint != "" {
		fmt.Fprintln(stderr, hint)
	}
	return exitData
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(unknown version)"
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Winnow shrinks a sparse vector of ciphertexts to a digest, with no secret key.\n\n")
	fmt.Fprint(w, "Usage: winnow COMMAND [FLAGS] [FILES]\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-11s %s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\nExample:\n  printf '3,7\\n40000,1234\\n' > data.csv\n")
	for _, c := range []command{keygenCommand, encryptCommand, compressCommand, decompressCommand} {
		first, _, _ := strings.Cut(c.example, "\n")
		fmt.Fprintln(w, " ", first)
	}
	fmt.Fprint(w, "\nFlags may stand before or after file names, and - is standard input or output.\n")
	fmt.Fprint(w, "Run \"winnow help COMMAND\" for its flags.\n")
}

// usageParts keeps a flag on one line with its value.
var usageParts = regexp.MustCompile(`\[[^]]*\]|--\S+ \S+|\S+`)

func (c command) printUsage(w io.Writer) {
	printWrapped(w, "Usage: winnow "+c.name+" ", usageParts.FindAllString(c.usage, -1))
}

func (c command) printHelp(w io.Writer, flags *flagSet) {
	c.printUsage(w)
	for paragraph := range strings.SplitSeq(c.about, "\n\n") {
		fmt.Fprintln(w)
		printWrapped(w, "", strings.Fields(paragraph))
	}
	fmt.Fprint(w, "\nFlags:\n")
	flags.print(w)
	fmt.Fprintf(w, "\nExample:\n  %s\n", strings.ReplaceAll(c.example, "\n", "\n  "))
}
