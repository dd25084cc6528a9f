"""Checks the test vectors that need no encryption. Needs Python 3.9 or later.

    python3 -B testvectors/python/check.py [DIRECTORY]

This is a second implementation, written from docs/format.md and not from the Go. It only reads.
It computes every answer from the input alone, but for a valid guaranteed.list case, whose stated
set it confirms by encoding it. It is made for these small cases, and not for untrusted input.
"""

import argparse
import json
import sys
from pathlib import Path

import aes
from operations import CHECKED, ENCRYPTED
from wire import Refusal

TEXT_KEYS = {"magic", "label", "code", "method"}


def with_bytes(value, blobs, text_keys):
    """A JSON value, with bytes in place of its hex strings and names of blobs."""
    if isinstance(value, dict):
        return {key: item if key in text_keys else with_bytes(item, blobs, text_keys)
                for key, item in value.items()}
    if isinstance(value, list):
        return [with_bytes(item, blobs, text_keys) for item in value]
    if isinstance(value, str):
        return (blobs / value[1:]).read_bytes() if value.startswith("@") else bytes.fromhex(value)
    return value


def fault(case, operation, blobs):
    """What is wrong with a case, or None."""
    if set(case) - {"name", "op", "input"} not in ({"output"}, {"error"}):
        return "it must have just an output or an error"
    arguments = with_bytes(case["input"], blobs, TEXT_KEYS)
    wanted = with_bytes(case.get("output", {}), blobs, TEXT_KEYS | {"scheme"})
    if case["op"] == "guaranteed.list":
        arguments["stated"] = wanted.get("elements")
    try:
        output = operation(**arguments)
    except Refusal as refusal:
        if refusal.name == case.get("error"):
            return None
        return f"got {refusal}, want {case.get('error', 'an output')}"
    if "error" in case:
        return f"got an output, want {case['error']}"
    different = sorted(key for key in {*output, *wanted} if output.get(key) != wanted.get(key))
    return f"the output differs in {', '.join(different)}" if different else None


def check_file(path):
    """The numbers of cases passed and left out, and a list of failures."""
    if path.name not in CHECKED:
        return 0, 0, ["an unknown file"]
    operations, encrypted = CHECKED[path.name], ENCRYPTED.get(path.name, set())
    try:
        cases = json.loads(path.read_bytes())["cases"]
        names, kinds = {case["name"] for case in cases}, {case["op"] for case in cases}
    except (OSError, ValueError, LookupError, TypeError) as error:
        return 0, 0, [f"cannot be read: {error!r}"]
    failures = [f"no case of {op}" for op in sorted({*operations, *encrypted} - kinds)]
    if len(names) < len(cases):
        failures.append("two cases have one name")
    passed = left_out = 0
    for case in cases:
        if case["op"] in encrypted:
            left_out += 1
            continue
        problem = f"an unknown operation, {case['op']}"
        if case["op"] in operations:
            try:
                problem = fault(case, operations[case["op"]], path.parent / "blobs")
            except Exception as error:  # A malformed case fails, and the others still run.
                problem = f"cannot be run: {error!r}"
        if problem:
            failures.append(f"{case['name']}: {problem}")
        else:
            passed += 1
    return passed, left_out, failures


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("directory", nargs="?", type=Path,
                        default=Path(__file__).resolve().parent.parent / "v1",
                        help="the vectors (default: testvectors/v1)")
    directory = parser.parse_args().directory
    total_passed = total_failed = 0
    for source in aes.wrong_known_answers():
        print(f"FAIL aes.py: the known answer of {source}")
        total_failed += 1
    for name in sorted({*CHECKED, *(path.name for path in directory.glob("*"))} - {"blobs"}):
        passed, left_out, failures = check_file(directory / name)
        for failure in failures:
            print(f"FAIL {name}: {failure}")
        counts = [f"{passed} ok"] if passed or not left_out else []
        if failures:
            counts.append(f"{len(failures)} wrong")
        if left_out:
            counts.append(f"{left_out} left out, as they need encryption")
        print(f"{name}: {', '.join(counts)}")
        total_passed += passed
        total_failed += len(failures)
    print(f"{total_passed} passed, {total_failed} failed")
    return 1 if total_failed else 0


if __name__ == "__main__":
    sys.exit(main())
