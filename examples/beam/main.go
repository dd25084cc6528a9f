// Beam runs the compression step of oblivious message retrieval as an Apache
// Beam pipeline: it compresses shards of a message board, and adds up their
// digests by recipient.
//
//	examples/beam/isolated.sh
//
// makes sample input, runs the pipeline on the in-process Prism runner, and
// checks its digests against a single process's. The pipeline is pipeline.go.
// See docs/scaling.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/winnow/winnow/compress"
)

type options struct {
	step         string
	dir, secrets string
	shardSize    int
	sample       sample
	listenOnAll  bool
}

// defineFlags returns the help for its flags. Beam's own are many, and on the same
// set, hence the underscores.
func (o *options) defineFlags(all *flag.FlagSet) (help string) {
	own := flag.NewFlagSet("beam", flag.ContinueOnError)
	own.StringVar(&o.step, "step", "all", "sample, pipeline, check or all")
	own.StringVar(&o.dir, "dir", "", "folder for input and output, local or gs:// (default: a temporary one)")
	own.StringVar(&o.secrets, "secrets", "", "local folder for the recipients' secret keys, which the pipeline\nnever reads")
	own.IntVar(&o.shardSize, "shard_size", 2, "ciphertexts in a shard")
	own.IntVar(&o.sample.messages, "messages", 65536, "messages on the sample board")
	own.IntVar(&o.sample.messageBytes, "message_bytes", 612, "length of a sample message")
	own.IntVar(&o.sample.recipients, "recipients", 3, "sample recipients")
	own.IntVar(&o.sample.pertinent, "pertinent", 50, "most sample messages for one recipient")
	own.BoolVar(&o.listenOnAll, "listen_on_all_interfaces", false, "run Prism even where other machines may reach its job server")
	own.VisitAll(func(f *flag.Flag) { all.Var(f.Value, f.Name, f.Usage) })
	var flags strings.Builder
	own.SetOutput(&flags)
	own.PrintDefaults()
	return "Usage: beam [FLAGS]\n\n" + flags.String() + "\nBeam's own flags, such as --runner, are taken too: see docs/scaling.md.\n"
}

func main() {
	var o options
	help := o.defineFlags(flag.CommandLine)
	flag.Usage = func() { fmt.Fprint(os.Stderr, help) }
	flag.Parse()
	beam.Init() // on a worker, this does not return

	if err := o.validate(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "beam:", err)
		os.Exit(2)
	}
	// An interrupted run returns, and so removes its temporary files.
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop) // a second signal ends it at once
	if err := run(ctx, o, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "beam:", err)
		os.Exit(1)
	}
}

func (o options) runs(step string) bool { return o.step == step || o.step == "all" }

func (o options) validate(args []string) error {
	switch {
	case len(args) > 0:
		return fmt.Errorf("unexpected argument %q", args[0])
	case !slices.Contains([]string{"sample", "pipeline", "check", "all"}, o.step):
		return fmt.Errorf("--step is %q, and must be sample, pipeline, check or all", o.step)
	case o.shardSize < 1 || o.shardSize > compress.MaxLength:
		return fmt.Errorf("--shard_size must be from 1 to %d", compress.MaxLength)
	case o.dir == "" && (o.step != "all" || o.secrets != "" || !isPrism(*runners.Runner)):
		return errors.New("give --dir: a temporary folder serves only a whole run on Prism, without --secrets")
	case o.dir != "" && o.secrets == "" && o.step != "pipeline":
		return errors.New("give --secrets, a local folder for the recipients' secret keys")
	}
	return o.sample.validate()
}

func run(ctx context.Context, o options, out io.Writer) (err error) {
	if o.runs("pipeline") && isPrism(*runners.Runner) && !o.listenOnAll {
		if err := checkIsolated(net.Interfaces); err != nil {
			return err
		}
	}
	if o.dir == "" {
		var temporary string
		if temporary, err = os.MkdirTemp("", "winnow-beam-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(temporary)) }()
		o.dir, o.secrets = filepath.Join(temporary, "job"), filepath.Join(temporary, "secrets")
	}
	dir, err := openStore(ctx, o.dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, dir.close()) }()
	if o.runs("sample") {
		if err := o.sample.write(ctx, dir, o.secrets); err != nil {
			return err
		}
		fmt.Fprintf(out, "sample: %d messages of %d bytes; recipients: %d\n", o.sample.messages, o.sample.messageBytes, o.sample.recipients)
	}
	checked, err := dir.hasSums(ctx)
	if err != nil {
		return err
	}
	j, err := openJob(ctx, dir, checked)
	if err != nil {
		return err
	}
	if !checked {
		fmt.Fprintf(out, "warning: there is no %s, so a changed or swapped file may go unnoticed\n", dir.path(sumsFile))
	}
	if o.runs("pipeline") {
		started := time.Now()
		pipeline, err := newPipeline(ctx, j, o.shardSize)
		if err != nil {
			return err
		}
		if err := beamx.Run(ctx, pipeline); err != nil {
			return err
		}
		fmt.Fprintf(out, "pipeline: %.1f s\n", time.Since(started).Seconds())
	}
	if o.runs("check") {
		return check(ctx, j, o.secrets, out)
	}
	return nil
}
