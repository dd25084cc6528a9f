"""BFV parameters, slots and locators (docs/format/bfv.md). Nothing here encrypts."""

from math import log2

from field import gf
from integers import is_prime
from wire import Reader, need, unseal

OWN_PRIMES = {
    0x39FFFFFF40001, 0x39FFFFFD00001, 0x39FFFFFBA0001, 0x39FFFFF7C0001, 0x39FFFFF780001,
    0x39FFFFF6A0001, 0x39FFFFF4E0001, 0x39FFFFF4C0001, 0x39FFFFF300001,
}
MODULUS_BITS = {12: 109, 13: 218, 14: 438, 15: 881, 16: 1747}


def read_float(reader, low, high):
    value = reader.double()
    need(low <= value <= high, "corrupt", "a float is out of range")
    return value


def read_distribution(reader, degree):
    """A distribution's variance, and whether it is secure as the error's."""
    kind = reader.number(0, 2)
    if kind == 0:
        return read_float(reader, 2**-16, 1), False
    if kind == 1:
        return reader.number(1, degree) / degree, False
    deviation = read_float(reader, 2**-10, 2**40)
    bound = read_float(reader, deviation, 2**50)
    return deviation**2, deviation >= 3.19 and bound >= 3 * deviation


class Parameters:
    def __init__(self, data, allow_insecure):
        reader = Reader(unseal("WNBS", data))
        packing, log_degree, p = reader.number(0, 2), reader.number(10, 16), reader.number()
        degree = 2**log_degree
        q_primes = [reader.number() for _ in range(reader.number(1, 64))]
        primes = q_primes + [reader.number() for _ in range(reader.number(0, 64))]
        variance, _ = read_distribution(reader, degree)
        _, secure_error = read_distribution(reader, degree)
        reader.end()
        need(all(x < 2**62 and is_prime(x) for x in [p, *primes])
             and len({p, *primes}) == len(primes) + 1 and p % 16 == 1 and p < primes[0]
             and all(x % (2 * degree) == 1 for x in primes), "corrupt", "the moduli")
        need(variance <= 1024, "params", "the secret's variance")
        need(OWN_PRIMES.isdisjoint([p, *q_primes]), "params", "one of Winnow's own primes")
        secure = (sum(map(log2, primes)) <= MODULUS_BITS.get(log_degree, 0) + 0.01
                  and variance >= 0.5 and secure_error)
        need(secure or allow_insecure, "insecure", "below 128 bits")
        size = min(degree, ((p - 1) & (1 - p)) // 2)
        self.p = p
        self.slots, self.record = (1, size) if packing else (size, 0)

    def locator(self, slot):
        root = pow(gf(self.p).least_generator(), (self.p - 1) // (2 * self.slots), self.p)
        half, k = divmod(slot, self.slots // 2)
        return pow(root, (1 if half else -1) * pow(5, k, 2 * self.slots), self.p)
