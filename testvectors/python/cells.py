"""The cells, listing and expander that tables and streams share (docs/format/stacked.md)."""

from hashlib import shake_256

import aes
from prf import derive
from wire import ceil_div, chunks, little

MAX_BYTES = 2**31 - 2**20


def add(a, b, sign=1):
    """a + sign * b, lane by lane."""
    return b"".join(((little(x) + sign * little(y)) % 256**len(x)).to_bytes(len(x), "little")
                    for x, y in zip(chunks(a, 8), chunks(b, 8)))


def whole_lanes(size):
    return 8 * ceil_div(size, 8)


def peel(cells, key_size, value_size, locate):
    """Takes pure entries out of cells until there are none, and returns (key, value, sign) of each.

    locate(key, value) gives an entry's bytes and its cells, or None for a key that has none.
    """
    found, waiting = [], [i for i, cell in enumerate(cells) if any(cell)]
    while waiting:
        index = waiting.pop()
        sign = {1: 1, 255: -1}.get(cells[index][0])
        if sign is None:
            continue
        shown = add(bytes(len(cells[index])), cells[index], sign)
        key, value = shown[1:1 + key_size], shown[1 + key_size:1 + key_size + value_size]
        entry, places = locate(key, value) or (None, [])
        if entry == shown and index in places:
            found.append((key, value, sign))
            if len(found) > len(cells):  # Each true entry empties a cell for good.
                break
            for place in places:
                cells[place] = add(cells[place], entry, -sign)
            waiting += places
    return found


def all_zero(cells):
    return not any(map(any, cells))


class Expander:
    """Expand and the size of the check, for the integers T and B."""

    def __init__(self, seed, failure_bits, t, b):
        self.seed, self.failure_bits, self.t, self.b = seed, failure_bits, t, b
        self.check_size = max(8, ceil_div(failure_bits + 8 + t, 8))

    def expand(self, label, data, size):
        key = derive(self.seed, "stacked/v1/" + label)
        work = self.b * (self.b + 2 * (len(data) // 16 + 2))
        if 2 * self.t + work.bit_length() + self.failure_bits > 121:
            return shake_256(key + data).digest(size)
        tag = aes.gmac(key[:16], bytes(12), data)
        return b"".join(aes.encrypt(key[16:], aes.xor(tag, i.to_bytes(16, "little")))
                        for i in range(ceil_div(size, 16)))[:size]
