package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/vectortext"
)

var encryptCommand = command{
	name:    "encrypt",
	summary: "encrypt a vector of index,value lines",
	usage:   "--key public.key --length N --out FILE VECTOR.csv",
	about: `Encrypts a vector of N entries. VECTOR.csv has index,value lines, counted from 0,
in any order and with an optional header. Entries without a line are zero.`,
	example: "winnow encrypt --key keys/public.key --length 65536 --out vector.enc data.csv",
	operand: "VECTOR.csv",
	define: func(f *flagSet) action {
		var c encryptOptions
		f.path(&c.key, "--key FILE", "the public key")
		lengthFlag(f, &c.length)
		f.path(&c.out, "--out FILE", "where to write the encrypted vector")
		threadsFlag(f, &c.threads)
		f.require("key", "length", "out")
		return c.run
	},
}

// defaultElGamalValue is the default of compress.Params.MaxValue without a field.
const defaultElGamalValue = 1 << 16

type encryptOptions struct {
	key, out        string
	length, threads int
}

func lengthFlag(f *flagSet, length *int) {
	numberFlag(f, length, "--length N", "the number of entries in the vector", 1, compress.MaxLength)
}

func threadsFlag(f *flagSet, threads *int) {
	numberFlag(f, threads, "--threads K", "the most threads to use (default 0: one for each core)", 0, 1<<16)
}

func (c *encryptOptions) run(ctx context.Context, e *env, operands []string) error {
	if err := checkStdin(c.key, operands[0]); err != nil {
		return err
	}
	out, err := e.create(c.out, c.key, operands[0])
	if err != nil {
		return err
	}
	key, err := withInput(e, c.key, anyscheme.ReadPublic)
	if err != nil {
		return err
	}
	if anyscheme.NameOf(key.HE()) == anyscheme.SEAL {
		return inInput(c.key, anyscheme.ErrSEALEncrypts)
	}
	vector, err := withInput(e, operands[0], func(text io.Reader) (vectortext.Vector, error) {
		return vectortext.ReadVector(text, c.length, key.MaxValue())
	})
	if err != nil {
		return err
	}
	job := anyscheme.Encryption{Length: c.length, Entries: vector.Entries, Threads: c.threads, Progress: e.bar.start("encrypting")}
	if err := key.Encrypt(ctx, out, job); err != nil {
		return err
	}
	if err := out.commit(ctx); err != nil {
		return err
	}
	for _, note := range vector.Notes {
		e.summarize("note: %s", note)
	}
	if len(vector.Titles) > 0 {
		e.summarize("skipped as a title or header: line %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(vector.Titles), "[]"), " ", ", line "))
	}
	e.summarize("encrypted %s, %d non-zero, into %s", count(c.length, "entry", "entries"), len(vector.Entries), formatBytes(out.size))
	if len(vector.Entries) == 0 {
		e.summarize("warning: the file has no non-zero entry, so the vector is all zeros")
	}
	large := func(entry vectortext.Entry) bool { return entry.Value > defaultElGamalValue }
	if key.HE().Info().Field == nil && slices.ContainsFunc(vector.Entries, large) {
		e.summarize("warning: a value is above %d, so compress will need --max-value", defaultElGamalValue)
	}
	return nil
}
