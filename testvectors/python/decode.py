"""Finds the entries that have given sums (docs/format/compress.md).

The sums of a part are a list of cells, each of which is a list by word and then element.
"""

from itertools import accumulate

from integers import from_digits
from wire import chunks, need


def decodes(condition, cause):
    need(condition, "too-many", cause)


def weighted(field, weights, value):
    """What an entry adds to a cell in which its code is 1."""
    return [field.mul(weight, element) for weight in weights for element in value]


def solve(field, columns, cells):
    """The one list of vectors, one for each column, whose combination gives every cell."""
    size = len(columns)
    rows = [[column[i] for column in columns] + cell for i, cell in enumerate(cells)]
    for j in range(size):
        pivot = next((i for i in range(j, len(rows)) if rows[i][j]), None)
        decodes(pivot is not None, "the system is singular")
        rows[j], rows[pivot] = rows[pivot], rows[j]
        rows[j] = field.scale(field.inverse(rows[j][j]), rows[j])
        for i, row in enumerate(rows):
            if i != j and row[j]:
                rows[i] = field.add_multiple(row, field.sub(0, row[j]), rows[j])
    decodes(not any(map(any, rows[size:])), "the sums do not hold")
    return [row[size:] for row in rows[:size]]


def restore(field, widths, stored):
    """The cells of the stacked code, with those that were left out."""
    cells, total = stored[:widths[0]], [0] * len(stored[0])
    for cell in cells:
        total = field.add_multiple(total, 1, cell)
    rest = iter(stored[widths[0]:])
    for width in widths[1:]:
        last = total
        for _ in range(width - 1):
            cells.append(next(rest))
            last = list(map(field.sub, last, cells[-1]))
        cells.append(last)
    return cells


def peel(sketch, stored):
    field, widths = sketch.field, sketch.spec.rows
    cells = restore(field, widths, stored) if widths else list(stored)
    found, waiting = {}, list(range(len(cells)))
    while waiting:
        position = waiting.pop()
        cell = cells[position]
        value, *words = chunks(cell, sketch.elements)
        lead = next((i for i, element in enumerate(value) if element), None)
        if lead is None:
            continue
        key = field.scale(field.inverse(value[lead]), [word[lead] for word in words])
        index = sketch.keys.index(key)
        if index < 0 or index in found or cell != weighted(field, [1] + key, value):
            continue
        if widths:
            own = [s + p for s, p in zip(accumulate(widths, initial=0), sketch.places(index))]
        else:
            own = sketch.matrix.column(index)
        if position in own:
            found[index] = value
            for other in own:
                cells[other] = list(map(field.sub, cells[other], cell))
            waiting += own
    decodes(not any(map(any, cells)), "peeling stalls")
    return found


def newton(field, sums):
    """The product of x - L over the locators, highest term first, where every value is 1."""
    polynomial = [1]
    for k in range(1, len(sums) + 1):
        total = 0
        for coefficient, power_sum in zip(polynomial, reversed(sums[:k])):
            total = field.sub(total, field.mul(coefficient, power_sum))
        polynomial.append(field.mul(total, field.inverse(k)))
    return polynomial


def berlekamp_massey(field, sums):
    """The same product for any values, perhaps times a power of x."""
    current = [1] + [0] * len(sums)
    previous, length = current, 0
    for k in range(len(sums)):
        previous, error = [0] + previous[:-1], 0
        for coefficient, power_sum in zip(current, reversed(sums[:k + 1])):
            error = field.add(error, field.mul(coefficient, power_sum))
        corrected = field.add_multiple(current, field.sub(0, error), previous)
        if error and 2 * length <= k:
            previous, length = field.scale(field.inverse(error), current), k + 1 - length
        current = corrected
    return current[:length + 1]


def syndrome(sketch, power_cells, check_cells):
    spec, locators, field = sketch.spec, sketch.locators, sketch.locators.field
    sums = [from_digits(s, field.p) for s in chunks([cell[0] for cell in power_cells], field.m)]
    all_ones = len(sums) == spec.t
    polynomial = (newton if all_ones else berlekamp_massey)(field, sums)[::-1]
    indices = [i for i in range(spec.n) if field.evaluate(polynomial, locators.of(i)) == 0]
    decodes(len(indices) <= spec.t, "more than t locators")
    # Solving over F_p for every cell also confirms the locators and the check sums.
    columns = [sketch.code(sketch.parts[0], i) + sketch.code(sketch.parts[1], i) for i in indices]
    values = solve(sketch.field, columns, power_cells + check_cells)
    decodes(all(v == [1] if all_ones else v != [0] for v in values), "an impossible value")
    return dict(zip(indices, values))


def decode(sketch, parts):
    """The index, value (a list of elements) and payload of each entry, ascending."""
    field = sketch.field
    if sketch.spec.code == "syndrome":
        found = syndrome(sketch, parts[0], parts[1])
    else:
        found = peel(sketch, parts[0])
    payloads = [b""] * len(found)
    if sketch.packing:
        products = solve(field, [sketch.code(sketch.parts[-1], i) for i in found], parts[-1])
        payloads = [sketch.packing.unpack(field.scale(field.inverse(value), product))
                    for [value], product in zip(found.values(), products)]
    return sorted(zip(found, found.values(), payloads))
