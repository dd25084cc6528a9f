"""The three hashings of stacked tables (docs/format/stacked.md).

Each has the size of a cell, and hash(key, value), which gives the columns and the bytes that follow
the value in the entry, or None for a key that it cannot place.
"""

import math
from hashlib import shake_256

import aes
from cells import Expander, whole_lanes
from integers import digits, first, is_prime
from kwise import Family
from prf import derive
from wire import ceil_div, little, need


class Expanded:
    """What the hashings that use the expander share."""

    def __init__(self, config, widths):
        self.config, self.widths = config, widths
        b = len(widths) + 2
        t = (sum(widths) * b).bit_length()
        self.expander = Expander(config.seed, config.failure_bits, t, b)
        self.cell_size = 1 + config.key_size + config.value_size + self.expander.check_size

    def check(self, key, value):
        return self.expander.expand("check", key + value, self.expander.check_size)


class Keyed(Expanded):
    def hash(self, key, value):
        groups = []
        for width in self.widths:
            if groups and math.prod(groups[-1]) * width <= 2**24:
                groups[-1].append(width)
            else:
                groups.append([width])
        random = self.expander.expand("cells", key, 8 * len(groups) + self.expander.check_size)
        columns = []
        for group in groups:
            fraction, random = little(random[:8]), random[8:]
            for width in group:
                column, fraction = divmod(fraction * width, 2**64)
                columns.append(column)
        return columns, self.check(key, value) if value else random


class Avoiding(Expanded):
    def __init__(self, config, widths):
        need(2 <= len(widths) <= 64, "params", "avoiding needs 2 to 64 rows")
        super().__init__(config, widths)

    def hash(self, key, value):
        x, columns = int.from_bytes(key, "big"), []
        for width in self.widths:
            x, digit = divmod(x, width)
            columns.append(digit)
        if x:
            return None
        mac_key = derive(self.config.seed, "stacked/v1/avoiding")[:16]
        for turn in range(4):
            for row, width in enumerate(self.widths):
                words = columns[:row] + [2**31 + turn] + columns[row + 1:]
                mac = aes.cbc_mac(mac_key, b"".join(w.to_bytes(4, "little") for w in words))
                columns[row] = (columns[row] + (little(mac[:8]) * width >> 64)) % width
        return columns, self.check(key, value)


class ShakeStream:
    def __init__(self, data):
        self.shake, self.output, self.at = shake_256(data), b"", 0

    def take(self, size):
        self.at += size
        if self.at > len(self.output):
            self.output = self.shake.digest(2 * self.at)
        return self.output[self.at - size:self.at]


def stages(config):
    """The rows, width and independence of each stage of low randomness."""
    n, kappa = config.capacity, config.failure_bits + 1
    if n == 1:
        return [(1, 1, 2)]
    shapes = []
    for s in (n >> i for i in range(n.bit_length() - 1)):
        width = math.ceil(16 * math.e * s)
        m = min(kappa + 3 + n.bit_length().bit_length(), s * s // width)
        k, failure = (2 * m, 2.0**(2 - m)) if m >= 7 else (2, 1 / (8 * math.e))
        shapes.append((s, width, k, failure * (1 + 2**-20)))
    tau = first(1, lambda tau: sum(f**ceil_div(tau, s) for s, _, _, f in shapes) <= 2.0**-kappa)
    return [(ceil_div(tau, s), width, k) for s, width, k, _ in shapes]


def staged_widths(config):
    return [width for rows, width, _ in stages(config) for _ in range(rows)]


class LowRandomness:
    def __init__(self, config, widths):
        n, kappa = config.capacity, config.failure_bits + 1
        size = config.key_size + config.value_size
        need(size <= 128 and widths == staged_widths(config), "params", "the sizes or the layout")
        cells = max(sum(widths), 44 * n * kappa * kappa.bit_length())
        bits = 1 + cells.bit_length() + (n * n).bit_length() + 8 * size + 1 + kappa
        self.modulus = first(2**bits + 1, is_prime)
        take = ShakeStream(derive(config.seed, "stacked/v1/low-randomness")).take
        self.families = [Family(k, width, config.key_size, rows, take)
                         for rows, width, k in stages(config)]
        self.base = 0
        while not 0 < self.base < self.modulus:
            self.base = int.from_bytes(take(ceil_div(bits + 1, 8)), "big") % 2**(bits + 1)
        self.padding, self.digits = bytes(-(1 + size) % 8), bits // 32 + 1
        self.cell_size = whole_lanes(1 + size) + 8 * self.digits

    def hash(self, key, value):
        check = pow(self.base, int.from_bytes(key + value, "big"), self.modulus)
        lanes = [digit.to_bytes(8, "little") for digit in digits(check, 2**32, self.digits)]
        columns = [column for family in self.families for column in family.hash(key)]
        return columns, self.padding + b"".join(reversed(lanes))


HASHINGS = [Keyed, LowRandomness, Avoiding]
