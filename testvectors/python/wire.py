"""Errors, encodings and the envelope (docs/format.md)."""

import hashlib
import struct

MAX_BODY = 2**31 - 26


class Refusal(Exception):
    """One of the named errors of the format."""

    def __init__(self, name, cause):
        super().__init__(f"{name} ({cause})")
        self.name = name


def need(condition, name, cause):
    if not condition:
        raise Refusal(name, cause)


def ceil_div(a, b):
    return -(-a // b)


def little(data):
    return int.from_bytes(data, "little")


def chunks(data, size):
    return [data[i:i + size] for i in range(0, len(data), size)]


def numbers(*values):
    out = bytearray()
    for value in values:
        while value >= 128:
            out.append(value & 127 | 128)
            value >>= 7
        out.append(value)
    return bytes(out)


def packed(values, width):
    total = sum(value << i * width for i, value in enumerate(values))
    return total.to_bytes(ceil_div(len(values) * width, 8), "little")


def checksum(data):
    return hashlib.sha256(data).digest()[:16]


def seal(magic, body):
    data = magic.encode() + b"\x01" + len(body).to_bytes(4, "little") + body
    return data + checksum(data)


def unseal(magic, data):
    need(data[:4] == magic.encode(), "corrupt", "another magic")
    length = little(data[5:9])
    need(length <= MAX_BODY and len(data) == length + 25, "corrupt", "another size")
    need(checksum(data[:-16]) == data[-16:], "corrupt", "a wrong checksum")
    need(data[4] == 1, "version", "not version 1")
    return data[9:-16]


class Reader:
    """Takes the fields of a body in turn."""

    def __init__(self, data):
        self.data, self.at = data, 0

    def left(self):
        return len(self.data) - self.at

    def so_far(self):
        return self.data[:self.at]

    def end(self):
        need(not self.left(), "corrupt", "bytes left over")

    def take(self, size):
        need(size <= self.left(), "corrupt", "the body ends early")
        self.at += size
        return self.data[self.at - size:self.at]

    def number(self, low=0, high=2**64 - 1):
        start, value = self.at, 0
        for shift in range(0, 70, 7):
            byte = self.take(1)[0]
            value |= (byte & 127) << shift
            if byte < 128:
                break
        need(numbers(value) == self.data[start:self.at], "corrupt", "a malformed number")
        need(low <= value <= high, "corrupt", f"{value} is outside {low} to {high}")
        return value

    def flag(self):
        return self.number(0, 1) == 1

    def blob(self):
        return self.take(self.number())

    def double(self):
        return struct.unpack("<d", self.number().to_bytes(8, "little"))[0]

    def packed(self, count, width):
        total = little(self.take(ceil_div(count * width, 8)))
        need(total >> count * width == 0, "corrupt", "a padding bit is set")
        return [(total >> i * width) % 2**width for i in range(count)]
