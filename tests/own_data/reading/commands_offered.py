"""Running the reader as `reliab fit` does, and following the commands that it offers."""

import shlex
from collections import Counter

import reliab_utils as ru
from reliab_utils._cli import parser
from reliab_utils._own_data.reading.options import OPTIONS
from reliab_utils._own_data.reading.records import read_for_command

PARSER = parser()


def tally(rows):
    """The units of each kind of life, from rows of lower, upper and perhaps count and entry, in any order."""
    data = rows if isinstance(rows, ru.LifeData) else ru.LifeData(*zip(*rows, strict=True))
    units = Counter()
    for lower, upper, count, entry in zip(data.lower, data.upper, data.count, data.entry, strict=True):
        units[lower, upper, entry] += count
    return units


def read(words):
    args = PARSER.parse_args(words[1:])
    options = {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}
    return read_for_command(args.file, options, words)


def offered(refusal):
    return [line.strip() for line in str(refusal).splitlines() if line.strip().startswith("reliab fit ")]


def outcome(words, meant, rounds=2):
    """One of "right", "misread", "asked" (an offer leads to what was meant), "misled" and "declined"."""
    try:
        data = read(words).data
        return "right" if meant and tally(data) == tally(meant) else "misread"
    except ru.DataError as refusal:
        offers = offered(refusal)
    assert len(offers) <= 4
    ends = {outcome(shlex.split(offer), meant, rounds - 1) for offer in offers if rounds}
    if ends & {"right", "asked"}:
        return "asked"
    return "misled" if ends & {"misread", "misled"} else "declined"
