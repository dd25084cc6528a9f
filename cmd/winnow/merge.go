package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/container"
)

var mergeCommand = command{
	name:    "merge",
	summary: "join the digests of shards",
	usage:   "--out FILE DIGEST...",
	about: `Joins partial digests that were made with the same key, flags and seed, in any
order and any tree. It needs no key. The result is complete once it covers every
shard.`,
	example: `seed=$(openssl rand -hex 32)
for i in 0 1; do
  winnow compress --key keys/public.key --max-nonzero 50 --seed $seed \
      --shard $i/2 --out part$i vector.enc
done
winnow merge --out digest part0 part1`,
	operand:  "DIGEST",
	repeated: true,
	define: func(f *flagSet) action {
		var path string
		f.path(&path, "--out FILE", "where to write the joined digest, which may be one of the inputs")
		f.require("out")
		return func(ctx context.Context, e *env, parts []string) error { return merge(ctx, e, path, parts) }
	},
}

func merge(ctx context.Context, e *env, path string, parts []string) error {
	if err := checkStdin(parts...); err != nil {
		return err
	}
	out, err := e.create(path)
	if err != nil {
		return err
	}
	merged, err := withInput(e, parts[0], container.ReadDigest)
	if err != nil {
		return err
	}
	name, encoding := merged.Scheme()
	scheme, err := anyscheme.Open(container.Scheme{Name: name, Encoding: encoding})
	if err == nil {
		merged, err = compress.Merge(scheme.HE(), merged)
	}
	if err != nil {
		return inInput(parts[0], err)
	}
	// One at a time, so that memory does not grow and an error has a file.
	progress := e.bar.start("merging")
	for i, part := range parts[1:] {
		next, err := withInput(e, part, container.ReadDigest)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if merged, err = compress.Merge(scheme.HE(), merged, next); err != nil {
			return inInput(part, rewordedError{err, strings.NewReplacer("digests 0 and 1", "this and "+parts[0], "two digests", "this and an earlier digest both")})
		}
		progress(float64(i+2) / float64(len(parts)))
	}
	if err := out.save(ctx, merged); err != nil {
		return err
	}
	e.summarize("merged %s into %s: %s", count(len(parts), "digest", "digests"), formatBytes(out.size), coverage(merged))
	return nil
}

func coverage(digest *compress.Digest) string {
	gaps, missing := digest.Missing(), 0
	if len(gaps) == 0 {
		return "complete"
	}
	for _, gap := range gaps {
		missing += gap.End - gap.First
	}
	return fmt.Sprintf("still incomplete, with %s missing, the first at position %d", count(missing, "ciphertext", "ciphertexts"), gaps[0].First)
}
