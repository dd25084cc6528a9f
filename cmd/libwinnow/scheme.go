package main

// #include "exports.h"
import "C"

import (
	"cmp"

	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

var libraries = map[C.int]rns.Conventions{
	C.WINNOW_LATTIGO: rns.Lattigo(), C.WINNOW_SEAL_BFV: rns.SEALBFV(), C.WINNOW_SEAL_BGV: rns.SEALBGV(), C.WINNOW_OPENFHE_BFV: rns.OpenFHEBFV(),
}

var forms = map[C.int]rns.Form{C.WINNOW_HIGH_BITS: rns.HighBits, C.WINNOW_LOW_BITS: rns.LowBits, C.WINNOW_OVER_P: rns.OverP}

var packings = map[C.uint]rns.Packing{0: rns.EntryPerSlot, C.WINNOW_RECORD_IN_SLOTS: rns.RecordInSlots, C.WINNOW_RECORD_IN_COEFFICIENTS: rns.RecordInCoefficients}

func conventionsOf(p *C.winnow_parameters) (rns.Conventions, error) {
	if ready, ok := libraries[p.library]; ok && p.form == 0 && p.generator == 0 {
		return ready, nil
	}
	if form, ok := forms[p.form]; ok && p.library == 0 {
		return rns.Conventions{Form: form, Generator: int(p.generator)}, nil
	}
	return rns.Conventions{}, badArgument("set either library, or form and generator, to one of winnow.h's values")
}

// gaussian cuts off where lattigo does, and is the default for 0.
func gaussian(deviation C.double) rns.Distribution {
	if deviation == 3.2 {
		return rns.Distribution{Deviation: 3.2, Bound: 19.2} // which 6 times 3.2 misses by a rounding
	}
	return rns.Distribution{Deviation: float64(deviation), Bound: 6 * float64(deviation)}
}

func parametersOf(p *C.winnow_parameters) (rns.Parameters, error) {
	if p == nil {
		return rns.Parameters{}, badArgument("the parameters are NULL")
	}
	params := rns.Parameters{
		LogN: int(p.log_n), PlaintextModulus: uint64(p.plaintext_modulus), PlaintextRoot: uint64(p.plaintext_root),
		Secret: gaussian(p.secret_deviation), Error: gaussian(p.error_deviation),
	}
	var errs [4]error
	params.Conventions, errs[0] = conventionsOf(p)
	params.Primes, errs[1] = borrowNumbers("primes", p.primes, p.prime_count)
	params.SpecialPrimes, errs[2] = borrowNumbers("special_primes", p.special_primes, p.special_count)
	if p.roots != nil {
		params.Roots, errs[3] = borrowNumbers("roots", p.roots, p.prime_count)
	}
	return params, cmp.Or(errs[:]...)
}

func holdScheme(params rns.Parameters, flags C.uint) (C.winnow_handle, error) {
	packing, known := packings[flags&^(C.WINNOW_ALLOW_INSECURE|C.WINNOW_ALLOW_SPARSE_SECRET)]
	if !known {
		return 0, badArgument("the flags %#x are unknown, or name two packings", flags)
	}
	return hold(rns.NewScheme(params, rns.Options{
		Packing: packing, AllowInsecure: flags&C.WINNOW_ALLOW_INSECURE != 0, AllowSparseSecret: flags&C.WINNOW_ALLOW_SPARSE_SECRET != 0,
	}))
}

//export winnow_scheme_new
func winnow_scheme_new(parameters *C.const_parameters, flags C.uint, scheme *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(scheme, report, func() (C.winnow_handle, error) {
		params, err := parametersOf(parameters)
		if err != nil {
			return 0, err
		}
		return holdScheme(params, flags)
	})
}

//export winnow_scheme_from_seal
func winnow_scheme_from_seal(parameters C.winnow_view, flags C.uint, scheme *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(scheme, report, func() (C.winnow_handle, error) {
		params, err := readSaved("the parameters", parameters, seal.ReadParameters)
		if err != nil {
			return 0, err
		}
		return holdScheme(params, flags)
	})
}
