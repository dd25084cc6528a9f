"""Payload packing (docs/format/compress.md)."""

from fractions import Fraction

from integers import digits, from_digits
from wire import chunks, little, need


class Packing:
    """Payloads of up to limit bytes, as words of a field of order q."""

    def __init__(self, q, limit):
        self.q, self.limit = q, limit
        shapes = [((q**w).bit_length() - 1, w) for w in range(1, 64) if q**w < 2**64]
        self.bits, self.width = max(shapes, key=lambda shape: Fraction(*shape), default=(64, 1))
        self.groups = 8 * limit // self.bits + 1
        self.words = self.groups * self.width

    def pack(self, payload):
        need(len(payload) <= self.limit, "mismatch", "a payload above the limit")
        groups = digits(little(payload + b"\x01"), 2**self.bits, self.groups)
        return [word for group in groups for word in digits(group, self.q, self.width)]

    def unpack(self, words):
        groups = [from_digits(group, self.q) for group in chunks(words, self.width)]
        value = from_digits(groups, 2**self.bits)
        size, extra = divmod(value.bit_length() - 1, 8)
        need(max(groups) < 2**self.bits and not extra and size <= self.limit,
             "too-many", "the words are no payload")
        return value.to_bytes(size + 1, "little")[:-1]
