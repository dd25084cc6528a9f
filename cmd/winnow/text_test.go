package main

import (
	"io"
	"os"
	"strings"
	"testing"
)

func TestPayloadsAsTheyWereSaved(t *testing.T) {
	skipIfShort(t)
	s := newShell(t)
	s.prepare("bfv --log-n 12", 4, "0,1\n1,1\n2,1\n3,1\n")
	const compress = "compress --key k/public.key --max-nonzero 4 --payloads p.txt --out d v.enc"
	s.write("p.txt", "50%\rdone\ncaf\xe9 \x80\x80\x80\n=1+1\n\n")
	if got := s.ok(compress).stderr; !strings.Contains(got, "line 2 of the payloads is not UTF-8") || !strings.Contains(got, "--encoding windows-1252") {
		t.Errorf("the summary is %q", got)
	}
	s.expect("0,1,\"50%\rdone\"\n1,1,caf\xe9 \x80\x80\x80\n2,1,=1+1\n3,1,\n", "d")
	if got := s.ok(compress + " --encoding windows-1252").stderr; strings.Contains(got, "warning") {
		t.Errorf("the summary is %q", got)
	}
	s.expect("0,1,\"50%\rdone\"\n1,1,café €€€\n2,1,'=1+1\n3,1,\n", "--spreadsheet d")
	s.refuses(exitData, "p.txt: line 2: the payload has 15 bytes", compress+" --encoding windows-1252 --payload-bytes 8")
}

func TestWhatASpreadsheetWouldRun(t *testing.T) {
	for payload, want := range map[string]bool{
		"=1": true, "+1": true, "-1": true, "@A1": true, " =1": true, "\t1": true, "\x00=1": true, "＝1": true, "'a": true,
		"": false, "a=1": false, " a": false, "a\n=1": false,
	} {
		if needsTextMark.MatchString(payload) != want {
			t.Errorf("%q: want %v", payload, want)
		}
	}
}

func TestValueAboveOneUnderSelector(t *testing.T) {
	skipIfShort(t)
	s := newShell(t)
	s.prepare("bfv --log-n 12", 9000, "3,7\n4000,1234\n")
	for _, code := range []string{"auto", "syndrome", "stacked"} {
		s.ok("compress --key k/public.key --max-nonzero 5 --selector --code %s --out d v.enc", code)
		s.refuses(exitData, "without --selector", "decompress --key k/secret.key d")
	}
}

func TestGuessedEncodingIsNoted(t *testing.T) {
	s := newShell(t)
	s.ok("keygen --scheme ed25519 --out k")
	got := s.pipe("3;1\xa0234\n", "encrypt --key k/public.key --length 4 --out v.enc -")
	if !strings.Contains(got.stderr, "note: line 1 is not UTF-8, and was read as Windows-1252") {
		t.Errorf("got %+v", got)
	}
	s.ok("compress --key k/public.key --max-nonzero 1 --out d v.enc")
	s.expect("3,1234\n", "d")
}

func TestRedirectedInputIsKept(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 4, "1,1\n")
	for _, files := range []string{"--out v.csv -", "--out - v.csv"} {
		file, err := os.OpenFile("v.csv", os.O_RDWR, 0)
		s.check(err)
		code := run(strings.Fields("encrypt --key k/public.key --length 4 "+files), file, file, io.Discard)
		if s.check(file.Close()); code != exitUsage || s.read("v.csv") != "1,1\n" {
			t.Errorf("%s: exit %d, and the file is %q", files, code, s.read("v.csv"))
		}
	}
}
