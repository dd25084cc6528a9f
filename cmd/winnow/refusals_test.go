package main

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestHelp(t *testing.T) {
	s := newShell(t)
	overview := s.ok("--help").stdout
	all := overview
	for _, c := range commands {
		help := s.ok("help %s", c.name).stdout
		if !strings.Contains(overview, c.name) || !strings.Contains(help, "Example:") || help != s.ok("%s -h", c.name).stdout {
			t.Errorf("the help of %s is %q", c.name, help)
		}
		all += help
	}
	for line := range strings.SplitSeq(all, "\n") {
		if len(line) > 80 {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestOverviewExampleRuns(t *testing.T) {
	skipIfShort(t)
	s := newShell(t)
	s.write("data.csv", "3,7\n")
	var last outcome
	for line := range strings.Lines(s.ok("help").stdout) {
		if args, ok := strings.CutPrefix(line, "  winnow "); ok {
			last = s.ok("%s", args)
		}
	}
	if last.stdout != "3,7\n" {
		t.Errorf("the example gave %+v", last)
	}
	s.write("messages.txt", strings.Repeat("hi\n", 65536))
	examples := strings.Split(strings.ReplaceAll(compressCommand.example, "\\\n", ""), "\n")
	s.ok("%s", strings.TrimPrefix(examples[1], "winnow "))
	if got := s.ok("%s", strings.TrimPrefix(decompressCommand.example, "winnow ")); got.stdout != "3,7,hi\n" {
		t.Errorf("the example with payloads gave %+v", got)
	}
}

func TestBadUsage(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	s.ok("plan --scheme ed25519 --length 9 --max-nonzero 2000000") // the length caps it
	const compress, plan = "compress --key k/public.key --max-nonzero 2 --out d ", "plan --length 9 --max-nonzero 2 "
	for line, message := range map[string]string{
		"":                                     "Commands:",
		"squeeze":                              `no command "squeeze"`,
		"keygen --out new":                     "--scheme is required",
		"keygen --scheme rsa --out new":        "want one of bfv, ed25519",
		"keygen --scheme p256 --out new extra": `unexpected argument "extra"`,
		"keygen --scheme p256 --out -":         "must be a folder",
		"keygen --scheme p256 --out new --log-n 13":                                        "has no ring degree",
		"keygen --scheme bfv --out new --plaintext-modulus 65536":                          "not a prime",
		"keygen --scheme bfv --out new --log-n 12 --plaintext-modulus 1152921504606584833": "leaves no noise budget",
		"encrypt --key k/public.key --length 0 --out e v.csv":                              "--length: want a whole number from 1",
		"encrypt --key k/public.key --length 4 --out v.csv v.csv":                          "would replace the input",
		"encrypt --key - --length 4 --out e -":                                             "only one file can be -",
		"decompress --key":                                                                 "needs an argument: --key",
		"decompress --key --json d":                                                        "want a path",
		"merge --out d":                                                                    "DIGEST is missing",
		"matrix --universe 99 --list 9 --construction steiner":                             "steiner",
		compress + "v.enc v.enc":                                                           "there must be one ENCRYPTED",
		compress + "v.enc --fast":                                                          "there is no flag --fast",
		compress + "v.enc --seed 00":                                                       "64 hex digits",
		compress + "v.enc --shard 2/2":                                                     "from 0 to K-1",
		compress + "v.enc --shard 0/2":                                                     "needs a --seed",
		compress + "v.enc --code syndrome":                                                 "syndrome",
		compress + "v.enc --max-value 4294967297":                                          "--max-value is 4294967297",
		compress + "v.enc --payloads v.csv":                                                "not supported under ElGamal",
		compress + "v.enc --payload-bytes 4":                                               "needs --payloads",
		compress + "v.enc --out k/public.key":                                              "would replace the input",
		compress + "v.enc --max-nonzero 0":                                                 "from 1 to 1048576\n",
		compress + "v.enc --encoding latin1":                                               "--encoding needs --payloads",
		compress + "v.enc --encoding dos":                                                  "want a code page",
		"decompress --key k/secret.key --json --spreadsheet d":                             "is for CSV",
		plan + "--scheme bfv --length 1000000 --max-nonzero 100000 --payload-bytes 60000":  "; lower --max-nonzero or --payload-bytes",
		plan:                                     "--scheme is required",
		plan + "--scheme bfv --key k/public.key": "--key is for ed25519",
		plan + "--log-n 14 --key k/public.key":   "--key fixes",
	} {
		s.refuses(exitUsage, message, line)
	}
}

func TestBadData(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 40, "1,1\n2,2\n3,70000\n")
	s.ok("keygen --scheme ed25519 --out other")
	const compress, decompress = "compress --key k/public.key --max-nonzero 3 ", "decompress --key k/secret.key "
	s.ok(compress + "--out digest --max-value 70000 v.enc")
	s.ok(compress + "--out narrow v.enc")
	s.ok(compress + "--out small --max-value 70000 --max-nonzero 1 v.enc")
	s.write("saved.seal", "\x5e\xa1\x10\x04\x01")
	for _, name := range []string{"v.enc", "digest"} {
		data := []byte(s.read(name))
		s.write(name+".cut", string(data[:len(data)-1]))
		data[len(data)/2] ^= 4
		s.write(name+".bent", string(data))
	}
	for line, message := range map[string]string{
		"keygen --scheme bfv --out k":                              "never overwritten",
		"encrypt --key k/public.key --length 3 --out v.enc v.csv":  "v.csv: line 3: the index 3 is outside 0 to 2",
		"encrypt --key k/secret.key --length 40 --out v.enc v.csv": "this is a secret key, where a public key is needed",
		"merge --out other/public.key digest":                      "it is a public key",
		"merge --out saved.seal digest":                            "SEAL saved it",
		"merge --out other/secret.key digest":                      "never overwritten",
		"decompress --key other/secret.key digest":                 "wrong key",
		compress + "--out digest v.enc --key other/public.key":     "v.enc: wrong key",
		compress + "--out digest v.enc.cut":                        "truncated",
		compress + "--out digest v.enc.bent":                       "altered",
		compress + "--out digest v.csv":                            "this is no vector of ciphertexts",
		compress + "--out digest absent":                           "absent: ",
		compress + "--out absent/digest v.enc":                     "absent",
		compress + "--out k v.enc":                                 "k: ",
		decompress + "digest.cut":                                  "truncated",
		decompress + "digest.bent":                                 "altered",
		decompress + "-":                                           "standard input: corrupt data",
		decompress + "v.enc":                                       "where a digest is needed",
		decompress + "narrow":                                      "larger --max-value",
		decompress + "small":                                       "larger --max-nonzero",
	} {
		s.refuses(exitData, message, line)
	}
}

func TestFilesOnDisk(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither modes nor plain symbolic links")
	}
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	s.write("target", "old")
	s.check(os.Symlink("target", "link"))
	s.ok("compress --key k/public.key --max-nonzero 1 --out link v.enc")
	s.expect("1,1\n", "target")
	for _, path := range []string{"k/secret.key", "target"} {
		if info, err := os.Stat(path); err != nil || info.Mode() != 0o600 {
			t.Errorf("%s: got %v, %v", path, info.Mode(), err)
		}
	}
	if got := s.snapshot(); len(got) != 6 {
		t.Errorf("there are %d files, want 6", len(got))
	}
}

// Another process may make a key between keygen's check and its last step.
func TestKeysThatAppearLateAreKept(t *testing.T) {
	for _, late := range []string{"secret.key", "public.key"} {
		s, e := newShell(t), &env{bar: new(progressBar)}
		secret, err := e.stageKey("secret.key", secretMode, []byte("ours"))
		s.check(err)
		public, err := e.stageKey("public.key", plainMode, []byte("ours"))
		s.check(err)
		s.write(late, "theirs")
		err = claimPair(t.Context(), secret, public)
		if e.close(); !errors.Is(err, errKeyExists) || !maps.Equal(s.snapshot(), map[string]string{late: "theirs"}) {
			t.Errorf("got %v and the files %v", err, s.snapshot())
		}
	}
}

// interruptingReader interrupts the command when it is read, and then either
// goes on or hangs.
type interruptingReader struct {
	io.Reader
	interrupt func()
}

func (r interruptingReader) Read(p []byte) (int, error) {
	r.interrupt()
	return r.Reader.Read(p)
}

func TestInterrupt(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	s.write("digest", "old")
	stalled, writer := io.Pipe()
	defer func() { s.check(writer.Close()) }()
	for _, stdin := range []io.Reader{strings.NewReader(s.read("v.enc")), stalled} {
		before := s.snapshot()
		ctx, cancel := context.WithCancel(t.Context())
		var stderr strings.Builder
		args := strings.Fields("compress --key k/public.key --max-nonzero 1 --out digest -")
		code := runContext(ctx, args, interruptingReader{stdin, cancel}, io.Discard, &stderr)
		if code != exitInterrupted || !strings.Contains(stderr.String(), "interrupted") || !maps.Equal(before, s.snapshot()) {
			t.Errorf("exit %d, %q, and %d files for %d", code, stderr.String(), len(s.snapshot()), len(before))
		}
	}
}

func TestFailedWriteIsAnError(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	s.ok("compress --key k/public.key --max-nonzero 1 --out digest v.enc")
	reader, closed := io.Pipe()
	s.check(reader.Close())
	for _, line := range []string{
		"encrypt --key k/public.key --length 4 --out - v.csv",
		"compress --key k/public.key --max-nonzero 1 --out - v.enc",
		"decompress --key k/secret.key digest",
		"plan --scheme p256 --length 4 --max-nonzero 1",
		"matrix --universe 4000000000 --list 2",
	} {
		var stderr strings.Builder
		if code := run(strings.Fields(line), nil, closed, &stderr); code != exitData || !strings.Contains(stderr.String(), "standard output: ") {
			t.Errorf("%s: exit %d: %s", line, code, stderr.String())
		}
	}
}

func FuzzFlags(f *testing.F) {
	f.Add("in --shard 1/3 --seed " + testSeed + " --selector=false -- -x")
	f.Add("--max-nonzero=5 --code Stacked --shard -1/0")
	f.Fuzz(func(t *testing.T, line string) {
		flags := newFlagSet()
		c := compressFlags(flags)
		if _, err := flags.parse(strings.Split(line, " ")); err != nil {
			return
		}
		if r := c.shard.of(1 << 30); r.First < 0 || r.First > r.End || r.End > 1<<30 || c.threads < 0 {
			t.Errorf("got %+v", c)
		}
	})
}
