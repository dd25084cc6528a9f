package main

// #include "exports.h"
import "C"

import (
	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
)

//export winnow_plan_new
func winnow_plan_new(scheme C.winnow_handle, p *C.const_plan_parameters, plan *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(plan, report, func() (C.winnow_handle, error) {
		s, err := held[rns.Scheme](scheme, "scheme")
		switch {
		case err != nil:
			return 0, err
		case p == nil:
			return 0, badArgument("the plan's parameters are NULL")
		case max(p.length, p.max_nonzero, p.payload_bytes) > compress.MaxLength:
			return 0, badArgument("length, max_nonzero or payload_bytes is above %d", compress.MaxLength)
		}
		return hold(compress.NewPlan(s, compress.Params{
			Length: int(p.length), MaxNonZero: int(p.max_nonzero), PayloadBytes: int(p.payload_bytes), MaxValue: uint64(p.max_value),
			FailureBits: int(p.failure_bits), NoiseBudget: int(p.noise_budget), Selector: bool(p.selector),
			PrivacyBits: int(p.privacy_bits), Code: compress.Code(C.GoString(p.code)),
		}))
	})
}

//export winnow_plan_describe
func winnow_plan_describe(plan C.winnow_handle, figures *C.winnow_plan_figures, report *C.winnow_error) C.winnow_status {
	return produce(figures, report, func() (C.winnow_plan_figures, error) {
		p, err := held[compress.Plan](plan, "plan")
		if err != nil {
			return C.winnow_plan_figures{}, err
		}
		return C.winnow_plan_figures{
			ciphertexts: C.size_t(p.Ciphertexts()), digest_bytes: C.size_t(p.DigestBytes()),
			noise_budget: C.int(p.NoiseBudget()), failure_log2: C.double(p.FailureLog2()),
		}, nil
	})
}
