"""The `reliab` command. Exit status: 0 done, 1 a notebook failed, 2 bad input or usage, 3 no estimate exists."""

import argparse
import io
import sys
from collections.abc import Sequence

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError

from . import own_data, reports

STATUS = {NotebookError: 1, DataError: 2, NoEstimateError: 3, OSError: 2}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="reliab", description="Weibull reports: five papers redone, and your own data.")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    reports.add_commands(commands)
    own_data.add_commands(commands)
    for each in (top, *commands.choices.values()):
        each.allow_abbrev = False  # a later flag must not break an abbreviation that someone relies on
    return top


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no Greek letters
            stream.reconfigure(errors="backslashreplace")
    args = parser().parse_args(argv)
    args.words = ["reliab", *(sys.argv[1:] if argv is None else argv)]  # for messages that offer a whole command
    try:
        args.run(args)
    except tuple(STATUS) as error:
        print(f"reliab: {error}", file=sys.stderr)
        return next(status for kind, status in STATUS.items() if isinstance(error, kind))
    except MemoryError:
        print("reliab: out of memory. Close other programs, or try fewer rows or --jobs 1.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("reliab: interrupted. No report was left half written.", file=sys.stderr)
        return 130
    return 0
