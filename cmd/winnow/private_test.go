package main

import (
	"strings"
	"testing"
)

func TestPrivateDigests(t *testing.T) {
	if testing.Short() {
		t.Skip("large keys")
	}
	s := newShell(t)
	s.write("v.csv", "1,5\n")
	s.write("p.txt", "secret\nyours\nsecret\n")
	const compress = "compress --key %s/public.key --max-nonzero 1 --payloads p.txt --private --out d %[1]s.enc"
	for dir, flag := range map[string]string{"plain": "", "roomy": "--private"} {
		s.ok("keygen --scheme bfv --out %s %s", dir, flag)
		s.ok("encrypt --key %s/public.key --length 3 --out %[1]s.enc v.csv", dir)
	}
	if got := s.pipe("", compress, "plain"); got.code == 0 || !strings.Contains(got.stderr, "keygen --private") {
		t.Errorf("under ordinary keys: %+v", got)
	}
	if got := s.ok(compress, "roomy"); !strings.Contains(got.stderr, "warning: the digest shows that length") {
		t.Errorf("no word of the longest payload: %+v", got)
	}
	for _, flag := range []string{"", "--private"} {
		if got := s.ok("decompress --key roomy/secret.key %s d", flag).stdout; got != "1,5,yours\n" {
			t.Errorf("got %q", got)
		}
	}
	if got := s.ok("plan --scheme bfv --length 65536 --max-nonzero 50 --private").stdout; !strings.Contains(got, "distance at most 2^-40") {
		t.Errorf("the plan is %q", got)
	}
}
