"""Stacked tables (docs/format/stacked.md)."""

from collections import namedtuple
from functools import reduce
from itertools import accumulate

from cells import MAX_BYTES, add, all_zero, peel, whole_lanes
from hashings import HASHINGS
from wire import Reader, Refusal, chunks, need, numbers, seal, unseal

Config = namedtuple("Config", "hashing capacity failure_bits key_size value_size seed")


class Table:
    def __init__(self, config, widths):
        need(0 <= config.hashing <= 2 and 1 <= config.capacity <= 2**24
             and 1 <= config.failure_bits <= 128 and any(config.seed)
             and 1 <= config.key_size <= 65536 - config.value_size
             and 1 <= len(widths) <= 16384 and min(widths) >= 1, "params", "a field's range")
        self.config, self.widths = config, widths
        self.hashing = HASHINGS[config.hashing](config, widths)
        need(sum(widths) * whole_lanes(self.hashing.cell_size) <= MAX_BYTES, "params", "too large")
        self.starts = list(accumulate(widths, initial=0))
        self.stored = [w if row == 0 or w == 1 else w - 1 for row, w in enumerate(widths)]
        self.cells = []

    def locate(self, key, value):
        hashed = self.hashing.hash(key, value)
        if hashed is None:
            return None
        columns, check = hashed
        return b"\x01" + key + value + check, [s + c for s, c in zip(self.starts, columns)]

    def update(self, key, value, sign):
        need((len(key), len(value)) == (self.config.key_size, self.config.value_size),
             "params", "a key or value of another size")
        located = self.locate(key, value)
        need(located, "params", "a key that cannot be placed")
        entry, places = located
        for place in places:
            self.cells[place] = add(self.cells[place], entry, sign)

    def encode(self):
        rows = (b"".join(self.cells[s:s + size]) for s, size in zip(self.starts, self.stored))
        return seal("WNST", numbers(*self.config[:5]) + self.config.seed
                    + numbers(len(self.widths), *self.widths) + b"".join(rows))

    def list(self):
        cells = list(self.cells)
        found = peel(cells, self.config.key_size, self.config.value_size, self.locate)
        need(all_zero(cells), "incomplete", "cells remain")
        return sorted(found)


def new_table(config, widths):
    table = Table(config, widths)
    table.cells = [bytes(table.hashing.cell_size)] * sum(widths)
    return table


def read_table(data):
    reader = Reader(unseal("WNST", data))
    config = Config(*(reader.number() for _ in range(5)), reader.take(32))
    widths = [reader.number() for _ in range(reader.number())]
    try:
        table = Table(config, widths)
    except Refusal as refusal:
        raise Refusal("corrupt", refusal) from refusal
    size = table.hashing.cell_size
    rows = [chunks(reader.take(stored * size), size) for stored in table.stored]
    reader.end()
    total = reduce(add, rows[0])
    for row, width in zip(rows, widths):
        table.cells += row
        if len(row) < width:
            table.cells.append(add(total, reduce(add, row), -1))
    return table
