"""The operations of testvectors/README.md. Each maps a case's input to its output."""

import hashlib

import bfv
import clear
import guaranteed
import kwise
import plans
import prf
import stacked
from field import gf
from hashings import staged_widths
from matrix import read_matrix
from schemes import scheme_of
from sketch import Sketch
from stream import read_config, read_stream
from wire import Reader, unseal


def present(**keys):
    """The optional keys that are not zero or empty."""
    return {name: value for name, value in keys.items() if value}


def wire_open(magic, data):
    return {"body": unseal(magic, data)}


def wire_numbers(data):
    reader, numbers = Reader(data), []
    while reader.left():
        numbers.append(reader.number())
    return {"numbers": numbers}


def wire_packed(data, count, width):
    reader = Reader(data)
    values = reader.packed(count, width)
    reader.end()
    return {"values": values}


def field_modulus(p, degree):
    modulus = gf(p, degree).modulus
    return {"modulus": modulus if degree > 1 else []}


def field_arithmetic(p, degree, a, b):
    field = gf(p, degree)
    return {"sum": list(map(field.add, a, b)), "difference": list(map(field.sub, a, b)),
            "product": list(map(field.mul, a, b)), "inverse": list(map(field.inverse, a))}


def prf_derive(key, label):
    return {"key": prf.derive(key, label)}


def prf_eval(key, size, inputs):
    return {"values": [prf.evaluate(key, size, data) for data in inputs]}


def prf_at(key, size, stream, start, count):
    return {"values": [prf.at(key, size, stream, start + i) for i in range(count)]}


def prvector_entry(seed, p, degree, bits, length, indices):
    vector = prf.Vector(seed, gf(p, degree).q, bits, length)
    return {"permuted": list(map(vector.permute, indices)),
            "entries": list(map(vector.entry, indices))}


def prvector_index(seed, p, degree, bits, length, entries):
    return {"indices": list(map(prf.Vector(seed, gf(p, degree).q, bits, length).index, entries))}


def kwise_hash(independence, range, key_size, functions, random, keys):
    family = kwise.Family(independence, range, key_size, functions, Reader(random).take)
    return {"hashes": list(map(family.hash, keys))}


def matrix_columns(matrix, elements):
    matrix = read_matrix(matrix)
    return {"universe": matrix.n, "list": matrix.d, "rows": matrix.rows, "weight": matrix.weight,
            "columns": [sorted(matrix.column(x)) for x in elements]}


def guaranteed_update(table, insert=(), delete=()):
    table = guaranteed.Table(table)
    table.update(insert, 1)
    table.update(delete, -1)
    return {"table": table.encode()}


def guaranteed_list(table, stated):
    return {"elements": guaranteed.Table(table).list(stated)}


def items(found):
    return [{"key": key, **present(value=value), "sign": sign} for key, value, sign in found]


def stacked_build(layout=None, insert=(), delete=(), **fields):
    config = stacked.Config(**fields)
    table = stacked.new_table(config, layout or staged_widths(config))
    for listed, sign in (insert, 1), (delete, -1):
        for item in listed:
            table.update(item["key"], item.get("value", b""), sign)
    return {"table": table.encode()}


def stacked_hash(**arguments):
    return {"sha256": hashlib.sha256(stacked_build(**arguments)["table"]).digest()}


def stacked_list(table):
    return {"items": items(stacked.read_table(table).list())}


def stream_cells(config, count, insert=(), delete=()):
    local = read_config(config)
    for keys, sign in (insert, 1), (delete, -1):
        for key in keys:
            local.update(key, sign)
    return {"cells": local.cells(count)}


def stream_read(stream, count):
    return {"cells": read_stream(stream).cells(count)}


def stream_decode(stream, config, cells):
    found, used = read_stream(stream).decode(read_config(config), cells)
    return {"items": items(found), "used": used}


def plan_read(plan):
    plan = plans.read_plan(plan)
    return {"code": plan.spec.code, **present(rows=plan.spec.rows),
            "ciphertexts": plan.spec.ciphertexts, "method": plan.method.decode(),
            "cells": plan.cells, "noise_budget": plan.noise_budget,
            "digest_bytes": plans.complete_size(plan)}


def digest_read(digest):
    digest = plans.read_digest(digest)
    return {"scheme": digest.spec.scheme.decode(), "encoding": digest.spec.encoding,
            "missing": digest.missing()}


def sketch_column(plan, seed, index, payload=b""):
    sketch = Sketch(plans.read_plan(plan).spec, seed)
    return {"parts": [{"rows": part.rows, "places": sketch.places(index),
                       "coefficients": sketch.coefficients(part, index), "weights": weights}
                      for part, weights in zip(sketch.parts, sketch.weights(index, payload))]}


def clear_compress(plan, seed, entries, ranges):
    listed = [(e["index"], e.get("record") or [e.get("value", 0)], e.get("payload", b""))
              for e in entries]
    return {"digest": clear.compress(plans.read_plan(plan).spec, seed, listed, ranges).encode()}


def clear_merge(digests):
    return {"digest": clear.merge(list(map(plans.read_digest, digests))).encode()}


def clear_decompress(digest):
    digest = plans.read_digest(digest)
    entries, records = clear.decompress(digest), scheme_of(digest.spec).record
    return {"entries": [{"index": index, **({"record": value} if records else {"value": value[0]}),
                         **present(payload=payload)} for index, value, payload in entries]}


def bfv_scheme(scheme, allow_insecure=False, slots=()):
    scheme = bfv.Parameters(scheme, allow_insecure)
    return {"slots": scheme.slots, "record": scheme.record,
            **present(locators=list(map(scheme.locator, slots)))}


# The operations of each file. Every one must have a case there.
CHECKED = {
    "wire.json": {"wire.open": wire_open, "wire.numbers": wire_numbers, "wire.packed": wire_packed},
    "field.json": {"field.modulus": field_modulus, "field.arithmetic": field_arithmetic},
    "prf.json": {"prf.derive": prf_derive, "prf.eval": prf_eval, "prf.at": prf_at},
    "prvector.json": {"prvector.entry": prvector_entry, "prvector.index": prvector_index},
    "kwise.json": {"kwise.hash": kwise_hash},
    "matrix.json": {"matrix.columns": matrix_columns},
    "guaranteed.json": {"guaranteed.update": guaranteed_update, "guaranteed.list": guaranteed_list},
    "stacked.json": {"stacked.build": stacked_build, "stacked.hash": stacked_hash,
                     "stacked.list": stacked_list},
    "stream.json": {"stream.cells": stream_cells, "stream.read": stream_read,
                    "stream.decode": stream_decode},
    "plan.json": {"plan.read": plan_read, "digest.read": digest_read},
    "sketch.json": {"sketch.column": sketch_column},
    "payload.json": {"sketch.column": sketch_column},
    "clear.json": {"clear.compress": clear_compress, "clear.merge": clear_merge,
                   "clear.decompress": clear_decompress},
    "bfv.json": {"plan.read": plan_read, "bfv.scheme": bfv_scheme},
    "elgamal.json": {},
    "files.json": {},
}

# The operations that are left out, because they work on keys or ciphertexts.
ENCRYPTED = {
    "bfv.json": {"bfv.square", "decrypt", "encrypt", "compress", "merge", "decompress"},
    "elgamal.json": {"decrypt", "encrypt", "compress", "merge", "decompress"},
    "files.json": {"file.encrypt", "file.compress", "file.decompress"},
}
