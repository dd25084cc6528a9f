// Command reconcile finds the lines in which two files differ, as sets, while
// sending bytes in proportion to the difference and not to the files.
//
//	go run ./examples/reconcile A.txt B.txt
//
// It prints "< line" for each line only in A, and "> line" for each only in B.
// The two sides talk over loopback, or run apart with -listen and -connect.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/winnow/winnow/internal/cli/textfile"
)

const usage = `Usage:
  reconcile A.txt B.txt            both sides, over loopback
  reconcile -listen 7946 B.txt     serve B to one peer
  reconcile -connect 7946 A.txt    compare A with it

Prints "< line" for lines only in A, and "> line" for lines only in B. Order,
repeats and blank lines do not count. One file may be - for standard input.
The connection is neither encrypted nor authenticated, and the peer can fetch
every line of B.

`

type options struct {
	listen, connect string
	files           []string
	page            textfile.CodePage
	limits
}

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	o, err := parse(args, stderr)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	if err := reconcile(o, stdin, stdout, stderr); err != nil {
		fmt.Fprintln(stderr, "reconcile:", err)
		return 1
	}
	return 0
}

func parse(args []string, stderr io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("reconcile", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprint(stderr, usage)
		flags.PrintDefaults()
	}
	flags.StringVar(&o.listen, "listen", "", "serve on this `[host:]port`; the host is loopback unless named")
	flags.StringVar(&o.connect, "connect", "", "compare with the peer at this `[host:]port`")
	flags.Var(&o.page, "encoding", "read a file that is not UTF-8 in this code `page`, such as windows-1252\n(default: compare its exact bytes)")
	flags.IntVar(&o.cells, "max-cells", defaultLimits.cells, "give up after this many cells, of which each line that differs\ntakes about 1.4")
	flags.Int64Var(&o.lineBytes, "max-bytes", defaultLimits.lineBytes, "accept at most this many bytes of the peer's lines")
	flags.DurationVar(&o.timeout, "timeout", defaultLimits.timeout, fmt.Sprintf("wait this long for the peer, and %d times as long in all", patience))
	for ; ; args = flags.Args()[1:] { // flags may follow file names
		if err := flags.Parse(args); err != nil {
			return o, err
		}
		if flags.NArg() == 0 {
			break
		}
		o.files = append(o.files, flags.Arg(0))
	}
	switch apart := o.listen != "" || o.connect != ""; {
	case o.listen != "" && o.connect != "":
		err = errors.New("give -listen or -connect, not both")
	case apart && len(o.files) != 1 || !apart && len(o.files) != 2:
		err = errors.New("give two files, or one with -listen or -connect")
	case !apart && o.files[0] == "-" && o.files[1] == "-":
		err = errors.New("only one file can be - (standard input)")
	case o.cells < 1 || o.lineBytes < 1 || o.timeout <= 0 || o.timeout > 24*time.Hour:
		err = errors.New("the limits must be positive, and -timeout at most 24h")
	default:
		return o, nil
	}
	fmt.Fprintln(stderr, "reconcile:", err)
	flags.Usage()
	return o, err
}

// withHost puts loopback before a port that has no host.
func withHost(address string) string {
	if port := strings.TrimPrefix(address, ":"); !strings.Contains(port, ":") {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}

func reconcile(o options, stdin io.Reader, stdout, stderr io.Writer) error {
	var sets [][][]byte
	for _, path := range o.files {
		file, err := textfile.Read(path, stdin, o.page)
		if err != nil {
			return err
		}
		noteEncoding(stderr, file, o.page)
		sets = append(sets, file.Lines)
	}
	var result outcome
	var err error
	switch {
	case o.listen != "":
		var listener net.Listener
		if listener, err = net.Listen("tcp", withHost(o.listen)); err == nil {
			fmt.Fprintln(stderr, "listening on", listener.Addr())
			result, err = serveOne(listener, sets[0], o.limits)
		}
	case o.connect != "":
		result, err = dial(withHost(o.connect), sets[0], o.limits)
	default:
		result, err = overLoopback(sets[0], sets[1], o.limits)
	}
	if err != nil {
		return err
	}
	if err := printDifference(stdout, result); err != nil {
		return err
	}
	noteLookalikes(stderr, result)
	fmt.Fprintf(stderr, "%d bytes sent\n", result.bytes)
	return nil
}

func serveOne(listener net.Listener, lines [][]byte, l limits) (outcome, error) {
	conn, err := listener.Accept()
	_ = listener.Close() // it has served its purpose
	if err != nil {
		return outcome{}, err
	}
	return serve(conn, lines, l)
}

func dial(address string, lines [][]byte, l limits) (outcome, error) {
	conn, err := net.DialTimeout("tcp", address, l.timeout)
	if err != nil {
		return outcome{}, err
	}
	return compare(conn, lines, l)
}

func overLoopback(a, b [][]byte, l limits) (outcome, error) {
	listener, err := net.Listen("tcp", withHost("0"))
	if err != nil {
		return outcome{}, err
	}
	served := make(chan error)
	go func() {
		_, err := serveOne(listener, b, l)
		served <- err
	}()
	result, err := dial(listener.Addr().String(), a, l)
	_ = listener.Close() // wakes the server if the dial failed
	// When one side fails, the other only sees it hang up.
	if serveErr := <-served; err == nil || errors.Is(err, errHungUp) && serveErr != nil {
		err = serveErr
	}
	return result, err
}

func printDifference(stdout io.Writer, result outcome) error {
	file, isFile := stdout.(*os.File)
	terminal := isFile && term.IsTerminal(int(file.Fd()))
	out := bufio.NewWriter(stdout)
	for side, lines := range [][][]byte{result.onlyOurs, result.onlyTheirs} {
		for _, line := range lines {
			if terminal {
				line = []byte(textfile.Escape(line))
			}
			fmt.Fprintf(out, "%c %s\n", "<>"[side], line)
		}
	}
	return out.Flush()
}
