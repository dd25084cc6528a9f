"""Streams (docs/format/stacked.md)."""

from cells import MAX_BYTES, Expander, add, all_zero, peel, whole_lanes
from wire import Reader, Refusal, chunks, little, need, unseal


def columns(start, salt, row):
    def fold(x):
        x %= 2**64
        high, low = divmod(x * (x ^ salt), 2**64)
        return (high ^ low) >> 32

    x = start + row * 0x9E3779B97F4A7C15
    if salt >> 60 >= 3:
        return [fold(x) % 2**row]
    if row < 2:
        return range(2**row)
    quarter = 2**(row - 2)
    return [j * quarter + fold(x + j * 0x243F6A8885A308D3) % quarter for j in range(4)]


class Stream:
    """An empty stream, of the parameters that a reader holds next."""

    def __init__(self, reader):
        failure_bits, self.key_size = reader.number(1, 128), reader.number(1, 65536)
        self.length, seed = reader.number(), reader.take(32)
        self.identity = (failure_bits, self.key_size, seed)
        self.expander = Expander(seed, failure_bits, 32, 3)
        self.cell_size = 1 + self.key_size + self.expander.check_size
        self.limit = max(2**r - 1 for r in range(26)
                         if (2**r - 1) * whole_lanes(self.cell_size) <= MAX_BYTES)
        need(self.length <= self.limit and any(seed), "corrupt", "the length or the seed")
        self.stored, self.records = [], []

    def locate(self, key, count):
        """The entry of a key, and its cells among the first count."""
        random = self.expander.expand("stream", key, 16 + self.expander.check_size)
        start, salt = little(random[:8]), little(random[8:16])
        places = [2**row - 1 + column
                  for row in range(count.bit_length()) for column in columns(start, salt, row)]
        return b"\x01" + key + random[16:], [place for place in places if place < count]

    def update(self, key, sign):
        need(len(key) == self.key_size, "params", "a key of another size")
        self.records.append((key, sign))

    def cells(self, count):
        need(count <= (self.length or self.limit), "params", "a cell past the length")
        cells = self.stored[:count] or [bytes(self.cell_size)] * count
        for key, sign in self.records:
            entry, places = self.locate(key, count)
            for place in places:
                cells[place] = add(cells[place], entry, sign)
        return cells

    def decode(self, remote, cells):
        """The difference from a remote stream, and how many of its cells that takes."""
        need(remote.identity == self.identity, "mismatch", "other parameters")
        need(all(len(cell) == self.cell_size for cell in cells), "params", "a cell's size")
        difference = [add(a, b, -1) for a, b in zip(cells, self.cells(len(cells)))]
        for used in range(1, len(cells) + 1):
            known = difference[:used]
            found = peel(known, self.key_size, 0, lambda key, _: self.locate(key, used))
            if all_zero(known):
                return sorted(found), used
        raise Refusal("incomplete", "too few cells")


def read_config(data):
    reader = Reader(unseal("WNSC", data))
    stream = Stream(reader)
    reader.end()
    return stream


def read_stream(data):
    reader = Reader(unseal("WNSS", data))
    stream = Stream(reader)
    stream.stored = chunks(reader.take(stream.length * stream.cell_size), stream.cell_size)
    while not stream.length and reader.left():
        sign = -1 if reader.flag() else 1
        stream.update(reader.take(stream.key_size), sign)
    reader.end()
    return stream
