package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

// borrow returns the caller's array, which must not outlive the call.
func borrow[T any](name string, first *T, count C.size_t, most int) ([]T, error) {
	switch {
	case uint64(count) > uint64(most):
		return nil, badArgument("%s has %d elements, and may have %d", name, count, most)
	case first == nil && count > 0:
		return nil, badArgument("%s is NULL", name)
	}
	return unsafe.Slice(first, count), nil
}

func borrowBytes(name string, view C.winnow_view) ([]byte, error) {
	return borrow(name, (*byte)(view.data), view.size, math.MaxInt32)
}

func borrowNumbers(name string, first *C.uint64_t, count C.size_t) ([]uint64, error) {
	return borrow(name, (*uint64)(first), count, 1<<16)
}

// borrowRows returns some polynomials over the first of a scheme's primes.
func borrowRows(scheme *rns.Scheme, rows **C.uint64_t, polys, primes C.size_t) ([][]uint64, error) {
	params := scheme.Parameters()
	if primes < 1 || primes > C.size_t(len(params.Primes)) {
		return nil, badArgument("primes is %d, outside 1 to %d", primes, len(params.Primes))
	}
	pointers, err := borrow("the array of rows", rows, polys*primes, math.MaxInt32)
	residues := make([][]uint64, len(pointers))
	for i := 0; i < len(pointers) && err == nil; i++ {
		residues[i], err = borrowNumbers("a row", pointers[i], 1<<params.LogN)
	}
	return residues, err
}

// readSaved has read take the one object that SEAL saved in view.
func readSaved[T any](name string, view C.winnow_view, read func(io.Reader) (T, error)) (object T, err error) {
	data, err := borrowBytes(name, view)
	if err != nil {
		return object, err
	}
	r := bytes.NewReader(data)
	switch object, err = read(r); {
	case errors.Is(err, io.EOF):
		err = fmt.Errorf("%w: %s is empty", compress.ErrCorrupt, name)
	case err == nil && r.Len() > 0:
		err = fmt.Errorf("%w: %d bytes follow the end of %s: give the size that SEAL's save returned", compress.ErrCorrupt, r.Len(), name)
	}
	return object, err
}

func borrowCiphertext(scheme *rns.Scheme, ct *C.winnow_ciphertext) (*rns.Ciphertext, error) {
	switch {
	case ct == nil || (ct.rows == nil) == (ct.seal.data == nil):
		return nil, badArgument("a ciphertext needs either rows or seal")
	case ct.rows == nil:
		return readSaved("the ciphertext", ct.seal, func(r io.Reader) (*rns.Ciphertext, error) { return seal.ReadCiphertext(scheme, r) })
	}
	rows, err := borrowRows(scheme, ct.rows, 2, ct.primes)
	if err != nil {
		return nil, err
	}
	return &rns.Ciphertext{C0: rows[:ct.primes], C1: rows[ct.primes:], NTT: bool(ct.ntt), Scale: uint64(ct.scale)}, nil
}

// unmarshal decodes one of Winnow's objects, none of which keeps its bytes.
func unmarshal(name string, view C.winnow_view, into encoding.BinaryUnmarshaler) error {
	data, err := borrowBytes(name, view)
	if err != nil {
		return err
	}
	return into.UnmarshalBinary(data)
}

// giveBytes encodes a function's result into memory that the caller owns.
func giveBytes(object encoding.BinaryMarshaler, err error) (C.winnow_bytes, error) {
	if err != nil {
		return C.winnow_bytes{}, err
	}
	data, err := object.MarshalBinary()
	if err != nil {
		return C.winnow_bytes{}, err
	}
	return C.winnow_bytes{data: (*C.uint8_t)(C.CBytes(data)), size: C.size_t(len(data))}, nil
}

// giveEntries makes one allocation: the entries, then their records, then their payloads.
func giveEntries(entries []compress.Entry) C.winnow_entries {
	if len(entries) == 0 {
		return C.winnow_entries{}
	}
	var words, payloadBytes int
	for _, e := range entries {
		words, payloadBytes = words+len(e.Record), payloadBytes+len(e.Payload)
	}
	head := len(entries) * C.sizeof_winnow_entry
	size := C.size_t(head + 8*words + payloadBytes + 1) // so that every part starts inside it
	block := C.memset(C.malloc(size), 0, size)
	list := unsafe.Slice((*C.winnow_entry)(block), len(entries))
	records := unsafe.Slice((*uint64)(unsafe.Add(block, head)), words)
	payloads := unsafe.Slice((*byte)(unsafe.Add(block, head+8*words)), payloadBytes+1)
	for i, e := range entries {
		list[i].index, list[i].value = C.size_t(e.Index), C.uint64_t(e.Value)
		list[i].payload = C.winnow_view{data: (*C.uint8_t)(&payloads[0]), size: C.size_t(len(e.Payload))}
		if payloads = payloads[copy(payloads, e.Payload):]; len(e.Record) > 0 {
			list[i].record = (*C.uint64_t)(&records[0])
			records = records[copy(records, e.Record):]
		}
	}
	return C.winnow_entries{data: &list[0], count: C.size_t(len(list))}
}

//export winnow_free
func winnow_free(result unsafe.Pointer) { C.free(result) }
