"""The PRF and pseudorandom vectors (docs/format.md)."""

from hashlib import shake_256

import aes
from integers import digits, first, from_digits
from wire import ceil_div, little, need


def shake(use, key, data, size):
    return shake_256(b"winnow/prf/v1/" + use + key + data).digest(size)


def derive(key, label):
    return shake(b"derive", key, label.encode(), 32)


def evaluate(key, size, data):
    need(size > 0, "params", "a size of 0")
    size_bytes = size.to_bytes(ceil_div(size.bit_length(), 8), "big")
    keys = shake(b"codomain", key, size_bytes, 48)
    hash_key, block_key = keys[:32], keys[32:]
    if size >= 2**64:
        return int.from_bytes(shake(b"eval", hash_key, data, len(size_bytes) + 16), "big") % size
    width = 8 if size <= 2**32 else 16
    if len(data) != 16:
        random = shake(b"eval", hash_key, data, width)
    elif width == 16:
        random = aes.encrypt(block_key, data)
    else:
        index = int.from_bytes(data[8:], "big")
        block = aes.encrypt(block_key, data[:8] + (index // 2).to_bytes(8, "big"))
        random = block[8:] if index % 2 else block[:8]
    return little(random) * size >> 8 * width


def at(key, size, stream, index):
    return evaluate(key, size, stream.to_bytes(8, "big") + index.to_bytes(8, "big"))


class Vector:
    """A pseudorandom vector over a field of order q."""

    def __init__(self, seed, q, bits, length):
        need(1 <= bits <= 240 and 1 <= length <= 2**bits, "params", "the width or the length")
        self.q, self.bits, self.length = q, bits, length
        self.words = first(0, lambda words: q**words >= 2**bits)
        self.key = derive(seed, f"prvector/{bits}")[:16]
        self.rounds = range(24 if bits < 40 else 10)

    def feistel(self, x, rounds):
        width = [ceil_div(self.bits, 2), self.bits // 2]
        side = [x % 2**width[0], x >> width[0]]
        for r in rounds:
            s = r % 2
            block = aes.encrypt(self.key, side[s].to_bytes(15, "little") + bytes([r]))
            side[1 - s] ^= little(block) % 2**width[1 - s]
        return side[0] + (side[1] << width[0])

    def permute(self, index):
        return self.feistel(index, self.rounds)

    def entry(self, index):
        return digits(self.permute(index), self.q, self.words)

    def index(self, words):
        """The index whose entry is words, or -1."""
        value = from_digits(words, self.q)
        if len(words) != self.words or max(words) >= self.q or value >> self.bits:
            return -1
        index = self.feistel(value, reversed(self.rounds))
        return index if index < self.length else -1
