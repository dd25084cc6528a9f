package main

import (
	"context"
	"errors"
	"fmt"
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
all that a server needs for any plan. It never overwrites a key. Under --scheme seal
it makes them from the parameters and the secret key that Microsoft SEAL saved.`,
	example: `winnow keygen --scheme bfv --out keys
winnow keygen --scheme seal --parameters parms.seal --secret-key sk.seal \
    --out keys`,
	define: func(f *flagSet) action {
		var params schemeOptions
		var dir string
		schemeFlags(f, &params)
		f.path(&params.secretKey, "--secret-key FILE", "seal: the saved SecretKey")
		f.boolean(&params.Private, "--private", "leave the noise budget for private digests, and make their keys too")
		f.path(&dir, "--out DIR", "the folder for the two keys, made if need be")
		f.require("scheme", "out")
		return func(ctx context.Context, e *env, _ []string) error { return keygen(ctx, e, params, dir) }
	},
}

var errKeyExists = errors.New("it exists already, and keys are never overwritten: choose another --out")

type schemeOptions struct {
	anyscheme.Params
	parameters, secretKey string // SEAL's files
}

func schemeFlags(f *flagSet, params *schemeOptions) {
	choiceFlag(f, &params.Name, "--scheme NAME", "the encryption scheme", anyscheme.Names())
	numberFlag(f, &params.LogN, "--log-n K", "bfv: the ring degree is 2^K (default 13)", 12, 16)
	numberFlag(f, &params.PlaintextModulus, "--plaintext-modulus P", "bfv: the prime that values are taken modulo (default 786433)", 2, 1<<61)
	f.path(&params.parameters, "--parameters FILE", "seal: the saved EncryptionParameters, for BFV or BGV")
}

func (o schemeOptions) open(e *env) (anyscheme.Scheme, error) {
	switch seal := o.Name == anyscheme.SEAL; {
	case !seal && o.parameters+o.secretKey != "":
		return nil, usagef("--parameters and --secret-key are for --scheme seal")
	case seal && o.parameters == "":
		return nil, usagef("--scheme seal needs --parameters")
	case seal && (o.LogN != 0 || o.PlaintextModulus != 0):
		return nil, usagef("--parameters fixes --log-n and --plaintext-modulus, so leave those out")
	case seal:
		return e.readSEALScheme(o.parameters, o.secretKey)
	}
	scheme, err := anyscheme.New(o.Params)
	if err != nil {
		return nil, badFlags(err)
	}
	return scheme, nil
}

func keygen(ctx context.Context, e *env, params schemeOptions, dir string) error {
	if dir == standardStream {
		return usagef("--out must be a folder, as there are two keys")
	}
	if params.Name == anyscheme.SEAL && params.secretKey == "" {
		return usagef("--scheme seal needs --parameters and --secret-key")
	}
	scheme, err := params.open(e)
	if err != nil {
		return err
	}
	plan, err := compress.NewPlan(scheme.HE(), compress.Params{Length: 1, MaxNonZero: 1, Private: params.Private})
	if err != nil {
		if params.Name == anyscheme.SEAL {
			return inInput(params.parameters, fmt.Errorf("such keys would serve no plan, so raise coeff_modulus or lower plain_modulus: %w", err))
		}
		return usagef("such keys would serve no plan, so raise --log-n or lower --plaintext-modulus: %w", err)
	}
	secretPath, publicPath := filepath.Join(dir, "secret.key"), filepath.Join(dir, "public.key")
	for _, path := range []string{secretPath, publicPath} {
		if _, err := os.Lstat(path); err == nil {
			return inFile(path, errKeyExists)
		}
	}
	if !params.Private {
		plan = nil
	}
	secretKey, publicKey, err := scheme.Generate(plan)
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
