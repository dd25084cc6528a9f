"""AES (FIPS 197) and GMAC (SP 800-38D). Slow, and not constant-time: for test vectors only."""

from functools import lru_cache

from wire import chunks


def xor(a, b):
    return bytes(x ^ y for x, y in zip(a, b))


def make_sbox():
    powers = [1]  # of 3, which generates the field's units
    for _ in range(254):
        powers.append(powers[-1] ^ DOUBLE[powers[-1]])
    sbox = [0x63] * 256
    for i, x in enumerate(powers):
        inverse = powers[-i]
        spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4
        sbox[x] ^= spread & 255 ^ spread >> 8
    return sbox


DOUBLE = [x << 1 ^ (0x11B if x & 128 else 0) for x in range(256)]
SBOX = make_sbox()
SHIFT_ROWS = [5 * i % 16 for i in range(16)]


@lru_cache(maxsize=None)
def round_keys(key):
    words, size, constant = chunks(key, 4), len(key) // 4, 1
    for i in range(size, 4 * (size + 7)):
        word = words[-1]
        if i % size == 0:
            word = [SBOX[word[1]] ^ constant, SBOX[word[2]], SBOX[word[3]], SBOX[word[0]]]
            constant = DOUBLE[constant]
        elif size == 8 and i % size == 4:
            word = [SBOX[x] for x in word]
        words.append(xor(words[-size], word))
    return chunks(b"".join(words), 16)


def mix_columns(state):
    out = []
    for a, b, c, d in chunks(state, 4):
        total = a ^ b ^ c ^ d
        out += (a ^ total ^ DOUBLE[a ^ b], b ^ total ^ DOUBLE[b ^ c],
                c ^ total ^ DOUBLE[c ^ d], d ^ total ^ DOUBLE[d ^ a])
    return out


@lru_cache(maxsize=2**16)
def encrypt(key, block):
    first, *middle, last = round_keys(key)
    state = xor(block, first)
    for round_key in middle:
        state = xor(mix_columns([SBOX[state[i]] for i in SHIFT_ROWS]), round_key)
    return xor([SBOX[state[i]] for i in SHIFT_ROWS], last)


def blocks(data):
    """Cuts data into blocks, and pads the last with zeros."""
    return chunks(data + bytes(-len(data) % 16), 16)


def cbc_mac(key, data):
    mac = bytes(16)
    for block in blocks(data):
        mac = encrypt(key, xor(mac, block))
    return mac


def gmac(key, nonce, data):
    """The GCM tag of no plaintext, with a 12-byte nonce and data as the additional data."""
    hash_key, total = int.from_bytes(encrypt(key, bytes(16)), "big"), 0
    for block in blocks(data) + [(8 * len(data) << 64).to_bytes(16, "big")]:
        x, shifted, total = total ^ int.from_bytes(block, "big"), hash_key, 0
        for bit in reversed(range(128)):
            if x >> bit & 1:
                total ^= shifted
            shifted = shifted >> 1 ^ (0xE1 << 120 if shifted & 1 else 0)
    return xor(total.to_bytes(16, "big"), encrypt(key, nonce + b"\0\0\0\1"))


# The source, the function, its arguments and its result.
KNOWN_ANSWERS = [
    ("FIPS 197, B", encrypt,
     ["2b7e151628aed2a6abf7158809cf4f3c", "3243f6a8885a308d313198a2e0370734"],
     "3925841d02dc09fbdc118597196a0b32"),
    ("FIPS 197, C.1", encrypt,
     [bytes(range(16)).hex(), "00112233445566778899aabbccddeeff"],
     "69c4e0d86a7b0430d8cdb78070b4c55a"),
    ("FIPS 197, C.3", encrypt,
     [bytes(range(32)).hex(), "00112233445566778899aabbccddeeff"],
     "8ea2b7ca516745bfeafc49904b496089"),
    ("GCM, test case 1", gmac, ["00" * 16, "00" * 12, ""], "58e2fccefa7e3061367f1d57a4e7455a"),
    ("NIST CAVP, GCM with additional data alone", gmac,
     ["77be63708971c4e240d1cb79e8d77feb", "e0e00f19fed7ba0136a797f3",
      "7a43ec1d9c0a5a78a0b16533a6213cab"],
     "209fcc8d3675ed938e9c7166709dd946"),
]


def wrong_known_answers():
    return [source for source, function, arguments, result in KNOWN_ANSWERS
            if function(*map(bytes.fromhex, arguments)).hex() != result]
