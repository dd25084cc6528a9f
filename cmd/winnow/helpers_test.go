package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const testSeed = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"

// A shell runs command lines in a folder of its own.
type shell struct{ *testing.T }

type outcome struct {
	code           int
	stdout, stderr string
}

func newShell(t *testing.T) shell {
	t.Chdir(t.TempDir())
	return shell{t}
}

// pipe runs a command line, whose standard input cannot seek.
func (s shell) pipe(stdin, format string, args ...any) outcome {
	var stdout, stderr strings.Builder
	code := run(strings.Fields(fmt.Sprintf(format, args...)), bytes.NewBufferString(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// ok runs a command line that must succeed.
func (s shell) ok(format string, args ...any) outcome {
	s.Helper()
	got := s.pipe("", format, args...)
	if got.code != 0 {
		s.Fatalf("winnow %s: exit %d: %s", fmt.Sprintf(format, args...), got.code, got.stderr)
	}
	return got
}

// refuses runs a command line that must fail, print no result and change no file.
func (s shell) refuses(code int, message, line string) {
	s.Helper()
	before := s.snapshot()
	got := s.pipe("", "%s", line)
	if got.code != code || got.stdout != "" || !strings.Contains(got.stderr, message) {
		s.Errorf("winnow %s: got %+v, want exit %d and %q", line, got, code, message)
	}
	if !maps.Equal(before, s.snapshot()) {
		s.Errorf("winnow %s changed a file", line)
	}
}

func (s shell) snapshot() map[string]string {
	contents := map[string]string{}
	s.check(filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			contents[path] = s.read(path)
		}
		return err
	}))
	return contents
}

func (s shell) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s shell) read(path string) string {
	s.Helper()
	data, err := os.ReadFile(path)
	s.check(err)
	return string(data)
}

func (s shell) write(path, contents string) {
	s.Helper()
	s.check(os.WriteFile(path, []byte(contents), 0o600))
}

// prepare makes k/secret.key, k/public.key, v.csv and v.enc.
func (s shell) prepare(scheme string, length int, vector string) {
	s.Helper()
	s.write("v.csv", vector)
	s.ok("keygen --scheme %s --out k", scheme)
	s.ok("encrypt --key k/public.key --length %d --out v.enc v.csv", length)
}

// expect checks what a digest decompresses to.
func (s shell) expect(want, digestAndFlags string) {
	s.Helper()
	if got := s.ok("decompress --key k/secret.key %s", digestAndFlags).stdout; got != want {
		s.Errorf("%s: got %q, want %q", digestAndFlags, got, want)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
}
