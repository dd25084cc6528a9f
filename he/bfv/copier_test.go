package bfv_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
)

// A countingServer wraps a server, as one that keeps metrics would.
type countingServer struct {
	he.Server[*rlwe.Ciphertext]
	evaluations int
}

func (s *countingServer) Evaluate(ctx context.Context, sketch *he.Sketch, blocks []he.Block[*rlwe.Ciphertext], run he.Run) ([]byte, error) {
	s.evaluations++
	return s.Server.Evaluate(ctx, sketch, blocks, run)
}

func TestAStreamOfOneReusedCiphertext(t *testing.T) {
	r := newRig(bgv.ParametersLiteral{LogN: 10, LogQ: []int{50, 50, 50}, PlaintextModulus: 786433}, bfv.EntryPerSlot)
	// Enough for a second batch, which takes over the first one's memory.
	const count, slots = 520, 1024
	params, eval := compress.Params{Length: count * slots, MaxNonZero: 20}, bgv.NewEvaluator(r.params, nil)
	want := r.sparse(rand.New(rand.NewPCG(1, 2)), params, params.MaxNonZero, nil)
	server := &countingServer{Server: r.server}
	stream := must(compress.NewStream(server, must(compress.NewPlan(server, params)), compress.Options{}))
	reused := bgv.NewCiphertext(r.params, 1, r.params.MaxLevel())
	reused.Scale = r.params.NewScale(1) // the default is shared with the parameters
	for position, ct := range r.encrypt(params.Length, want) {
		if position%3 == 1 { // another level, and another scale
			check(eval.Rescale(ct, ct))
		}
		reused.Resize(1, ct.Level())
		reused.Value[0].Copy(ct.Value[0])
		reused.Value[1].Copy(ct.Value[1])
		reused.Scale.Value.SetUint64(ct.Scale.Uint64())
		check(stream.Add(t.Context(), position, reused))
	}
	reused.Value[0].Zero()
	r.expect(t, must(stream.Digest(t.Context())), want)
	if server.evaluations != 2 {
		t.Errorf("%d ciphertexts took %d evaluations, not 2", count, server.evaluations)
	}
}
