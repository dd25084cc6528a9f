package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
)

const sealKeygen = "keygen --scheme seal --parameters secure/parameters --secret-key secure/secret --out "

// newSEALShell has the files that SEAL saved, and keys for the secure ones in k.
func newSEALShell(t *testing.T) shell {
	folder := t.TempDir()
	s := shell{t}
	s.check(os.CopyFS(folder, os.DirFS("../../he/seal/testdata")))
	t.Chdir(folder)
	s.ok(sealKeygen + "k")
	return s
}

// sealEntries returns what SEAL decrypts from copies of its ciphertext, below length.
func (s shell) sealEntries(length int, payload func(index int) string) (lines string) {
	for first := 0; first < length; first += 4096 {
		for line := range strings.FieldsSeq(s.read("secure/entries.csv")) {
			slot, value, _ := strings.Cut(line, ",")
			index, err := strconv.Atoi(slot)
			if s.check(err); first+index < length {
				lines += fmt.Sprintf("%d,%s%s\n", first+index, value, payload(first+index))
			}
		}
	}
	return lines
}

func TestSEALFiles(t *testing.T) {
	s, none := newSEALShell(t), func(int) string { return "" }
	const compress = "compress --key k/public.key --max-nonzero 18 "
	s.write("two", strings.Repeat(s.read("secure/vector"), 2))
	s.ok(compress + "--out d two secure/vector")
	s.expect(s.sealEntries(3*4096, none), "--length 12288 d")

	if got := s.pipe(s.read("two"), compress+"--length 4098 --code stacked --out d -"); got.code != 0 {
		t.Fatal(got)
	}
	s.expect(s.sealEntries(4098, none), "d")

	var payloads strings.Builder
	for index := range 8192 {
		fmt.Fprintf(&payloads, "p%d\n", index)
	}
	s.write("payloads", payloads.String())
	for i := range 2 {
		s.ok(compress+"--payloads payloads --noise-budget 46 --seed %s --shard %d/2 --out part%[2]d two", testSeed, i)
	}
	s.ok("merge --out d part1 part0")
	s.expect(s.sealEntries(8192, func(index int) string { return fmt.Sprint(",p", index) }), "d")

	const plan = "plan --length 8192 --max-nonzero 18 --payloads payloads --noise-budget 46 --json "
	byKey := s.ok(plan + "--scheme seal --key k/public.key").stdout
	if !strings.Contains(byKey, fmt.Sprintf(`"digest_bytes":%d,`, len(s.read("d")))) || !strings.Contains(byKey, `"scheme":"seal"`) ||
		!strings.Contains(byKey, `"max_level":1`) || byKey != s.ok(plan+"--scheme seal --parameters secure/parameters").stdout {
		t.Errorf("the plan is %s", byKey)
	}
}

func TestSEALRefusals(t *testing.T) {
	s := newSEALShell(t)
	const compress, keygen = "compress --key k/public.key --max-nonzero 6 --out d ", "keygen --scheme seal --out new "
	vector := s.read("secure/vector")
	s.write("cut", vector+vector[:1000])
	s.write("padded", vector+"\n")
	s.write("empty", "")
	s.write("both", s.read("secure/parameters")+s.read("secure/secret"))
	for line, message := range map[string]string{
		keygen + "--parameters secure/parameters":           "needs --parameters and --secret-key",
		keygen + "--secret-key secure/secret":               "needs --parameters",
		keygen + "--parameters - --secret-key -":            "only one file",
		sealKeygen + "new --log-n 13":                       "--parameters fixes",
		"keygen --scheme bfv --out new --parameters x":      "are for --scheme seal",
		compress + "--length 4097 secure/vector":            "from 1 to 4096 entries",
		compress + "--length 9 secure/vector secure/vector": "from 4097 to 8192 entries",
		compress + "--noise-budget 9 secure/vector":         "--noise-budget is 9",
		compress + "secure/vector padded --out padded":      "would replace the input",
	} {
		s.refuses(exitUsage, message, line)
	}
	for line, message := range map[string]string{
		keygen + "--parameters refused/ckks-parameters --secret-key secure/secret": "ckks-parameters: SEAL parameters: invalid parameters: they are for CKKS",
		keygen + "--parameters bfv/parameters --secret-key bfv/secret":             "below 2^12\n",
		keygen + "--parameters secure/parameters --secret-key bfv/secret":          "bfv/secret: SEAL secret key: mismatched",
		keygen + "--parameters both --secret-key secure/secret":                    "more bytes follow",
		compress + "secure/vector bfv/vector":                                      "ciphertext 1: bfv/vector: SEAL ciphertext: mismatched",
		compress + "refused/ckks":                                                  "CKKS",
		compress + "secure/secret":                                                 "it is a key",
		compress + "cut":                                                           fmt.Sprintf("cut: at byte %d: corrupt data: truncated", len(vector)),
		compress + "padded":                                                        "not saved by SEAL",
		compress + "secure/vector empty":                                           "empty: corrupt data: truncated: it is empty",
		compress + "missing":                                                       "missing: ",
		"encrypt --key k/public.key --length 4 --out e secure/entries.csv":         "encrypt with SEAL",
	} {
		s.refuses(exitData, message, line)
	}
}

func TestLengthMustBeThatOfTheEncryptedFile(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 4, "1,2\n")
	s.ok("compress --key k/public.key --max-nonzero 1 --length 4 --out d v.enc")
	s.refuses(exitData, "it has 4 entries, and --length is 3", "compress --key k/public.key --max-nonzero 1 --length 3 --out d v.enc")
}
