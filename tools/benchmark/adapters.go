//go:build !(386 || arm || mips || mipsle)

package main

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	rlwe6 "github.com/tuneinsight/lattigo/v6/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/lattigo6"
)

// A route plans and compresses once, and returns the digest and the time it took.
type route func() ([]byte, time.Duration, error)

// printAdapters takes case A's ciphertexts through each adapter in turn, on one core.
func printAdapters(out io.Writer, s settings) error {
	params := tableRows[0].params
	params.MaxNonZero = 50
	p, err := newParties(tableRows[0].logN, false)
	if err != nil {
		return err
	}
	w, errWorkload := p.newWorkload(params)
	keys, errKeys := p.client.NewEvaluationKeys()
	stored, errStored := keys.MarshalBinary()
	scratch, errScratch := os.MkdirTemp("", "winnow")
	defer func() { _ = os.RemoveAll(scratch) }() // the figures matter more
	if err := cmp.Or(errWorkload, errKeys, errStored, errScratch); err != nil {
		return err
	}
	v6, errV6 := w.throughV6(params, stored)
	c, stop, errC := w.throughC(params, stored, scratch)
	if err := cmp.Or(errV6, errC); err != nil {
		return err
	}

	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	routes, times := []route{throughGo(w.server, params, w.ciphertexts), v6, c}, make([][]time.Duration, 3)
	for range s.runs {
		for i, run := range routes {
			digest, elapsed, err := run()
			if err == nil {
				_, err = w.verify(digest, w.x, nil)
			}
			if err != nil {
				return errors.Join(err, stop())
			}
			times[i] = append(times[i], elapsed)
		}
	}
	fmt.Fprintln(out, "| case A through | time | beside he/bfv |\n|---|--:|--:|")
	for i, name := range []string{"he/bfv", "he/lattigo6", "C"} {
		fmt.Fprintf(out, "| %s | %.1f ms | %.2f× |\n", name, milliseconds(median(times[i])), float64(median(times[i]))/float64(median(times[0])))
	}
	return stop()
}

func throughGo[C any](server he.Server[C], params compress.Params, ciphertexts []C) route {
	return func() ([]byte, time.Duration, error) {
		start := time.Now()
		plan, err := compress.NewPlan(server, params)
		if err != nil {
			return nil, 0, err
		}
		digest, err := compress.Compress(context.Background(), server, plan, ciphertexts)
		if err != nil {
			return nil, 0, err
		}
		data, err := digest.MarshalBinary()
		return data, time.Since(start), err
	}
}

func (w *workload) throughV6(params compress.Params, storedKeys []byte) (route, error) {
	scheme, err := lattigo6.UnmarshalScheme(w.scheme.Info().Encoding, lattigo6.Options{})
	keys := new(lattigo6.EvaluationKeys)
	if err := cmp.Or(err, keys.UnmarshalBinary(storedKeys)); err != nil {
		return nil, err
	}
	ciphertexts := make([]*rlwe6.Ciphertext, len(w.ciphertexts))
	for i, ct := range w.ciphertexts {
		data, err := w.scheme.MarshalCiphertext(ct)
		if err == nil {
			ciphertexts[i], err = scheme.UnmarshalCiphertext(data)
		}
		if err != nil {
			return nil, err
		}
	}
	server, err := lattigo6.NewServer(scheme, keys)
	return throughGo(server, params, ciphertexts), err
}

// buildC builds c/server.c on the shared library, from the repository's root.
func buildC(scratch string) (program string, err error) {
	library, program := filepath.Join(scratch, "libwinnow.so"), filepath.Join(scratch, "server")
	for _, line := range [][]string{
		{"go", "build", "-buildmode=c-shared", "-o", library, "./cmd/libwinnow"},
		{cmp.Or(os.Getenv("CC"), "cc"), "-O2", "-I", "cmd/libwinnow", "-o", program, "tools/benchmark/c/server.c", library},
	} {
		if output, err := exec.Command(line[0], line[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%s, which must run in the repository's root: %w\n%s", line[0], err, output)
		}
	}
	return program, nil
}

func (w *workload) throughC(params compress.Params, keys []byte, scratch string) (run route, stop func() error, err error) {
	program, err := buildC(scratch)
	if err != nil {
		return nil, nil, err
	}
	server := exec.Command(program)
	server.Env, server.Stderr = append(os.Environ(), "GOMAXPROCS=1"), os.Stderr
	requests, errIn := server.StdinPipe()
	replies, errOut := server.StdoutPipe()
	if err := cmp.Or(errIn, errOut, server.Start()); err != nil {
		return nil, nil, err
	}
	stop = func() error { return errors.Join(requests.Close(), server.Wait()) }
	var header []uint64
	for _, field := range []int{w.params.LogN(), plaintextModulus, w.params.QCount(), w.params.PCount(), params.Length, params.MaxNonZero, len(w.ciphertexts), len(keys)} {
		header = append(header, uint64(field))
	}
	err = binary.Write(requests, binary.NativeEndian, slices.Concat(header, w.params.QP()))
	err = cmp.Or(err, binary.Write(requests, binary.NativeEndian, keys))
	for _, ct := range w.ciphertexts {
		err = cmp.Or(err, binary.Write(requests, binary.NativeEndian, slices.Concat(slices.Concat(ct.Value[0].Coeffs, ct.Value[1].Coeffs)...)))
	}
	if err != nil {
		return nil, nil, errors.Join(err, stop())
	}
	return func() ([]byte, time.Duration, error) {
		var reply struct{ Nanoseconds, Size int64 }
		if err := cmp.Or(binary.Write(requests, binary.NativeEndian, true), binary.Read(replies, binary.NativeEndian, &reply)); err != nil {
			return nil, 0, err
		}
		digest, err := io.ReadAll(io.LimitReader(replies, reply.Size))
		return digest, time.Duration(reply.Nanoseconds), err
	}, stop, nil
}
