"""Recipes of guaranteed matrices (docs/format/guaranteed.md)."""

from itertools import combinations
from math import comb

from constructions import KINDS, MAX_ROWS, Part, needs
from wire import Reader, ceil_div, chunks, need, unseal

REPEAT, COVERING, RECURSION_C = 0, 18, 20


def read_covering(reader, n, d):
    needs(d <= 6 and n <= 1024 and comb(n, d) <= 2**17)
    rows = chunks(reader.packed(reader.number(1, 2048) * n, 1), n)
    for columns in combinations(zip(*rows), d):
        need(len(set(zip(*columns))) == 2**d, "corrupt", "a pattern is missing")
    return Part(len(rows), 0, lambda x: [i for i, row in enumerate(rows) if row[x]])


def padded(part, pad):
    need(part.weight or not pad, "corrupt", "a pad with no weight")
    need(part.rows + pad <= MAX_ROWS, "corrupt", "too many rows")
    extra = range(part.rows, part.rows + pad)
    return Part(part.rows + pad, part.weight + pad, lambda x: [*part.column(x), *extra])


class Matrix:
    """The matrix of the recipe that a reader holds next."""

    def __init__(self, reader):
        self.n = reader.number(1)
        self.d = reader.number(1, min(self.n, 2**20))
        self.ended = []
        self.rows, self.weight, self.column = self.read_part(reader, self.n, self.d, True)

    def read_part(self, reader, n, d, outermost=False):
        kind = reader.number(0, 20)
        if kind == REPEAT:
            shape, part = self.ended[reader.number(0, len(self.ended) - 1)]
            need(shape == (n, d), "corrupt", "a repeated part of another n or d")
            return part
        if kind == COVERING:
            needs(outermost)
            return read_covering(reader, n, d)
        pad = reader.number()
        if kind in KINDS:
            construct, arguments = KINDS[kind]
            part = construct(n, d, *(reader.number() for _ in range(arguments)))
        else:
            part = self.read_recursion(reader, n, d)
            needs(part.weight or kind != RECURSION_C)
        part = padded(part, pad)
        self.ended.append(((n, d), part))
        need(len(self.ended) <= 4096, "corrupt", "too many parts")
        return part

    def read_recursion(self, reader, n, d):
        needs(d >= 2)
        copies = reader.number(2, min(n, MAX_ROWS))
        w = ceil_div(n, copies)
        top = self.read_part(reader, w, min(w, d // 2))
        bottom = self.read_part(reader, w, min(w, d))

        def column(x):
            return ([row + x // w * top.rows for row in top.column(x % w)]
                    + [row + copies * top.rows for row in bottom.column(x % w)])

        weight = top.weight + bottom.weight if top.weight and bottom.weight else 0
        return Part(copies * top.rows + bottom.rows, weight, column)


def read_matrix(data):
    reader = Reader(unseal("WNGM", data))
    matrix = Matrix(reader)
    reader.end()
    return matrix
