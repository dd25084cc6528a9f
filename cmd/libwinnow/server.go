package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"context"
	"fmt"
	"unsafe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
)

//export winnow_server_new
func winnow_server_new(scheme C.winnow_handle, keys C.winnow_view, server *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(server, report, func() (C.winnow_handle, error) {
		s, err := held[rns.Scheme](scheme, "scheme")
		k := new(rns.EvaluationKeys)
		if err := cmp.Or(err, unmarshal("the keys", keys, k)); err != nil {
			return 0, err
		}
		return hold(rns.NewServer(s, k))
	})
}

// A borrower's stream ends within one call, so it need not copy the caller's residues.
type borrower struct{ *rns.Server }

func (b borrower) Info() he.Info {
	info := b.Server.Info()
	info.Copier = b
	return info
}

func (borrower) Copy(_, ct *rns.Ciphertext) (*rns.Ciphertext, error) { return ct, nil }

//export winnow_compress
func winnow_compress(server, plan C.winnow_handle, job *C.const_job, digest *C.winnow_bytes, report *C.winnow_error) C.winnow_status {
	return produce(digest, report, func() (C.winnow_bytes, error) {
		s, errServer := held[rns.Server](server, "server")
		p, errPlan := held[compress.Plan](plan, "plan")
		if err := cmp.Or(errServer, errPlan, checkJob(p, job)); err != nil {
			return C.winnow_bytes{}, err
		}
		return giveBytes(compressJob(s, p, job))
	})
}

func checkJob(plan *compress.Plan, job *C.winnow_job) error {
	switch all := C.size_t(plan.Ciphertexts()); {
	case job == nil:
		return badArgument("the job is NULL")
	case job.first > all || job.count > all-job.first:
		return fmt.Errorf("%w: the job has %d ciphertexts from position %d on, and the plan has %d", compress.ErrMismatch, job.count, job.first, all)
	case job.count < all && job.seed == nil:
		return fmt.Errorf("%w: the job has %d of the plan's %d ciphertexts: a shard needs the seed that all shards share", compress.ErrMismatch, job.count, all)
	}
	return nil
}

func compressJob(server *rns.Server, plan *compress.Plan, job *C.winnow_job) (*compress.Digest, error) {
	ctx, options := context.Background(), compress.Options{Seed: (*[32]byte)(unsafe.Pointer(job.seed)), Threads: int(job.threads)}
	stream, errStream := compress.NewStream(borrower{server}, plan, options)
	ciphertexts, errCiphertexts := borrow("ciphertexts", job.ciphertexts, job.count, compress.MaxLength)
	views, errViews := borrow("payloads", job.payloads, job.payload_count, compress.MaxLength)
	if err := cmp.Or(errStream, errCiphertexts, errViews); err != nil {
		return nil, err
	}
	params, slots, first := plan.Params(), server.Info().Slots, int(job.first)
	payloadsBefore := func(position int) int { return min(1, params.PayloadBytes) * min(params.Length, position*slots) }
	if want := payloadsBefore(first+len(ciphertexts)) - payloadsBefore(first); len(views) != want {
		return nil, fmt.Errorf("%w: the job has %d payloads, and the plan needs %d for its ciphertexts", compress.ErrMismatch, len(views), want)
	}
	for i := range ciphertexts {
		position := first + i
		ct, err := borrowCiphertext(server.Scheme(), &ciphertexts[i])
		payloads := make([][]byte, payloadsBefore(position+1)-payloadsBefore(position))
		for k := 0; k < len(payloads) && err == nil; k, views = k+1, views[1:] {
			payloads[k], err = borrowBytes("a payload", views[0])
		}
		if err != nil {
			return nil, fmt.Errorf("ciphertext %d: %w", position, err)
		}
		if err := stream.Add(ctx, position, ct, payloads...); err != nil {
			return nil, err
		}
	}
	return stream.Digest(ctx)
}

//export winnow_merge
func winnow_merge(scheme C.winnow_handle, digests *C.const_view, count C.size_t, merged *C.winnow_bytes, report *C.winnow_error) C.winnow_status {
	return produce(merged, report, func() (C.winnow_bytes, error) {
		s, errScheme := held[rns.Scheme](scheme, "scheme")
		views, errViews := borrow[C.winnow_view]("digests", digests, count, compress.MaxLength)
		if err := cmp.Or(errScheme, errViews); err != nil {
			return C.winnow_bytes{}, err
		}
		var parts []*compress.Digest
		for i, view := range views {
			parts = append(parts, new(compress.Digest))
			if err := unmarshal("it", view, parts[i]); err != nil {
				return C.winnow_bytes{}, fmt.Errorf("digest %d: %w", i, err)
			}
		}
		return giveBytes(compress.Merge(s, parts...))
	})
}
