package main

import (
	"strings"
	"testing"
)

func TestDecompressShowsAndChecksThePlan(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 40, "7,1\n")
	for _, asked := range []string{"--selector", "--max-value 9"} {
		s.ok("compress --key k/public.key --max-nonzero 3 --code stacked %s --out d%s v.enc", asked, asked[2:3])
		flags := "--length 40 --max-nonzero 3 --code stacked --failure-bits 40 " + asked
		shown := s.ok("decompress --key k/secret.key --show-plan d%s", asked[2:3])
		if shown.stdout != "7,1\n" || shown.stderr != "planned for "+flags+"\n" {
			t.Errorf("got %+v", shown)
		}
		for flag := range strings.SplitSeq(flags[2:], " --") {
			s.expect("7,1\n", "--"+flag+" d"+asked[2:3])
		}
	}
	s.expect("7,1\n", "--code auto dm")
	for flags, message := range map[string]string{
		"--length 50":       "--length is 40, and 50 was expected",
		"--max-nonzero 4":   "--max-nonzero is 3, and 4 was expected",
		"--code guaranteed": "--code is stacked, and guaranteed was expected",
		"--failure-bits 60": "--failure-bits is 40, and 60 was expected",
		"--selector":        "--selector is false, and true was expected",
		"--max-value 1":     "--max-value is 9, and 1 was expected",
		"--payload-bytes 5": "payloads are not supported",
	} {
		s.refuses(1, message, "decompress --key k/secret.key dm "+flags)
	}
}
