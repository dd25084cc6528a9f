package main

// #include "exports.h"
import "C"

import (
	"cmp"
	"io"
	"unsafe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

var secretForms = map[C.int]rns.SecretForm{
	C.WINNOW_SECRET_NTT: rns.NTT, C.WINNOW_SECRET_MONTGOMERY_NTT: rns.MontgomeryNTT, C.WINNOW_SECRET_COEFFICIENTS: rns.Coefficients,
}

//export winnow_client_new
func winnow_client_new(scheme C.winnow_handle, secret *C.const_row, primes C.size_t, secretForm C.int, client *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(client, report, func() (C.winnow_handle, error) {
		s, err := held[rns.Scheme](scheme, "scheme")
		if err != nil {
			return 0, err
		}
		form, known := secretForms[secretForm]
		if !known {
			return 0, badArgument("unknown secret_form %d", secretForm)
		}
		key, err := borrowRows(s, (**C.uint64_t)(unsafe.Pointer(secret)), 1, primes)
		if err != nil {
			return 0, err
		}
		return hold(rns.NewClient(s, key, form))
	})
}

//export winnow_client_from_seal
func winnow_client_from_seal(scheme C.winnow_handle, secretKey C.winnow_view, client *C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return produce(client, report, func() (C.winnow_handle, error) {
		s, err := held[rns.Scheme](scheme, "scheme")
		if err != nil {
			return 0, err
		}
		return hold(readSaved("the secret key", secretKey, func(r io.Reader) (*rns.Client, error) { return seal.NewClient(s, r) }))
	})
}

//export winnow_evaluation_keys
func winnow_evaluation_keys(client, plan C.winnow_handle, keys *C.winnow_bytes, report *C.winnow_error) C.winnow_status {
	return produce(keys, report, func() (C.winnow_bytes, error) {
		c, err := held[rns.Client](client, "client")
		if err != nil {
			return C.winnow_bytes{}, err
		}
		if plan == 0 {
			return giveBytes(c.NewEvaluationKeys())
		}
		p, err := held[compress.Plan](plan, "plan")
		if err != nil {
			return C.winnow_bytes{}, err
		}
		return giveBytes(c.NewEvaluationKeys(p))
	})
}

func clientAndCiphertext(client C.winnow_handle, ciphertext *C.winnow_ciphertext) (*rns.Client, *rns.Ciphertext, error) {
	c, err := held[rns.Client](client, "client")
	if err != nil {
		return nil, nil, err
	}
	ct, err := borrowCiphertext(c.Scheme(), ciphertext)
	return c, ct, err
}

//export winnow_compare
func winnow_compare(client C.winnow_handle, ciphertext *C.const_ciphertext, slots *C.const_number, count C.size_t, report *C.winnow_error) C.winnow_status {
	return call(report, func() error {
		c, ct, err := clientAndCiphertext(client, ciphertext)
		want, errSlots := borrowNumbers("slots", slots, count)
		if err := cmp.Or(err, errSlots); err != nil {
			return err
		}
		return c.Compare(ct, want)
	})
}

//export winnow_noise_budget
func winnow_noise_budget(client C.winnow_handle, ciphertext *C.const_ciphertext, bits *C.int, report *C.winnow_error) C.winnow_status {
	return produce(bits, report, func() (C.int, error) {
		c, ct, err := clientAndCiphertext(client, ciphertext)
		if err != nil {
			return 0, err
		}
		budget, err := c.NoiseBudget(ct)
		return C.int(budget), err
	})
}

//export winnow_decompress
func winnow_decompress(client, plan C.winnow_handle, digest C.winnow_view, entries *C.winnow_entries, report *C.winnow_error) C.winnow_status {
	return produce(entries, report, func() (C.winnow_entries, error) {
		c, errClient := held[rns.Client](client, "client")
		p, errPlan := held[compress.Plan](plan, "plan")
		d := new(compress.Digest)
		if err := cmp.Or(errClient, errPlan, unmarshal("the digest", digest, d)); err != nil {
			return C.winnow_entries{}, err
		}
		found, err := p.Decompress(c, d)
		if err != nil {
			return C.winnow_entries{}, err
		}
		return giveEntries(found), nil
	})
}
