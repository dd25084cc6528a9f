package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/internal/cli/anyscheme"
)

var planCommand = command{
	name:    "plan",
	summary: "show the code, failure bound, digest size and time of compress",
	usage:   "--scheme NAME --length N --max-nonzero T [FLAGS]",
	about: `Shows what compress would do, with no key and no vector. --key can stand for
--scheme, and --payload-bytes for --payloads. So that the flags of compress can be
pasted, --out, --threads, --seed and --shard are accepted, and have no effect.`,
	example: "winnow plan --scheme bfv --length 65536 --max-nonzero 50 --payload-bytes 612",
	define: func(f *flagSet) action {
		var c planOptions
		schemeFlags(f, &c.scheme)
		f.boolean(&c.json, "--json", "print one JSON object")
		c.compressOptions = compressFlags(f)
		f.require("length", "max-nonzero")
		return func(_ context.Context, e *env, _ []string) error { return c.run(e) }
	},
}

type planOptions struct {
	*compressOptions
	scheme schemeOptions
	json   bool
}

// A planReport is what plan prints.
type planReport struct {
	Scheme       string        `json:"scheme"`
	Code         compress.Code `json:"code"`
	Method       string        `json:"method"`
	Cells        int           `json:"cells"`
	Rows         []int         `json:"rows"`
	FailureLog2  float64       `json:"failure_log2"`
	DigestBytes  int           `json:"digest_bytes"`
	Ciphertexts  int           `json:"ciphertexts"`
	PayloadBytes int           `json:"payload_bytes"`
	LongestLine  int           `json:"longest_line,omitempty"`
	DistanceLog2 float64       `json:"distance_log2,omitempty"`
	Seconds      float64       `json:"seconds"`
	*noiseReport
}

// A noiseReport is the part that only BFV has.
type noiseReport struct {
	NoiseBudget int `json:"noise_budget"`
	Level       int `json:"level"`
	MinLevel    int `json:"min_level"`
	MaxLevel    int `json:"max_level"`
}

func (c *planOptions) run(e *env) error {
	if err := checkStdin(c.key, c.payloads, c.scheme.parameters); err != nil {
		return err
	}
	c.scheme.Private = c.params.Private
	scheme, err := c.openScheme(e)
	if err != nil {
		return err
	}
	if _, err := c.openPayloads(e, scheme); err != nil {
		return err
	}
	plan, err := c.newPlan(scheme)
	if err != nil {
		return err
	}
	duration, err := plan.Duration(scheme)
	if err != nil {
		return err
	}
	report := planReport{
		Scheme: anyscheme.NameOf(scheme), Code: plan.Code(), Method: plan.Method(), Cells: plan.Cells(), Rows: append([]int{}, plan.Rows()...),
		FailureLog2: failureLog2(plan), DigestBytes: plan.DigestBytes(), Ciphertexts: plan.Ciphertexts(), PayloadBytes: c.params.PayloadBytes,
		LongestLine: c.longestLine, Seconds: duration.Seconds(), DistanceLog2: max(plan.DistanceLog2(), -1024),
	}
	// Under bfv the encoding is one that package rns reads too.
	if lattice, err := rns.UnmarshalScheme(scheme.Info().Encoding, rns.Options{}); err == nil {
		needs, err := lattice.Needs(plan)
		if err != nil {
			return err
		}
		report.noiseReport = &noiseReport{plan.NoiseBudget(), needs.Level, needs.MinLevel, len(lattice.Parameters().Primes) - 1}
	}
	if c.json {
		return json.NewEncoder(e.results()).Encode(report)
	}
	_, err = io.WriteString(e.results(), report.text(formatBound(plan)))
	return err
}

func (c *planOptions) openScheme(e *env) (he.Scheme, error) {
	if c.key == "" {
		if c.scheme.Name == "" {
			return nil, usagef("--scheme is required, or --key in its place")
		}
		scheme, err := c.scheme.open(e)
		if err != nil {
			return nil, err
		}
		return scheme.HE(), nil
	}
	if c.scheme.LogN != 0 || c.scheme.PlaintextModulus != 0 {
		return nil, usagef("--key fixes --log-n and --plaintext-modulus, so leave those out")
	}
	if c.scheme.parameters != "" {
		return nil, usagef("--key holds the parameters, so leave --parameters out")
	}
	key, err := withInput(e, c.key, anyscheme.ReadPublic)
	if err != nil {
		return nil, err
	}
	if name := anyscheme.NameOf(key.HE()); c.scheme.Name != "" && c.scheme.Name != name {
		return nil, usagef("--scheme is %s, but --key is for %s", c.scheme.Name, name)
	}
	return key.HE(), nil
}

// failureLog2 is a plan's bound, but finite, as JSON has no infinity.
func failureLog2(plan *compress.Plan) float64 { return max(plan.FailureLog2(), -1024) }

// formatBound rounds upward, so that what it shows is still a bound.
func formatBound(plan *compress.Plan) string {
	return fmt.Sprintf("2^%.1f", math.Ceil(10*failureLog2(plan))/10)
}

func (r planReport) text(bound string) string {
	var out strings.Builder
	line := func(name, format string, args ...any) {
		fmt.Fprintf(&out, "%-13s %s\n", name, fmt.Sprintf(format, args...))
	}
	line("scheme", "%s, %s", r.Scheme, count(r.Ciphertexts, "ciphertext", "ciphertexts"))
	line("code", "%s", r.Code)
	line("method", "%s", r.Method)
	line("cells", "%d", r.Cells)
	if len(r.Rows) > 0 {
		line("rows", "%s", strings.Trim(fmt.Sprint(r.Rows), "[]"))
	}
	if r.PayloadBytes > 0 {
		line("payloads", "%s", payloadRoom(r.PayloadBytes, r.LongestLine))
	}
	line("failure", "probability at most %s", bound)
	if r.DistanceLog2 < 0 {
		line("privacy", "statistical distance at most 2^%.0f", math.Ceil(r.DistanceLog2))
	}
	if r.noiseReport != nil {
		line("noise budget", "%d bits", r.NoiseBudget)
		line("level", "%d (at least %d for any method; fresh ciphertexts have %d)", r.Level, r.MinLevel, r.MaxLevel)
	}
	line("digest", "%d bytes", r.DigestBytes)
	line("time", "about %v on one core", roughly(r.Seconds))
	return out.String()
}

func payloadRoom(bytes, longestLine int) string {
	room := "up to " + count(bytes, "byte", "bytes")
	if longestLine > 0 {
		room += fmt.Sprintf(", the length of line %d", longestLine)
	}
	return room
}

// roughly keeps two digits.
func roughly(seconds float64) time.Duration {
	d := time.Duration(seconds * float64(time.Second))
	return d.Round(time.Duration(math.Pow10(len(fmt.Sprint(int64(d))) - 2)))
}
