"""The linear map of a spec and a seed (docs/format/compress.md)."""

from collections import namedtuple

from field import gf
from integers import first
from matrix import read_matrix
from payload import Packing
from prf import Vector, at, derive
from schemes import scheme_of
from wire import ceil_div, need


class Part(namedtuple("Part", "rows powers checks words")):
    """A table of sums. Its dense cells are some of Power, and then some of Check."""

    @property
    def cells(self):
        return sum(self.rows) + self.powers + self.checks


def fits(condition, cause):
    need(condition, "corrupt", cause)


class Locators:
    """The locators of the syndrome code, and the field that they lie in."""

    def __init__(self, spec, scheme):
        p, slots, blocks = scheme.field.p, spec.slots, spec.ciphertexts
        self.spec, self.root, self.generator = spec, scheme.root, None
        if blocks <= (p - 1) // slots:
            self.field = gf(p)
            self.generator = first(
                2, lambda g: all(pow(g, slots * j, p) != 1 for j in range(1, blocks)))
        else:
            degree = first(2, lambda m: (p**m - 1) // (p - 1) >= blocks)
            fits(p**degree <= 2**64, "the locators' field is too large")
            self.field = gf(p, degree)

    def of(self, index):
        p, (block, slot) = self.field.p, divmod(index, self.spec.slots)
        rank = self.spec.ciphertexts - 1 - block
        if self.generator:
            multiplier = pow(self.generator, rank, p)
        else:
            leading = 1
            while rank >= leading:
                rank, leading = rank - leading, leading * p
            multiplier = leading + rank
        return self.field.mul(multiplier, pow(self.root, 2 * slot + 1, p))

    def powers(self, index, cells):
        locator, field = self.of(index), self.field
        return [digit for exponent in range(1, cells // field.m + 1)
                for digit in field.digits(field.pow(locator, exponent))]


class Sketch:
    def __init__(self, spec, seed):
        self.spec, self.scheme = spec, scheme_of(spec)
        self.field, self.elements = self.scheme.field, self.scheme.record or 1
        self.seeds = {label: derive(seed, label) for label in ("rows", "keys", "checks")}
        fits(not spec.selector or spec.max_value == 1, "a selector's max value is not 1")
        fits(spec.max_value < self.field.q if self.field else 1 <= spec.max_value <= 2**32,
             "the max value")
        self.packing = None
        if spec.payload_bytes:
            fits(self.field and not self.scheme.record, "the scheme takes no payloads")
            self.packing = Packing(self.field.q, spec.payload_bytes)
        self.parts = self.syndrome_parts() if spec.code == "syndrome" else self.peeling_parts()
        self.sums = sum(part.cells * part.words for part in self.parts) * self.elements
        fits(self.sums <= 2**27, "too many sums")

    def syndrome_parts(self):
        spec = self.spec
        fits(self.scheme.root, "the scheme has no locators")
        fits(spec.t <= 4096 and spec.ciphertexts <= 2**22 and spec.checks, "the syndrome's needs")
        self.locators = Locators(spec, self.scheme)
        self.power_sums = spec.t if spec.selector and spec.t < self.field.p else 2 * spec.t
        degree = self.locators.field.m
        parts = [Part([], self.power_sums * degree, 0, 1), Part([], 0, spec.checks, 1)]
        if self.packing:
            powers = spec.t if degree == 1 else 0
            parts.append(Part([], powers, spec.t - powers + spec.checks, self.packing.words))
        return parts

    def peeling_parts(self):
        spec = self.spec
        if spec.code == "stacked":
            rows = spec.rows[:1] + [width - 1 for width in spec.rows[1:]]
        else:
            self.matrix = read_matrix(spec.matrix)
            fits(self.matrix.n >= spec.n and self.matrix.d >= spec.t and self.matrix.rows <= 2**14,
                 "the matrix does not fit")
            rows = [1] * self.matrix.rows
        fits(spec.key_bits >= 1, "keys of no bits")
        if self.field:
            fits(spec.key_bits <= 240 and spec.n <= 2**spec.key_bits, "the key bits")
            self.keys = Vector(self.seeds["keys"], self.field.q, spec.key_bits, spec.n)
            words = 1 + self.keys.words
        else:
            words = 2 + ceil_div(spec.key_bits, 63)
        parts = [Part(rows, 0, 0, words)]
        if self.packing:
            parts.append(Part(rows, 0, spec.checks, self.packing.words))
        return parts

    def places(self, index):
        if self.spec.code == "guaranteed":
            column = set(self.matrix.column(index))
            return [int(row not in column) for row in range(self.matrix.rows)]
        return [at(self.seeds["rows"], width, r, index) for r, width in enumerate(self.spec.rows)]

    def coefficients(self, part, index):
        powers = self.locators.powers(index, part.powers) if part.powers else []
        return powers + [at(self.seeds["checks"], min(self.field.q, 2**62), cell, index)
                         for cell in range(part.checks)]

    def code(self, part, index):
        """code(cell, index) for every cell of a part."""
        sparse = [int(column == place) for width, place in zip(part.rows, self.places(index))
                  for column in range(width)]
        return sparse + self.coefficients(part, index)

    def key_weights(self, index):
        if self.field:
            return [1] + self.keys.entry(index)
        tags = self.parts[0].words - 2
        size = 2**ceil_div(self.spec.key_bits, tags)
        return [1, index] + [at(self.seeds["keys"], size, j, index) for j in range(tags)]

    def weights(self, index, payload):
        """An entry's weights in each part."""
        weights = [[1], [1]] if self.spec.code == "syndrome" else [self.key_weights(index)]
        return weights + ([self.packing.pack(payload)] if self.packing else [])
