"""Compressing, merging and decompressing under the clear schemes (testvectors/README.md)."""

from decode import decode, weighted
from plans import Digest, join_ranges
from sketch import Sketch
from wire import chunks, little, need


def write_sums(sums):
    return b"".join(value.to_bytes(8, "little") for value in sums)


def read_sums(sketch, data):
    sums = [little(value) for value in chunks(data, 8)]
    need(len(data) == 8 * sketch.sums, "corrupt", "sums of another size")
    need(max(sums) < sketch.field.q, "corrupt", "a sum outside the field")
    return sums


def compress(spec, seed, entries, ranges):
    """entries holds the index, value (a list of elements) and payload of each."""
    sketch, ranges = Sketch(spec, seed), join_ranges(ranges)
    field = sketch.field
    parts = [[[0] * (part.words * sketch.elements)] * part.cells for part in sketch.parts]
    for index, value, payload in entries:
        if not any(first <= index // spec.slots < end for first, end in ranges):
            continue
        for part, cells, weights in zip(sketch.parts, parts, sketch.weights(index, payload)):
            term = weighted(field, weights, value)
            for cell, code in enumerate(sketch.code(part, index)):
                if code:
                    cells[cell] = field.add_multiple(cells[cell], code, term)
    sums = write_sums(value for cells in parts for cell in cells for value in cell)
    return Digest(spec, seed, sketch.scheme.key_id, ranges, sums)


def merge(digests):
    head = digests[0]
    sketch = Sketch(head.spec, head.seed)
    for digest in digests:
        need(digest.spec.stored == head.spec.stored, "mismatch", "another spec")
        need(digest.key_id == head.key_id, "wrong-key", "another key ID")
        need(digest.seed == head.seed, "mismatch", "another seed")
    ranges = join_ranges(pair for digest in digests for pair in digest.ranges)
    sums = [0] * sketch.sums
    for digest in digests:
        sums = list(map(sketch.field.add, sums, read_sums(sketch, digest.sums)))
    return head._replace(ranges=ranges, sums=write_sums(sums))


def decompress(digest):
    sketch = Sketch(digest.spec, digest.seed)
    need(digest.key_id == sketch.scheme.key_id, "wrong-key", "another key ID")
    need(not digest.missing(), "incomplete", "a partial digest")
    sums, parts = read_sums(sketch, digest.sums), []
    for part in sketch.parts:
        size = part.words * sketch.elements
        parts.append(chunks(sums[:part.cells * size], size))
        sums = sums[part.cells * size:]
    entries = decode(sketch, parts)
    limit = digest.spec.max_value or sketch.field.q
    need(all(max(value) <= limit for _, value, _ in entries), "value-range", "above the max value")
    return entries
