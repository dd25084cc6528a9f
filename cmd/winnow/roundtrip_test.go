package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
)

func Example() {
	run([]string{"matrix", "--universe", "3", "--list", "1"}, os.Stdin, os.Stdout, os.Stdout)
	// Output:
	// 0
	// 0
	// 0
	// 1 cell, by construction ones
}

func TestEverySchemeAndCode(t *testing.T) {
	for _, scheme := range anyscheme.Names() {
		length, codes := 12, []string{"auto"}
		switch {
		case scheme == anyscheme.BFV:
			if length = 8200; !testing.Short() {
				codes = []string{"syndrome", "stacked", "guaranteed"}
			}
		case scheme == anyscheme.SEAL: // whose keys and ciphertexts only SEAL makes
			continue
		case scheme == "ed25519":
			codes = []string{"stacked", "guaranteed"}
		case testing.Short():
			continue
		}
		t.Run(scheme, func(t *testing.T) {
			s, vector := newShell(t), fmt.Sprintf("0,1\n%d,900\n", length-1)
			s.prepare(scheme, length, vector)
			for _, code := range codes {
				flags := "--max-nonzero 2 --max-value 900 --code " + code
				summary := s.ok("compress v.enc --key k/public.key --out digest %s", flags).stderr
				if !regexp.MustCompile(`compressed in \d+\.\d{3} s`).MatchString(summary) || strings.Contains(summary, "\r") {
					t.Errorf("the summary is %q", summary)
				}
				s.expect(vector, "digest")
				if plan := s.plan("--scheme %s --length %d %s", scheme, length, flags); plan.DigestBytes != len(s.read("digest")) {
					t.Errorf("%s: the plan says %d bytes, and the digest has %d", code, plan.DigestBytes, len(s.read("digest")))
				}
			}
		})
	}
}

type planJSON struct {
	Code        string  `json:"code"`
	Cells       int     `json:"cells"`
	Rows        []int   `json:"rows"`
	FailureLog2 float64 `json:"failure_log2"`
	DigestBytes int     `json:"digest_bytes"`
	NoiseBudget int     `json:"noise_budget"`
}

func (s shell) plan(format string, args ...any) (plan planJSON) {
	s.Helper()
	s.check(json.Unmarshal([]byte(s.ok("plan --json "+format, args...).stdout), &plan))
	return plan
}

func TestPlan(t *testing.T) {
	s := newShell(t)
	const flags = "--scheme bfv --length 65536 --max-nonzero 20 --failure-bits 60"
	stacked, sum := s.plan(flags+" --code stacked"), 0
	for _, width := range stacked.Rows {
		sum += width
	}
	if stacked.Code != "stacked" || stacked.Cells != sum || stacked.FailureLog2 > -60 || stacked.NoiseBudget == 0 {
		t.Errorf("got %+v", stacked)
	}
	values, selector := s.plan(flags+" --code syndrome"), s.plan(flags+" --code syndrome --selector")
	if values.Rows == nil || len(values.Rows) > 0 || selector.Cells >= values.Cells {
		t.Errorf("got %+v for values and %+v for a selector", values, selector)
	}
	text := s.ok("plan " + flags + " --code stacked").stdout
	for _, want := range []string{"method", "rows", "noise budget", "level", fmt.Sprint(stacked.DigestBytes, " bytes")} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestPipes(t *testing.T) {
	skipIfShort(t)
	s := newShell(t)
	s.ok("keygen --scheme ed25519 --out k")
	stream := "\ufeffindex;value\r\n2100;7,0\r\n1;4294967296\r\n"
	for _, line := range []string{
		"encrypt --key k/public.key --length 2101 --out - -",
		"compress - --key=k/public.key --max-nonzero=2 --max-value=4294967296 --threads=1 --out=-",
		"merge --out - -",
		"decompress --json --key k/secret.key -- -",
	} {
		got := s.pipe(stream, "%s", line)
		if stream = got.stdout; got.code != 0 {
			t.Fatalf("%s: %s", line, got.stderr)
		}
	}
	if want := "{\"index\":1,\"value\":4294967296}\n{\"index\":2100,\"value\":7}\n"; stream != want {
		t.Errorf("got %q", stream)
	}
}

func TestAllZeroVector(t *testing.T) {
	s := newShell(t)
	s.prepare("ed25519", 1, "")
	s.ok("compress --key k/public.key --max-nonzero 5 --out digest v.enc")
	s.expect("", "digest")
}

func TestPayloadsInShards(t *testing.T) {
	skipIfShort(t)
	const length = 8200
	s := newShell(t)
	indices, special := []int{0, 5, 8191, 8192, 8199}, []string{"", ` "a", b`, "caf\xe9\x00", "\x1b[2J\u202e\\é", "the longest one"}
	payloads, vector := slices.Repeat([]string{"other"}, length), ""
	for i, index := range indices {
		payloads[index], vector = special[i], vector+fmt.Sprint(index, ",1\n")
	}
	s.prepare("bfv", length, vector)
	s.write("p.txt", strings.Join(payloads, "\r\n"))
	const flags = "--key k/public.key --max-nonzero 5 --selector --seed " + testSeed
	s.ok("compress %s --payloads p.txt --shard 0/2 --out part0 v.enc", flags)
	if got := s.pipe(s.read("p.txt"), "compress %s --payloads - --shard 1/2 --out part1 v.enc", flags); got.code != 0 || !strings.Contains(got.stderr, "line 8192 of the payloads is not UTF-8") {
		t.Fatal(got.stderr)
	}
	s.ok("merge --out digest part1 part0")
	for _, size := range []string{"--payloads p.txt", "--payload-bytes 15"} {
		if got, want := s.plan("%s --length %d %s", flags, length, size).DigestBytes, len(s.read("digest")); got != want {
			t.Errorf("%s: the plan says %d bytes, and the digest has %d", size, got, want)
		}
	}

	records, err := csv.NewReader(strings.NewReader(s.ok("decompress --key k/secret.key digest").stdout)).ReadAll()
	s.check(err)
	lines := json.NewDecoder(strings.NewReader(s.ok("decompress --key k/secret.key digest --json").stdout))
	for i, index := range indices {
		if want := []string{strconv.Itoa(index), "1", special[i]}; !slices.Equal(records[i], want) {
			t.Errorf("got %q, want %q", records[i], want)
		}
		var got struct {
			Index   int
			Payload string
			Exact   []byte `json:"payload_base64"`
		}
		if s.check(lines.Decode(&got)); got.Exact != nil {
			got.Payload = string(got.Exact)
		}
		if got.Index != index || got.Payload != special[i] {
			t.Errorf("got %+v, want %q at %d", got, special[i], index)
		}
	}

	if got := s.pipe("", "plan --key k/public.key --length %d --max-nonzero 9 --payloads p.txt", length); !strings.Contains(got.stdout, "15 bytes, the length of line 8200") || !strings.Contains(got.stdout, "s on one core") {
		t.Errorf("the plan names neither the longest line nor a time: %+v", got)
	}
	s.refuses(exitData, "p.txt: line 8200: the payload has 15 bytes", "compress "+flags+" --payloads p.txt --payload-bytes 14 --out d v.enc")
	s.refuses(exitData, "v.csv: line 6 is missing", "compress "+flags+" --payloads v.csv --out d v.enc")
}

func TestPayloadsAreEscapedForTerminals(t *testing.T) {
	var out strings.Builder
	entry := compress.Entry{Index: 1, Value: 2, Payload: []byte("\x1b[2J\u009b\u202e,\n")}
	printCSV(&out, entry, true)
	printJSON(&out, entry)
	want := `1,2,"\x1b[2J\u009b\u202e,\n"` + "\n" + `{"index":1,"value":2,"payload":"\u001b[2J\u009b\u202e,\u000a"}` + "\n"
	if out.String() != want {
		t.Errorf("got %s", out.String())
	}
}

func TestShards(t *testing.T) {
	s := newShell(t)
	const vector, compress = "0,5\n2,6\n", "compress v.enc --key k/public.key --max-nonzero 2 --seed "
	s.prepare("ristretto255", 3, vector)
	for i := range 4 { // so that one shard is empty
		s.ok(compress+testSeed+" --shard %d/4 --out part%[1]d", i)
	}
	if got := s.ok("merge --out digest part3 part1").stderr; !strings.Contains(got, "incomplete") {
		t.Errorf("the summary is %q", got)
	}
	s.refuses(exitData, "incomplete", "decompress --key k/secret.key digest")
	s.refuses(exitData, "part1: given twice", "merge --out digest digest part1")
	s.ok(compress+"%s --shard 2/4 --out reseeded", strings.Repeat("f", 64))
	s.refuses(exitData, "this and digest were made with different seeds", "merge --out digest digest reseeded")
	s.ok(compress + testSeed + " --shard 2/4 --failure-bits 50 --out replanned")
	s.refuses(exitData, "different plans", "merge --out digest digest replanned")

	s.ok("merge --out digest part0 digest part2")
	s.expect(vector, "digest")
	if s.ok(compress + testSeed + " --out whole"); s.read("whole") != s.read("digest") {
		t.Error("the merged digest is not the unsharded one")
	}
}

// The printed matrix is checked by brute force: any three columns have a cell
// that only one of them touches.
func TestMatrix(t *testing.T) {
	s := newShell(t)
	for flags, weight := range map[string]int{"": 0, "--construction ols --weight 3": 3} {
		var columns []uint64
		for line := range strings.Lines(s.ok("matrix --universe 25 --list 3 %s", flags).stdout) {
			cells, column := strings.Split(strings.TrimSuffix(line, "\n"), " "), uint64(0)
			for _, text := range cells {
				cell, err := strconv.Atoi(text)
				s.check(err)
				column |= 1 << cell
			}
			if columns = append(columns, column); weight > 0 && len(cells) != weight || weight == 0 && column >= 1<<7 {
				t.Errorf("%q: a column is %q", flags, line)
			}
		}
		if len(columns) != 25 {
			t.Fatalf("%q: %d lines", flags, len(columns))
		}
		for i, a := range columns {
			for j, b := range columns[:i] {
				for _, c := range append(slices.Clip(columns[:j]), 0) {
					if (a^b^c)&^(a&b&c) == 0 {
						t.Errorf("%q: %b, %b and %b stop peeling", flags, a, b, c)
					}
				}
			}
		}
	}
}
