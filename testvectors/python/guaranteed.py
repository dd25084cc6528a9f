"""Guaranteed tables (docs/format/guaranteed.md)."""

from collections import namedtuple
from itertools import combinations
from math import comb

import aes
from constructions import element_bits, needs, subsets
from field import gf
from integers import least, set_bits
from matrix import Matrix
from wire import Reader, ceil_div, little, need, packed, seal, unseal

BCH, ONECELL, STAIRCASE, CHORDS, ONEBIT, EXTENDED, SHORT, STANDARD = range(1, 9)

# terms(x) gives each cell of x, with what its key takes.
Scheme = namedtuple("Scheme", "cells key_bits count_bits terms")


def counted(n, cells, count_bits, column):
    return Scheme(cells, element_bits(n), count_bits, lambda x: [(c, x) for c in column(x)])


def from_matrix(reader, kind, n, d, weight, size):
    if not reader.flag():
        reader.take(8)
        needs(weight == 0)
        need(False, "params", "a matrix of the caller's own")
    matrix = Matrix(reader)
    needs((matrix.n, matrix.weight, matrix.rows) == (n, weight, size) and matrix.d >= d)
    if kind == SHORT:
        return counted(n, size, element_bits(d), matrix.column)
    return counted(n, size, n.bit_length() if d == 1 else element_bits(n), matrix.column)


def from_bits(kind, n, d, weight):
    r = element_bits(n)
    needs(d <= 3 if kind == ONEBIT else d <= 4 and weight == 0)
    if weight:
        part = subsets(n, 1, weight)
        return counted(n, part.rows, 1, part.column)
    if d == 4:
        return counted(n, 2 * r + 1, 2, lambda x: set_bits(x | gf(2, r).pow(x, 3) << r) + [2 * r])
    return counted(n, r + 1, 1 if kind == ONEBIT else 2, lambda x: set_bits(x) + [r])


def bch(n, d, weight):
    cells, field = max(d, weight), gf(2, n.bit_length())
    needs(cells <= 16384 and (weight == 0 or weight >= d))
    return Scheme(cells, field.m, 0,
                  lambda x: [(j, field.pow(x + 1, 2 * j + 1)) for j in range(cells)])


def odd_powers(u, size, count):
    return sum(gf(2, size).pow(u, 2 * j + 1) << j * size for j in range(count))


def with_spares(n, cells, bits, spares, terms):
    needs(bits <= element_bits(n))
    extra = range(cells, cells + max(0, spares))
    return Scheme(extra.stop, bits, 0,
                  lambda x: terms(x) + [(cell, x % (2**bits - 1) + 1) for cell in extra])


def onecell(n, d, weight, size):
    needs(1 <= size < 64)
    group = 2**size - 1
    powers = min(group, d)
    return with_spares(n, ceil_div(n, group), powers * size, weight - 1,
                       lambda x: [(x // group, odd_powers(x % group + 1, size, powers))])


def graph(kind, n, d, weight, size):
    needs(2 <= size <= 64 and weight != 1 and (kind == STAIRCASE or d <= 4))
    group, powers, field = 2**size - 2, ceil_div(d, 2), gf(2, size)
    # Each list of edges: its first lower cell, the step to the next, and the span of an edge.
    lists = [(0, 1, 1)] + ([(0, 6, 17), (2, 6, 37), (4, 6, 9)] if kind == CHORDS else [])

    def lengths(cells):
        return [max(0, ceil_div(cells - span - start, step)) for start, step, span in lists]

    cells = least(2, lambda m: sum(lengths(m)) >= ceil_div(n, group))

    def terms(x):
        edge, u = x // group, x % group + 2
        for (start, step, span), length in zip(lists, lengths(cells)):
            if edge < length:
                break
            edge -= length
        low, partner = start + step * edge, field.mul(u, field.inverse(1 ^ u))
        return [(low, odd_powers(u, size, powers)), (low + span, odd_powers(partner, size, powers))]

    return with_spares(n, cells, powers * size, weight - 2, terms)


def read_scheme(reader, kind, n, d, weight, size):
    needs(size == 0 or kind not in (BCH, ONEBIT, EXTENDED))
    if kind == BCH:
        return bch(n, d, weight)
    if kind == ONECELL:
        return onecell(n, d, weight, size)
    if kind in (STAIRCASE, CHORDS):
        return graph(kind, n, d, weight, size)
    if kind in (ONEBIT, EXTENDED):
        return from_bits(kind, n, d, weight)
    return from_matrix(reader, kind, n, d, weight, size)


class Table:
    def __init__(self, data):
        reader = Reader(unseal("WNGT", data))
        kind, self.n = reader.number(1, 8), reader.number(1)
        self.d = reader.number(1, min(self.n, 2**20))
        weight, size = reader.number(0, 2**26), reader.number(0, 2**26)
        self.check_bits = reader.number(0, 128)
        self.scheme = read_scheme(reader, kind, self.n, self.d, weight, size)
        needs(1 <= self.scheme.cells <= 2**26)
        self.seed = reader.take(32 if self.check_bits else 0)
        self.header = reader.so_far()
        [self.checksum] = reader.packed(1, self.check_bits)
        self.keys = reader.packed(self.scheme.cells, self.scheme.key_bits)
        self.counts = reader.packed(self.scheme.cells, self.scheme.count_bits)
        reader.end()

    def update(self, elements, sign):
        for x in elements:
            need(0 <= x < self.n, "params", "an element outside the universe")
            for cell, term in self.scheme.terms(x):
                self.keys[cell] ^= term
                self.counts[cell] = (self.counts[cell] + sign) % 2**self.scheme.count_bits
            if self.check_bits:
                block = aes.encrypt(self.seed, x.to_bytes(16, "little"))
                self.checksum ^= little(block) % 2**self.check_bits

    def encode(self):
        return seal("WNGT", self.header + packed([self.checksum], self.check_bits)
                    + packed(self.keys, self.scheme.key_bits)
                    + packed(self.counts, self.scheme.count_bits))

    def holds(self, elements):
        """Whether this is the table of just these elements."""
        self.update(elements, -1)
        empty = not (self.checksum or any(self.keys) or any(self.counts))
        self.update(elements, 1)
        return empty

    def sets_with_these_keys(self):
        """Yields every set of at most d elements that has these keys, meeting in the middle."""
        half, bits = ceil_div(self.d, 2), self.scheme.key_bits
        if comb(self.n, half) > 2**20:
            raise ValueError("no stated set has this table, and there are too many sets to search")
        keys = [sum(term << cell * bits for cell, term in self.scheme.terms(x))
                for x in range(self.n)]
        target, halves = little(packed(self.keys, bits)), {}
        for size in range(half + 1):
            for elements in combinations(range(self.n), size):
                total = 0
                for x in elements:
                    total ^= keys[x]
                halves.setdefault(total, []).append(elements)
                for others in halves.get(total ^ target, []):
                    union = set(elements) ^ set(others)
                    if len(union) <= self.d:
                        yield union

    def list(self, stated):
        """The table's set. Only one of at most d elements can have it, so a stated set that does
        is the answer. Otherwise all are searched."""
        if stated is not None and len(stated) <= self.d and self.holds(set(stated)):
            return sorted(set(stated))
        found = next(filter(self.holds, self.sets_with_these_keys()), None)
        need(found is not None, "overflow", "no set of at most d elements has this table")
        return sorted(found)
