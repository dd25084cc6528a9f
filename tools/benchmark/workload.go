package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"maps"
	mathrand "math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

const plaintextModulus = 786433

// parties are a client and its server, under the default parameters.
type parties struct {
	params bgv.Parameters
	secret *rlwe.SecretKey
	scheme *bfv.Scheme
	client *bfv.Client
	server *bfv.Server
}

func newParties(logN int, private bool) (*parties, error) {
	params, err := bfv.DefaultParameters(bfv.Defaults{LogN: logN, PlaintextModulus: plaintextModulus, Private: private})
	if err != nil {
		return nil, err
	}
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	if err != nil {
		return nil, err
	}
	p := &parties{params: params, scheme: scheme, secret: rlwe.NewKeyGenerator(params).GenSecretKeyNew()}
	if p.client, err = bfv.NewClient(scheme, p.secret); err != nil {
		return nil, err
	}
	var plans []bfv.Plan
	if private {
		plan, err := compress.NewPlan(scheme, compress.Params{Length: 1, MaxNonZero: 1, Private: true})
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	keys, err := p.client.NewEvaluationKeys(plans...)
	if err != nil {
		return nil, err
	}
	p.server, err = bfv.NewServer(scheme, keys)
	return p, err
}

// A vector is the non-zero values by index.
type vector map[int]uint64

func randomVector(params compress.Params) vector {
	x := vector{}
	for len(x) < min(params.MaxNonZero, params.Length) {
		value := uint64(1)
		if !params.Selector {
			value += mathrand.Uint64N(plaintextModulus - 1)
		}
		x[mathrand.IntN(params.Length)] = value
	}
	return x
}

// encrypt returns the ciphertexts of the entries from first up to end.
func (p *parties) encrypt(x vector, first, end int) ([]*rlwe.Ciphertext, error) {
	values := make([]uint64, end-first)
	for index, value := range x {
		if index >= first && index < end {
			values[index-first] = value
		}
	}
	return p.scheme.Encrypt(p.secret, values)
}

// verify decompresses a digest, and returns the time that took.
func (p *parties) verify(digest []byte, x vector, payloads [][]byte) (time.Duration, error) {
	start := time.Now()
	var received compress.Digest
	if err := received.UnmarshalBinary(digest); err != nil {
		return 0, err
	}
	entries, err := compress.Decompress(p.client, &received)
	elapsed, got := time.Since(start), vector{}
	if err != nil {
		return 0, err
	}
	for _, e := range entries {
		if got[e.Index] = e.Value; payloads != nil && !bytes.Equal(e.Payload, payloads[e.Index]) {
			return 0, errors.New("a payload is wrong")
		}
	}
	if !maps.Equal(got, x) {
		return 0, errors.New("the entries are wrong")
	}
	return elapsed, nil
}

// A workload is an encrypted vector, and its payloads if it has any.
type workload struct {
	*parties
	x           vector
	ciphertexts []*rlwe.Ciphertext
	payloads    [][]byte
}

func (p *parties) newWorkload(params compress.Params) (w *workload, err error) {
	w = &workload{parties: p, x: randomVector(params)}
	if params.PayloadBytes > 0 {
		all := make([]byte, params.Length*params.PayloadBytes)
		rand.Read(all)
		w.payloads = slices.Collect(slices.Chunk(all, params.PayloadBytes))
	}
	w.ciphertexts, err = p.encrypt(w.x, 0, params.Length)
	return w, err
}

type measurement struct {
	plan                 *compress.Plan
	compress, decompress time.Duration
	bytes                int
}

// measure times all of the server's work, from planning to the digest's bytes,
// with a fresh seed and on the given number of cores.
func (w *workload) measure(params compress.Params, cores, runs int) (m measurement, err error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var server, client []time.Duration
	for range runs {
		start := time.Now()
		if m.plan, err = compress.NewPlan(w.server, params); err != nil {
			return m, err
		}
		var options compress.Options
		if w.payloads != nil {
			options.Payloads = compress.NewPayloads(w.payloads)
		}
		digest, err := compress.CompressWith(context.Background(), w.server, m.plan, w.ciphertexts, options)
		if err != nil {
			return m, err
		}
		data, err := digest.MarshalBinary()
		if err != nil {
			return m, err
		}
		server, m.bytes = append(server, time.Since(start)), len(data)
		elapsed, err := w.verify(data, w.x, w.payloads)
		if err != nil {
			return m, err
		}
		client = append(client, elapsed)
	}
	m.compress, m.decompress = median(server), median(client)
	return m, nil
}

func median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[(len(times)-1)/2]
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
