"""k-wise independent hashing (docs/format.md)."""

from integers import first, prime_factors
from wire import ceil_div, little, need

P = 2**61 - 1


def draw(take):
    while True:
        value = little(take(8)) % 2**61
        if value != P:
            return value


def multiply(a, b):
    """The product in F_p[y]/(y^m - 37)."""
    m = len(a)
    product = [0] * (2 * m)
    for i, x in enumerate(a):
        for j, y in enumerate(b, i):
            product[j] += x * y
    return [(product[i] + 37 * product[m + i]) % P for i in range(m)]


class Family:
    """Hash functions whose coefficients come from take(n), the next n random bytes."""

    def __init__(self, independence, size, key_size, functions, take):
        need(independence >= 1 and 1 <= size < 2**64 and 1 <= key_size <= 65536 and functions >= 1,
             "params", "the family's parameters")
        self.size, self.key_size = size, key_size
        self.degree = first(ceil_div(key_size, 7),
                            lambda m: m % 4 and all((P - 1) % f == 0 for f in prime_factors(m)))
        sums = functions if size <= 2**32 else 2 * functions
        need(sums * (1 + (independence - 1) * self.degree) <= 2**26, "params", "too many draws")
        self.constants = [draw(take) for _ in range(sums)]
        self.vectors = [[[draw(take) for _ in range(self.degree)] for _ in range(sums)]
                        for _ in range(1, independence)]

    def hash(self, key):
        need(len(key) == self.key_size, "params", "a key of another size")
        power = x = [little(key[7 * i:7 * i + 7]) for i in range(self.degree)]
        sums = self.constants
        for vectors in self.vectors:
            sums = [(s + sum(a * b for a, b in zip(v, power))) % P for s, v in zip(sums, vectors)]
            power = multiply(power, x)
        if self.size > 2**32:
            sums = [high * P + low for high, low in zip(sums[::2], sums[1::2])]
        return [s % self.size for s in sums]
