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
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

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
func newSample(t *testing.T, dir string, recipients int) (options, *job) {
	t.Helper()
	o := options{step: "sample", dir: dir, secrets: t.TempDir(), shardSize: 2,
		sample: sample{messages: 4*8192 + 100, messageBytes: 64, recipients: recipients, pertinent: 10}}
	must(t, run(t.Context(), o, io.Discard))
	s, err := openStore(t.Context(), dir)
	must(t, err)
	j, err := openJob(t.Context(), s, true)
	must(t, err)
	return o, j
}

// checkAgainstBoard compares a recipient's digest with the board, read in the clear.
func checkAgainstBoard(t *testing.T, o options, j *job, recipient string, count int) {
	t.Helper()
	var board []byte
	for position := range j.plan.Ciphertexts() {
		data, err := filesystem.Read(t.Context(), j.fs, j.path(boardFile(position)))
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
	o, j := newSample(t, t.TempDir(), 3)
	for _, o.step = range []string{"pipeline", "check"} {
		must(t, run(t.Context(), o, io.Discard))
	}
	for i, count := range []int{10, 5, 0} {
		checkAgainstBoard(t, o, j, recipientName(i), count)
	}
}

func TestMissingFileFailsTheJobOnPrism(t *testing.T) {
	needPrism(t)
	o, j := newSample(t, t.TempDir(), 1)
	lost := vectorFile(recipientName(0), 4)
	must(t, os.Remove(j.path(lost)))
	o.step = "pipeline"
	wantError(t, run(t.Context(), o, io.Discard), lost)
	if written, _ := filepath.Glob(j.path(digestFile("*"))); len(written) > 0 {
		t.Errorf("the failed job wrote %v", written)
	}
}

func newMergeFn(t *testing.T, j *job) *mergeFn {
	t.Helper()
	scheme, err := j.scheme.MarshalBinary()
	must(t, err)
	f := &mergeFn{Scheme: scheme}
	must(t, f.Setup())
	return f
}

// TestCombine calls the combiner as a runner may, and needs none.
func TestCombine(t *testing.T) {
	o, j := newSample(t, t.TempDir(), 1)
	ctx, name := t.Context(), recipientName(0)
	compressor := &compressFn{Dir: o.dir, Checked: true, Seed: make([]byte, 32)}
	must(t, compressor.Setup(ctx))
	partialOf := func(first, end int) []byte {
		_, partial, err := compressor.ProcessElement(ctx, "", shard{name, first, end})
		must(t, err)
		return partial
	}
	f := newMergeFn(t, j)
	ends, err := f.MergeAccumulators(partialOf(4, 5), partialOf(0, 1))
	must(t, err)
	middle := partialOf(1, 4)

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
	// A folder with no sums is read as it stands, with a warning.
	must(t, os.Remove(j.path(sumsFile)))
	checking := o
	checking.step = "check"
	rewriteBoard("\n", "\r\n\r\n")
	var out strings.Builder
	if must(t, run(ctx, checking, &out)); !strings.Contains(out.String(), "warning: there is no") {
		t.Errorf("the check printed %q", &out)
	}
	rewriteBoard("message", "MESSAGE")
	wantError(t, run(ctx, checking, io.Discard), "differ from a single process's")

	sameDir, sameSecrets := o, o
	sameDir.secrets, sameSecrets.dir = t.TempDir(), t.TempDir()
	for _, again := range []options{sameDir, sameSecrets} {
		if err := run(ctx, again, io.Discard); !errors.Is(err, os.ErrExist) {
			t.Errorf("a second sample over the first gave %v", err)
		}
	}
}

func TestDamageAndSwapsAreRefused(t *testing.T) {
	o, j := newSample(t, t.TempDir(), 2)
	name := recipientName(0)
	read := func(file string) []byte {
		data, err := os.ReadFile(j.path(file))
		must(t, err)
		return data
	}
	compressWith := func(file string, data []byte) error {
		sound := read(file)
		must(t, os.WriteFile(j.path(file), data, 0o600))
		defer func() { must(t, os.WriteFile(j.path(file), sound, 0o600)) }()
		f := &compressFn{Dir: o.dir, Checked: true, Seed: make([]byte, 32)}
		defer func() { must(t, f.Teardown()) }()
		err := f.Setup(t.Context())
		if err == nil {
			_, _, err = f.ProcessElement(t.Context(), "", shard{name, 0, 2})
		}
		return err
	}
	for file, data := range map[string][]byte{
		vectorFile(name, 0): read(vectorFile(name, 1)),
		vectorFile(name, 1): read(vectorFile(recipientName(1), 1)),
		keysFile(name):      read(keysFile(recipientName(1))),
		boardFile(0):        read(boardFile(1)),
		boardFile(1):        bytes.Replace(read(boardFile(1)), []byte("message"), []byte("massage"), 1),
	} {
		if err := compressWith(file, data); !errors.Is(err, errDamaged) || !strings.Contains(err.Error(), file) {
			t.Errorf("%s: got %v", file, err)
		}
	}
	sums := read(sumsFile)
	wantError(t, compressWith(sumsFile, nil), "does not list it")
	wantError(t, compressWith(sumsFile, sums[1:]), "line 1 is not as sha256sum")
	must(t, compressWith(sumsFile, bytes.ReplaceAll(bytes.ReplaceAll(sums, []byte("  "), []byte(" *./")), []byte("\n"), []byte("\r\n"))))

	must(t, os.Remove(j.path(keysFile(name))))
	if names, err := j.recipients(t.Context()); err != nil || len(names) != 2 {
		t.Errorf("with one's keys lost, the recipients are %q, %v", names, err)
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	help := new(options).defineFlags(flag.NewFlagSet("", flag.ContinueOnError))
	for line := range strings.SplitSeq(strings.ReplaceAll(help, "    \t", "        "), "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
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
