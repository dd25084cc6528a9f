"""Primes, digits and searches."""

from itertools import count

WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)


def is_prime(n):
    """Miller-Rabin, which is exact below 2^64 with these witnesses."""
    if n < 2 or any(n % w == 0 for w in WITNESSES):
        return n in WITNESSES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for witness in WITNESSES:
        x = pow(witness, (n - 1) >> twos, n)
        if x != 1 and all(pow(x, 2**i, n) != n - 1 for i in range(twos)):
            return False
    return True


def prime_factors(n):
    factors, trial = [], 2
    while trial * trial <= n:
        while n % trial == 0:
            factors.append(trial)
            n //= trial
        trial += 1
    return factors + [n] * (n > 1)


def digits(x, base, size):
    """The lowest digits of x, the lowest first."""
    out = []
    for _ in range(size):
        x, digit = divmod(x, base)
        out.append(digit)
    return out


def from_digits(values, base):
    x = 0
    for digit in reversed(values):
        x = x * base + digit
    return x


def set_bits(x):
    return [i for i in range(x.bit_length()) if x >> i & 1]


def first(start, holds):
    """The least integer from start on for which a condition holds."""
    return next(filter(holds, count(start)))


def least(start, holds):
    """As first, by bisection, for a condition that stays true once it is."""
    step = 1
    while not holds(start + step - 1):
        start, step = start + step, 2 * step
    while step > 1:
        step //= 2
        if not holds(start + step - 1):
            start += step
    return start
