"""Checks the claims that the Stock Synthesis importer makes on each value, by changing the value."""

import re
from collections import defaultdict
from pathlib import Path

from sedar.errors import SedarError
from sedar.importers import read_foreign
from sedar.importers.ledger import Use
from sedar.importers.words import number_in

_VALUE = re.compile(r"[^\s,#]+")


def outcome(conversion):
    parts = ("stock", "data", "settings", "priors", "tables", "left_behind", "assumed", "needed")
    return [getattr(conversion, part) for part in parts]


def numbers(conversion):
    """The file, the line, the column, the value and the claim of each number."""
    for ledger in conversion.ledgers:
        columns = defaultdict(int)
        for line, text, claim in ledger.entries():
            if (value := number_in(text)) is not None:
                yield Path(ledger.file), line, columns[line], value, claim
            columns[line] += 1


def others(value):
    """Neighbours first, since they are the likeliest to be valid."""
    if value.is_integer():
        near = [
            value + 1,
            value - 1,
            -value,
            0,
            1,
            2,
            3,
            value + 2,
            value - 5,
            0.5,
            0.01,
            11,
            99,
            -1000,
            1007,
        ]
    else:
        near = [1.02 * value, 0.5 * value, -value, 0, 1, 2, 99]
    return [other for other in dict.fromkeys(near) if other != value]


def is_noticed(path, before, file, line, column, value):
    """Some other value changes the conversion or the reading of later lines, or cannot be carried over.

    A complaint about the value itself shows no use, unless there is one about every other value.
    """
    original = file.read_bytes()
    lines = original.decode("latin-1").split("\n")
    found = list(_VALUE.finditer(text := lines[line - 1]))[column]
    passed_unseen = False
    try:
        for other in others(value):
            lines[line - 1] = f"{text[: found.start()]}{other:.12g}{text[found.end() :]}"
            file.write_bytes("\n".join(lines).encode("latin-1"))
            try:
                if outcome(read_foreign(path)) != before:
                    return True
                passed_unseen = True
            except SedarError as error:
                is_elsewhere = f"{file.name}, line {line}:" not in str(error)
                if is_elsewhere or re.search("cannot carry over|its bounds are|has no spread", str(error)):
                    return True
    finally:
        file.write_bytes(original)
    return not passed_unseen


def read_past(path, each_line=True):
    """The values that are claimed as used and change nothing. Of a table, it tries two rows of each fleet.

    Without `each_line`, it tries only one of the values that have the same column and claim.
    """
    conversion = read_foreign(path)
    kinds, rows = defaultdict(list), defaultdict(list)
    for number in numbers(conversion):
        rows[number[:2]].append(number[3])
    for file, line, column, value, claim in numbers(conversion):
        if claim.use is Use.USED:
            in_table = re.search(
                "of (one of )?the (catch|ind|disc|length c|age c)|ageing|bins|F_rate", claim.reason
            )
            reason = claim.reason if each_line else re.sub("(?<=parameter line).*", "", claim.reason)
            row = (*rows[file, line][2:3], len(rows[file, line])) if in_table else line * each_line
            kinds[file, reason, min(column, 10 if in_table else 99), row].append((file, line, column, value))
    tried = {place for (*_, row), places in kinds.items() for place in (places[0], places[-each_line])}
    before = outcome(conversion)
    return [
        f"{file.name}, line {line}, value {column + 1}: {value:g}"
        for file, line, column, value in sorted(tried)
        if not is_noticed(path, before, file, line, column, value)
    ]
