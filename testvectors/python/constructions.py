"""The matrices of kinds 1 to 17 (docs/format/guaranteed.md)."""

from collections import namedtuple
from functools import lru_cache
from itertools import accumulate, count, islice, product
from math import comb, isqrt, prod

from field import gf
from integers import digits, first, is_prime, least, prime_factors, set_bits
from wire import ceil_div, need

MAX_ROWS = 2**26

# A weight of 0 is none. column(x) gives the rows of x, in any order.
Part = namedtuple("Part", "rows weight column")


def needs(condition):
    need(condition, "corrupt", "a need of the construction is not met")


def element_bits(n):
    return max(1, (n - 1).bit_length())


def field_of_order(q):
    needs(2 <= q <= MAX_ROWS)
    factors = prime_factors(q)
    needs(len(set(factors)) == 1)
    return gf(factors[0], len(factors))


def rep(x, m, shift=0):
    return [shift + row for row in ([x] if x < m else range(m))]


def combination(x, k):
    """The c_1 < ... < c_k with x = the sum of C(c_j, j)."""
    chosen = []
    for j in range(k, 0, -1):
        chosen.append(least(j, lambda c: comb(c, j) > x) - 1)
        x -= comb(chosen[-1], j)
    return chosen[::-1]


def square(m, x):
    level, (a, b) = x % 3, combination(x // 3, 2)
    s = (a + b) % m
    return [level * m + a, level * m + b, (level + 1) % 3 * m + s // 2 + s % 2 * ((m + 1) // 2)]


def ones(n, d):
    needs(d == 1)
    return Part(1, 1, lambda x: [0])


def identity(n, d):
    return Part(n, 1, lambda x: [x])


def repetition(n, d):
    needs(d < n)
    return Part(n - 1, 0, lambda x: rep(x, n - 1))


def binary(n, d):
    needs(d <= 2)
    return Part(n.bit_length(), 0, lambda x: set_bits(x + 1))


def subsets(n, d, k):
    needs(d <= 2 and 1 <= k <= MAX_ROWS)
    return Part(least(k, lambda m: comb(m, k) >= n), k, lambda x: combination(x, k))


def bipartite(n, d):
    needs(d <= 3)
    side = isqrt(n - 1) + 1
    return Part(side + ceil_div(n, side), 2, lambda x: [x % side, side + x // side])


@lru_cache(maxsize=None)
def b_columns(m):
    return 4 if m == 3 else 3 + b_step(m) * b_columns(m - b_step(m))


@lru_cache(maxsize=None)
def b_step(m):
    return max(range(2, m - 2), key=lambda i: min(2**64 - 1, 3 + i * b_columns(m - i)), default=1)


def construction_b(n, d):
    needs(d <= 3)
    rows = first(3, lambda m: b_columns(m) >= n)

    def column(x):
        m, taken = rows, []
        while m > 3 and x >= 3:
            width = b_columns(m - b_step(m))
            taken.append(rows - m + (x - 3) // width)
            x, m = (x - 3) % width, m - b_step(m)
        return taken + rep(x, 3, rows - 3)

    return Part(rows, 0, column)


def bit_pairs(x, size):
    return [2 * j + (x >> j & 1) for j in range(size)]


def hamming(n, d):
    needs(d <= 3)
    h = max(2, element_bits(n)) - 2
    return Part(2 * h + 3, 0, lambda x: bit_pairs(x >> 2, h) + rep(x % 4, 3, 2 * h))


def simplex(n, d):
    size = max(n.bit_length(), d.bit_length() + 1)

    def column(x):
        v = x + 1
        own = [v] if v & (v - 1) else list(range(v + 1, 2 * v))
        higher = [v + 2**j for j in range(v.bit_length(), size)]
        return [u - u.bit_length() - 1 for u in own + higher]

    return Part(2**size - size - 1, 0, column)


def bch(n, d):
    needs(d <= 4)
    r = element_bits(n)
    return Part(4 * r, 2 * r, lambda x: bit_pairs(x | gf(2, r).pow(x, 3) << r, 2 * r))


def steiner(n, d):
    needs(d <= 3)
    points = first(least(1, lambda v: v * (v - 1) // 6 >= n), lambda v: v % 6 in (1, 3))
    m = points // 3
    upright = m if m % 2 else m // 2

    def column(x):
        y = x - 3 * comb(m, 2)
        if y < 0:
            return square(m, x)
        if y < upright:
            return [y, m + y, 2 * m + y]
        y, level = divmod(y - upright, 3)
        return [level * m + m // 2 + y, (level + 1) % 3 * m + y, 3 * m]

    return Part(points, 3, column)


def latin(n, d):
    needs(d <= 5)
    m = least(1, lambda m: 3 * comb(m, 2) >= n) | 1
    return Part(3 * m, 3, lambda x: square(m, x))


def array(n, d, q):
    k = d // 2 + 1
    needs(d <= 7 and q % 2 and is_prime(q) and q >= k and q * q >= n)
    return Part(k * q, k, lambda x: [j * q + (x + j * (x // q)) % q for j in range(k)])


def polynomial(n, d, q, t=2):
    field, points = field_of_order(q), (d - 1) * (t - 1)
    needs(2 <= t <= 64 and q**t >= n and q**(t - 1) < 2**64 - 1 and points <= q)

    def column(x):
        f = digits(x, q, t)
        return [j * q + field.evaluate(f, j) for j in range(points)] + [points * q + f[-1]]

    return Part(points * q + ceil_div(n, q**(t - 1)), points + 1, column)


def poles(field, subfield):
    """Yields the list W of the design."""
    seen = set()
    for w in range(field.q):
        if w not in seen and field.pow(w, len(subfield)**2) != w:
            yield w
            # Each map is an affine one, applied to w or to some 1/(w - t).
            bases = [w] + [field.inverse(field.sub(w, t)) for t in subfield]
            seen.update(field.add(field.mul(scale, base), shift)
                        for scale, base, shift in product(subfield[1:], bases, subfield))


def design(n, d, q, a):
    needs(q >= max(2, 2 * d - 2) and 2 <= a <= 18 and q**a <= 2**18)
    field_of_order(q)
    order = q**a
    needs((order**3 - order) // (q**3 - q) >= n)
    field = field_of_order(order)
    g = field.least_generator()
    subfield = [0] + [field.pow(g, j * (order - 1) // (q - 1)) for j in range(q - 1)]
    lines = order // q * (order - 1) // (q - 1)
    unit_circles = 0 if a % 2 else (order - 1) // (q + 1)

    def moved(offset, e, points):
        return field.add_multiple([offset] * len(points), field.pow(g, e), points)

    def column(x):
        if x < lines:
            e, rest = divmod(x, order // q)
            shift = field.evaluate([0] + [subfield[c] for c in digits(rest, q, a - 1)], g)
            return moved(0, e, [field.add(t, shift) for t in subfield]) + [order]
        e, offset = divmod(x - lines, order)
        if e < unit_circles:
            return moved(offset, e, [field.pow(g, j * unit_circles) for j in range(q + 1)])
        orbit, e = divmod(e - unit_circles, order - 1)
        w = next(islice(poles(field, subfield), orbit, None))
        return moved(offset, e, [0] + [field.inverse(field.sub(w, t)) for t in subfield])

    return Part(order + 1, q + 1, column)


def egh(n, d):
    primes, bound = [], (n - 1)**(d - 1)
    for p in filter(is_prime, count(2)):
        primes.append(p)
        needs(sum(primes) <= MAX_ROWS)
        if prod(primes) > bound:
            break
    starts = list(accumulate(primes, initial=0))
    return Part(starts[-1], len(primes), lambda x: [s + x % p for s, p in zip(starts, primes)])


# Each kind's construction, and the number of its arguments.
KINDS = {
    1: (ones, 0), 2: (identity, 0), 3: (repetition, 0), 4: (binary, 0), 5: (subsets, 1),
    6: (bipartite, 0), 7: (construction_b, 0), 8: (hamming, 0), 9: (simplex, 0), 10: (bch, 0),
    11: (steiner, 0), 12: (latin, 0), 13: (array, 1), 14: (polynomial, 1), 15: (polynomial, 2),
    16: (design, 2), 17: (egh, 0),
}
