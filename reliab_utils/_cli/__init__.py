"""The `reliab` command. Its exit statuses are the constants below, and 0 when all is done."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence

from reliab_utils._statistics.errors import DataError, NoEstimateError, NotebookError

from . import own_data, plan_command, report_command, reports

NOTEBOOK_FAILED = 1
BAD_INPUT = 2  # argparse uses it too, for bad usage
NO_ESTIMATE = 3
# What a shell reports for a program that these signals end.
INTERRUPTED = 130
PIPE_CLOSED = 141


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="reliab", description="Weibull reports: five papers redone, and your own data.")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    reports.add_commands(commands)
    own_data.add_commands(commands)
    report_command.add_commands(commands)
    plan_command.add_commands(commands)
    for each in (top, *commands.choices.values()):
        each.allow_abbrev = False  # a later flag must not break an abbreviation that someone relies on
    return top


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page has no Greek letters
            stream.reconfigure(errors="backslashreplace")
    words = sys.argv[1:] if argv is None else list(argv)
    try:
        _run(words)
    except BrokenPipeError:  # the reader has had enough, as `head` does
        _discard_output()
        return PIPE_CLOSED
    except NotebookError as error:
        return _fail(error, NOTEBOOK_FAILED)
    except (DataError, OSError) as error:
        return _fail(error, BAD_INPUT)
    except NoEstimateError as error:
        return _fail(error, NO_ESTIMATE)
    except MemoryError:
        return _fail("out of memory. Close other programs, or try fewer rows or --jobs 1.", NOTEBOOK_FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted. No report was left half written.", INTERRUPTED)
    return 0


def _run(words: list[str]) -> None:
    try:
        args = parser().parse_args(words)
        args.run(args)
    finally:
        if sys.stdout:
            sys.stdout.flush()  # so that a closed pipe is found now, and not as Python exits


def _fail(reason: object, status: int) -> int:
    print(f"reliab: {reason}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would complain of the closed pipe."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, sys.stdout.fileno())
