package ops

import (
	"fmt"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/wire"
)

// The operations on plans, and on digests in the clear.
var (
	PlanRead        = define("plan.read", planRead)
	DigestRead      = define("digest.read", digestRead)
	ClearCompress   = define("clear.compress", clearCompress)
	ClearMerge      = define("clear.merge", clearMerge)
	ClearDecompress = define("clear.decompress", clearDecompress)
)

// Their inputs and outputs.
type (
	// Plan is a stored plan.
	Plan struct {
		Plan Hex `json:"plan"`
	}
	// Report is the output of plan.read.
	Report struct {
		Code        compress.Code `json:"code"`
		Rows        []int         `json:"rows,omitempty"`
		Ciphertexts int           `json:"ciphertexts"`
		Method      string        `json:"method"`
		Cells       int           `json:"cells"`
		NoiseBudget int           `json:"noise_budget"`
		DigestBytes int           `json:"digest_bytes"`
	}
	// Digest is a stored digest.
	Digest struct {
		Digest Hex `json:"digest"`
	}
	// Header is the output of digest.read.
	Header struct {
		Scheme   string      `json:"scheme"`
		Encoding Hex         `json:"encoding"`
		Missing  List[Range] `json:"missing"`
	}
	// A Range is the first of some ciphertexts, and the one after the last.
	Range [2]int
	// An Entry is an entry of a vector.
	Entry struct {
		Index   int      `json:"index"`
		Value   uint64   `json:"value,omitempty"`
		Record  []uint64 `json:"record,omitempty"`
		Payload Hex      `json:"payload,omitempty"`
	}
	// Entries is a vector's entries that are not zero.
	Entries struct {
		Entries List[Entry] `json:"entries"`
	}
	// ClearVector is the input of clear.compress.
	ClearVector struct {
		Plan    Hex         `json:"plan"`
		Seed    Seed        `json:"seed"`
		Entries List[Entry] `json:"entries"`
		Ranges  List[Range] `json:"ranges"`
	}
	// Digests is the input of a merge. Scheme is only for BFV.
	Digests struct {
		Scheme  Hex       `json:"scheme,omitempty"`
		Digests List[Hex] `json:"digests"`
	}
)

// schemeOf returns the clear or ElGamal scheme of a sound plan or digest.
func schemeOf(stored []byte) (he.Scheme, error) {
	spec := wire.NewReader("spec", stored[wire.HeaderSize:])
	name, r := string(spec.Blob("the name")), wire.NewReader("encoding", spec.Blob("the encoding"))
	switch name {
	case "clear":
		return Clear{Field: Field{r.Uint(), int(r.Uint())}, Record: int(r.Uint()), Psi: r.Uint(), Slots: int(spec.Uint())}.New()
	case "additive":
		_, degree, p := r.Uint(), r.Uint(), r.Uint()
		return NewAdditive(Field{p, int(degree)})
	}
	return elgamal.NewScheme(name)
}

func openPlan(stored Hex) (*compress.Plan, he.Scheme, error) {
	plan, err := open[compress.Plan](stored)
	if err != nil {
		return nil, nil, err
	}
	scheme, err := schemeOf(stored)
	return plan, scheme, err
}

func asClear(scheme he.Scheme, err error) (ClearScheme, error) {
	roles, ok := scheme.(ClearScheme)
	if err == nil && !ok {
		err = fmt.Errorf("%s is not in the clear", scheme.Info().Name)
	}
	return roles, err
}

func planRead(in Plan) (Report, error) {
	p, err := openExactly[compress.Plan](in.Plan)
	if err != nil {
		return Report{}, err
	}
	return Report{p.Code(), p.Rows(), p.Ciphertexts(), p.Method(), p.Cells(), p.NoiseBudget(), p.DigestBytes()}, nil
}

func digestRead(in Digest) (out Header, err error) {
	digest, err := openExactly[compress.Digest](in.Digest)
	if err != nil {
		return out, err
	}
	out.Scheme, out.Encoding = digest.Scheme()
	for _, r := range digest.Missing() {
		out.Missing = append(out.Missing, Range{r.First, r.End})
	}
	return out, nil
}

func store(digest *compress.Digest, err error) (out Digest, _ error) {
	if err == nil {
		out.Digest, err = digest.MarshalBinary()
	}
	return out, err
}

func clearCompress(in ClearVector) (Digest, error) {
	plan, scheme, err := openPlan(in.Plan)
	server, err := asClear(scheme, err)
	if err != nil {
		return Digest{}, err
	}
	slots, size := server.Info().Slots, max(1, server.Info().Record)
	return store(compressRanges(server, plan, in.Seed, in.Ranges, in.Entries, func(position int) ([]uint64, error) {
		values := make([]uint64, slots*size)
		for _, e := range in.Entries {
			if at := e.Index % slots * size; e.Index/slots == position {
				values[at] = e.Value
				copy(values[at:], e.Record)
			}
		}
		return values, nil
	}))
}

func clearMerge(in Digests) (Digest, error) { return merge(in) }

func clearDecompress(in Digest) (Entries, error) {
	digest, err := open[compress.Digest](in.Digest)
	if err != nil {
		return Entries{}, err
	}
	client, err := asClear(schemeOf(in.Digest))
	if err != nil {
		return Entries{}, err
	}
	return entriesOf(client, digest)
}

func entriesOf(client he.Client, digest *compress.Digest) (Entries, error) {
	return listed(compress.Decompress(client, digest))
}

func listed(entries []compress.Entry, err error) (out Entries, _ error) {
	for _, e := range entries {
		out.Entries = append(out.Entries, Entry{e.Index, e.Value, e.Record, e.Payload})
	}
	return out, err
}

func merge(in Digests) (Digest, error) {
	digests, err := each(in.Digests, open[compress.Digest])
	if err != nil {
		return Digest{}, err
	}
	var scheme he.Scheme
	if in.Scheme != nil {
		scheme, err = openBFV(in.Scheme)
	} else {
		scheme, err = schemeOf(in.Digests[0])
	}
	if err != nil {
		return Digest{}, err
	}
	return store(compress.Merge(scheme, digests...))
}
