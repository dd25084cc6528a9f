"""Specs, plans and digests as they are stored (docs/format/compress.md)."""

from collections import namedtuple

from wire import MAX_BODY, Reader, ceil_div, need, numbers, seal, unseal

CODES = ["stacked", "syndrome", "guaranteed"]

Plan = namedtuple("Plan", "spec method cells final_size noise_budget batch failure_log2")


class Spec:
    """The spec at the start of a body."""

    def __init__(self, reader):
        self.scheme, self.encoding = reader.blob(), reader.blob()
        self.slots, self.n = reader.number(1, 2**30), reader.number(1, 2**30)
        self.t = reader.number(1, min(self.n, 2**20))
        self.failure_bits, self.payload_bytes = reader.number(1, 128), reader.number(0, 2**20)
        self.noise_budget, self.selector = reader.number(0, 4096), reader.flag()
        self.max_value, self.code = reader.number(), CODES[reader.number(0, 2)]
        rows = reader.number(1, 16384) if self.code == "stacked" else 0
        self.rows = [reader.number(1) for _ in range(rows)]
        need(sum(self.rows) <= 2**27, "corrupt", "too many cells")
        self.matrix = reader.blob() if self.code == "guaranteed" else None
        self.key_bits, self.checks = reader.number(0, 256), reader.number(0, 256)
        self.layout = reader.blob()
        self.stored = reader.so_far()
        self.ciphertexts = ceil_div(self.n, self.slots)


class Digest(namedtuple("Digest", "spec seed key_id ranges sums")):
    def encode(self):
        ends = [end for pair in self.ranges for end in pair]
        return seal("WNDG", self.spec.stored + self.seed + self.key_id
                    + numbers(len(self.ranges), *ends) + self.sums)

    def missing(self):
        ends = [0, *(end for pair in self.ranges for end in pair), self.spec.ciphertexts]
        return [[first, end] for first, end in zip(ends[::2], ends[1::2]) if first < end]


def read_plan(data):
    reader = Reader(unseal("WNPL", data))
    plan = Plan(Spec(reader), reader.blob(), reader.number(1, 2**27), reader.number(0, MAX_BODY),
                reader.number(0, 4096), reader.number(1, 2**30), reader.double())
    reader.end()
    need(plan.failure_log2 <= 0, "corrupt", "the failure bound is above 1, or NaN")
    return plan


def read_digest(data):
    reader = Reader(unseal("WNDG", data))
    spec, seed, key_id = Spec(reader), reader.take(32), reader.take(16)
    ranges, end = [], -1
    for _ in range(reader.number()):
        first = reader.number(end + 1)
        end = reader.number(first + 1, spec.ciphertexts)
        ranges.append([first, end])
    return Digest(spec, seed, key_id, ranges, reader.take(reader.left()))


def complete_size(plan):
    """The size of a complete digest, with its envelope."""
    empty = Digest(plan.spec, bytes(32), bytes(16), [[0, plan.spec.ciphertexts]], b"")
    return len(empty.encode()) + plan.final_size


def join_ranges(ranges):
    joined = []
    for first, end in sorted(ranges):
        need(not joined or joined[-1][1] <= first, "overlap", "a ciphertext stands twice")
        if joined and joined[-1][1] == first:
            joined[-1][1] = end
        else:
            joined.append([first, end])
    return joined
