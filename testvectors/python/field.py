"""Finite fields (docs/format.md)."""

from functools import lru_cache

from integers import digits, first, from_digits, is_prime, prime_factors, set_bits
from wire import need


def remainder(a, b, p):
    """a modulo b, as coefficients over F_p with no leading zero."""
    a, scale = list(a), pow(b[-1], -1, p)
    while len(a) >= len(b):
        factor = a.pop() * scale % p
        if factor:
            for i, coefficient in enumerate(b[:-1], len(a) - len(b) + 1):
                a[i] -= factor * coefficient
    a = [x % p for x in a]
    while a and not a[-1]:
        a.pop()
    return a


class Field:
    """F_p[x]/(x^m + g), which is a field if that modulus is irreducible."""

    def __init__(self, p, m, g):
        self.p, self.m, self.q, self.g = p, m, p**m, g
        self.modulus = self.digits(g) + [1]

    def digits(self, a):
        return digits(a, self.p, self.m)

    def add(self, a, b, sign=1):
        if self.m == 1:
            return (a + sign * b) % self.p
        if self.p == 2:
            return a ^ b
        pairs = zip(self.digits(a), self.digits(b))
        return from_digits([(x + sign * y) % self.p for x, y in pairs], self.p)

    def sub(self, a, b):
        return self.add(a, b, -1)

    def mul(self, a, b):
        if self.m == 1:
            return a * b % self.p
        if self.p == 2:
            product = 0
            for i in set_bits(b):
                product ^= a << i
            while product >= self.q:
                product ^= (self.q + self.g) << product.bit_length() - 1 - self.m
            return product
        product, right = [0] * (2 * self.m - 1), self.digits(b)
        for i, x in enumerate(self.digits(a)):
            for j, y in enumerate(right, i):
                product[j] += x * y
        return from_digits(remainder(product, self.modulus, self.p), self.p)

    def pow(self, a, exponent):
        result = 1
        for bit in bin(exponent)[2:]:
            result = self.mul(result, result)
            if bit == "1":
                result = self.mul(result, a)
        return result

    def inverse(self, a):
        return a and self.pow(a, self.q - 2)

    def add_multiple(self, vector, factor, other):
        return [self.add(x, self.mul(factor, y)) for x, y in zip(vector, other)]

    def scale(self, factor, vector):
        return [self.mul(factor, x) for x in vector]

    def evaluate(self, coefficients, x):
        """The value at x of a polynomial, given with its constant term first."""
        value = 0
        for coefficient in reversed(coefficients):
            value = self.add(self.mul(value, x), coefficient)
        return value

    def least_generator(self):
        factors = set(prime_factors(self.q - 1))
        return first(1, lambda g: all(self.pow(g, (self.q - 1) // f) != 1 for f in factors))

    def is_irreducible(self):
        """Ben-Or's test: the modulus shares no factor with x^(p^i) - x, for i up to m/2."""
        x = power = self.p
        for _ in range(self.m // 2):
            power = self.pow(power, self.p)
            a = self.modulus
            b = remainder(self.digits(self.sub(power, x)), a, self.p)
            while b:
                a, b = b, remainder(a, b, self.p)
            if len(a) > 1:
                return False
        return True


@lru_cache(maxsize=None)
def gf(p, m=1):
    """GF(p^m), with the default modulus."""
    need(p < 2**62 and is_prime(p), "params", "p is no prime below 2^62")
    need(1 <= m <= 64 and p**m <= 2**64, "params", "the degree is out of range")
    binomial = all((p - 1) % f == 0 for f in prime_factors(m)) and (m % 4 or p % 4 == 1)
    return Field(p, m, first(0 if binomial else p, lambda g: Field(p, m, g).is_irreducible()))
