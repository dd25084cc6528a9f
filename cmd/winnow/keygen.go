package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
)

var keygenCommand = command{
	name:    "keygen",
	summary: "make a secret key and a public key",
	usage:   "--scheme NAME --out DIR [FLAGS]",
	about: `Writes DIR/secret.key, which only decompress needs, and DIR/public.key, which is
all that a server needs for any plan. It never overwrites a key.`,
	example: "winnow keygen --scheme bfv --out keys",
	define: func(f *flagSet) action {
		var params anyscheme.Params
		var dir string
		schemeFlags(f, &params)
		f.path(&dir, "--out DIR", "the folder for the two keys, made if need be")
		f.require("scheme", "out")
		return func(ctx context.Context, e *env, _ []string) error { return keygen(ctx, e, params, dir) }
	},
}

var errKeyExists = errors.New("it exists already, and keys are never overwritten: choose another --out")

func schemeFlags(f *flagSet, params *anyscheme.Params) {
	choiceFlag(f, &params.Name, "--scheme NAME", "the encryption scheme", anyscheme.Names())
	numberFlag(f, &params.LogN, "--log-n K", "bfv: the ring degree is 2^K (default 13)", 12, 16)
	numberFlag(f, &params.PlaintextModulus, "--plaintext-modulus P", "bfv: the prime that values are taken modulo (default 786433)", 2, 1<<61)
}

func keygen(ctx context.Context, e *env, params anyscheme.Params, dir string) error {
	if dir == standardStream {
		return usagef("--out must be a folder, as there are two keys")
	}
	scheme, err := anyscheme.New(params)
	if err != nil {
		return badFlags(err)
	}
	if _, err := compress.NewPlan(scheme.HE(), compress.Params{Length: 1, MaxNonZero: 1}); err != nil {
		return usagef("such keys would serve no plan, so raise --log-n or lower --plaintext-modulus: %w", err)
	}
	secretPath, publicPath := filepath.Join(dir, "secret.key"), filepath.Join(dir, "public.key")
	for _, path := range []string{secretPath, publicPath} {
		if _, err := os.Lstat(path); err == nil {
			return inFile(path, errKeyExists)
		}
	}
	secretKey, publicKey, err := scheme.Generate()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, fs.ModePerm); err != nil {
		return inFile(dir, err)
	}
	secret, err := e.stageKey(secretPath, secretMode, secretKey.Bytes())
	if err != nil {
		return err
	}
	public, err := e.stageKey(publicPath, plainMode, publicKey.Bytes())
	if err != nil {
		return err
	}
	if err := e.whileOpen(func() error { return claimPair(ctx, secret, public) }); err != nil {
		return err
	}
	e.summarize("wrote %s (keep it secret) and %s (%s)", secretPath, publicPath, formatBytes(public.size))
	return nil
}

// stageKey writes a key under a temporary name.
func (e *env) stageKey(path string, mode fs.FileMode, key []byte) (*output, error) {
	out, err := e.createFile(path, path, mode)
	if err != nil {
		return nil, err
	}
	if _, err := out.Write(key); err != nil {
		return nil, err
	}
	return out, out.flush()
}

// claimPair makes both keys appear, or neither.
func claimPair(ctx context.Context, secret, public *output) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := secret.claim(); err != nil {
		return err
	}
	if err := public.claim(); err != nil {
		return errors.Join(err, os.Remove(secret.target))
	}
	return nil
}
