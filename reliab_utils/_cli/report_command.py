"""`reliab report`: a full report on a user's own file."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError

from .own_data import SHARED, add_file_options, assessment, reader_options

REPORT = "your_data"
NAMED_IN_NOTEBOOK = ("group", "failed", "as_of", "zero_time")  # the reader's other options go in as one JSON object


def add_commands(commands: Any) -> None:
    report = commands.add_parser("report", help="a full report on a file of failures and survivors")
    report.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write your_data.html")
    report.set_defaults(run=_report, model="weibull", method=None)
    add_file_options(report)


def _report(args: argparse.Namespace) -> None:
    """The notebook reads the file. It is read here too only to put a refusal in the terms of this command."""
    from reliab_utils._own_data.wording.section import as_text
    from reliab_utils._publishing.build import build
    from reliab_utils._publishing.project import read_results

    try:
        build([REPORT], _notebook_parameters(args), args.out, front_page=False)
    except DataError:
        assessment(args)
        raise
    results = read_results(args.out.expanduser() / f"{REPORT}.json") or {}
    print(as_text(results["answer"]["account"]))


def _notebook_parameters(args: argparse.Namespace) -> dict[str, Any]:
    """Only what was given, so that a notebook copied from an earlier release meets no name that it doesn't know."""
    options = reader_options(args)
    if len(options.get("failed", ())) == 1:
        options["failed"] = options["failed"][0]
    parameters = {name: options.pop(name) for name in NAMED_IN_NOTEBOOK if isinstance(options.get(name), str)}
    parameters["data_file"] = str(Path(args.file).expanduser())
    parameters["reader_options"] = json.dumps(options, ensure_ascii=False)
    parameters |= {name: getattr(args, name) for name in SHARED}
    parameters["new_units"] = args.new_units or None
    parameters["requirements"] = "; ".join(args.require) or None
    parameters["quantities"] = "; ".join(args.show) or None
    if isinstance(args.beta, tuple):
        parameters["beta"], parameters["beta_high"] = args.beta
    else:
        parameters["beta"] = args.beta
    return {name: value for name, value in parameters.items() if value is not None}
