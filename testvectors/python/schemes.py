"""The schemes of the vectors that need no encryption (testvectors/README.md)."""

from collections import namedtuple

from field import gf
from wire import Reader, checksum, need, numbers

# A scheme of exponents has no field. One with no locators has a root of 0.
Scheme = namedtuple("Scheme", "field record root key_id")


def scheme_of(spec):
    reader = Reader(spec.encoding)
    if spec.scheme == b"clear":
        p, degree, record, root = (reader.number() for _ in range(4))
        reader.end()
        return Scheme(gf(p, degree), record, root, bytes(16))
    need(spec.slots == 1, "mismatch", "another number of slots")
    if spec.scheme == b"additive":
        _, degree, p = (reader.number() for _ in range(3))
        field = gf(p, degree)
        encoding = numbers(8, degree, p, *(field.modulus if degree > 1 else []))
        need(spec.encoding == encoding, "mismatch", "another encoding")
        return Scheme(field, 0, 0, checksum(b"winnow additive key\x00clear"))
    return Scheme(None, 0, 0, None)
