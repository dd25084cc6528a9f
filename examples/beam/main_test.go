package main

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/winnow/winnow/compress"
)

var requirePrism = flag.Bool("require_prism", false, "fail, and do not skip, where Prism cannot run in isolation")

func TestMain(m *testing.M) {
	flag.Parse()
	beam.Init()
	m.Run()
}

func needPrism(t *testing.T) {
	t.Helper()
	if err := checkIsolated(net.Interfaces); err != nil && *requirePrism {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

// newSample writes five ciphertexts for each recipient. The last is part full,
// and alone in its shard.
func newSample(t *testing.T, recipients int) (options, *job) {
	t.Helper()
	o := options{step: "sample", dir: t.TempDir(), secrets: t.TempDir(), shardSize: 2,
		sample: sample{messages: 4*8192 + 100, messageBytes: 64, recipients: recipients, pertinent: 10}}
	must(t, run(t.Context(), o, io.Discard))
	j, err := openJob(t.Context(), store(o.dir))
	must(t, err)
	return o, j
}

// checkAgainstBoard compares a recipient's digest with the board, read in the clear.
func checkAgainstBoard(t *testing.T, o options, j *job, recipient string, count int) {
	t.Helper()
	var board []byte
	for position := range j.plan.Ciphertexts() {
		data, err := os.ReadFile(j.path(boardFile(position)))
		must(t, err)
		board = append(board, data...)
	}
	client, err := j.client(o.secrets, recipient)
	must(t, err)
	got, err := j.retrieve(t.Context(), client, recipient)
	must(t, err)
	if len(got) != count {
		t.Fatalf("%s got %d messages, want %d", recipient, len(got), count)
	}
	for index, message := range bytes.Split(board, []byte("\n")) {
		if !bytes.Contains(message, []byte(" for "+recipient+" ")) {
			continue
		}
		if len(got) == 0 || got[0].Index != index || !bytes.Equal(got[0].Payload, message) {
			t.Fatalf("%s did not get message %d", recipient, index)
		}
		got = got[1:]
	}
	if len(got) > 0 {
		t.Errorf("%s got message %d, which is another's", recipient, got[0].Index)
	}
}

func TestPipelineOnPrism(t *testing.T) {
	needPrism(t)
	o, j := newSample(t, 3)
	for _, o.step = range []string{"pipeline", "check"} {
		must(t, run(t.Context(), o, io.Discard))
	}
	for i, count := range []int{10, 5, 0} {
		checkAgainstBoard(t, o, j, recipientName(i), count)
	}
}

func TestMissingFileFailsTheJobOnPrism(t *testing.T) {
	needPrism(t)
	o, j := newSample(t, 1)
	lost := vectorFile(recipientName(0), 4)
	must(t, os.Remove(j.path(lost)))
	o.step = "pipeline"
	wantError(t, run(t.Context(), o, io.Discard), lost)
	if written, _ := filepath.Glob(j.path(digestFile("*"))); len(written) > 0 {
		t.Errorf("the failed job wrote %v", written)
	}
}

// TestCombine calls the combiner as a runner may, and needs none.
func TestCombine(t *testing.T) {
	o, j := newSample(t, 1)
	ctx, name := t.Context(), recipientName(0)
	f := &compressFn{Dir: o.dir, Seed: make([]byte, 32)}
	must(t, f.Setup(ctx))
	ends, err := f.AddInput(ctx, nil, shard{name, 4, 5})
	must(t, err)
	ends, err = f.AddInput(ctx, ends, shard{name, 0, 1})
	must(t, err)
	middle, err := f.AddInput(ctx, nil, shard{name, 1, 4})
	must(t, err)

	if _, err := f.ExtractOutput(ends); !errors.Is(err, compress.ErrIncomplete) {
		t.Errorf("a lost shard gave %v", err)
	}
	if _, err := f.MergeAccumulators(middle, middle); !errors.Is(err, compress.ErrOverlap) {
		t.Errorf("a repeated shard gave %v", err)
	}
	var sum []byte
	for _, partial := range [][]byte{middle, nil, ends, nil} {
		sum, err = f.MergeAccumulators(sum, partial)
		must(t, err)
	}
	digest, err := f.ExtractOutput(sum)
	must(t, err)
	must(t, j.write(ctx, digestFile(name), digest))
	checkAgainstBoard(t, o, j, name, 10)

	rewriteBoard := func(from, to string) {
		for position := range j.plan.Ciphertexts() {
			data, err := os.ReadFile(j.path(boardFile(position)))
			must(t, err)
			must(t, j.write(ctx, boardFile(position), bytes.ReplaceAll(data, []byte(from), []byte(to))))
		}
	}
	rewriteBoard("\n", "\r\n\r\n")
	must(t, check(ctx, j.store, o.secrets, io.Discard))
	rewriteBoard("message", "MESSAGE")
	wantError(t, check(ctx, j.store, o.secrets, io.Discard), "differ from a single process's")

	sameDir, sameSecrets := o, o
	sameDir.secrets, sameSecrets.dir = t.TempDir(), t.TempDir()
	for _, again := range []options{sameDir, sameSecrets} {
		if err := run(ctx, again, io.Discard); !errors.Is(err, os.ErrExist) {
			t.Errorf("a second sample over the first gave %v", err)
		}
	}
}

func TestCheckIsolated(t *testing.T) {
	checkWith := func(other net.Flags, err error) error {
		return checkIsolated(func() ([]net.Interface, error) {
			return []net.Interface{{Name: "lo", Flags: net.FlagUp | net.FlagLoopback}, {Name: "eth0", Flags: other}}, err
		})
	}
	must(t, checkWith(net.FlagBroadcast, nil))
	wantError(t, checkWith(net.FlagUp, nil), "eth0 is up")
	wantError(t, checkWith(0, os.ErrPermission), "cannot tell")

	for runner, want := range map[string]bool{"": true, "prism": true, "PrismRunner": true, "flink": false} {
		if isPrism(runner) != want {
			t.Errorf("isPrism(%q) is not %v", runner, want)
		}
	}
}

func TestValidate(t *testing.T) {
	for want, spoil := range map[string]func(*options){
		"--step":          func(o *options) { o.step = "everything" },
		"--shard_size":    func(o *options) { o.shardSize = 0 },
		"--dir":           func(o *options) { o.step = "check" },
		"--secrets":       func(o *options) { o.dir = "job" },
		"--messages":      func(o *options) { o.sample.messages = 0 },
		"--message_bytes": func(o *options) { o.sample.messageBytes = 1 },
		"--pertinent":     func(o *options) { o.sample.pertinent = 51 },
	} {
		o := options{step: "all", shardSize: 1, sample: sample{100, 64, 2, 50}}
		must(t, o.validate(nil))
		spoil(&o)
		wantError(t, o.validate(nil), want)
	}
}
