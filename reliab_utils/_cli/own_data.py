"""`reliab fit` and `reliab report`: the commands for a user's own file."""

import argparse
import json
from pathlib import Path
from typing import Any

from reliab_utils._own_data.reading.options import COLUMNS, MEANINGS, OPTIONS, PLACES, flag
from reliab_utils._statistics.errors import DataError, NoEstimateError

OWN_PARAMETERS = ("group", "failed", "as_of", "zero_time")  # the reader's options that the notebook names one by one


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    fit = commands.add_parser("fit", help="the short answer for a file of failures and survivors")
    fit.add_argument("--model", default="weibull", metavar="M", help="the life distribution (default: weibull)")
    fit.add_argument("--method", help="lr, wald or calibrated (default: calibrated below 20 failures, else lr)")
    fit.add_argument("--json", action="store_true", help="print JSON")
    fit.add_argument("--plot", type=Path, metavar="FILE", help="write the Weibull plot, as .png, .svg or .pdf")
    fit.set_defaults(run=_fit)

    report = commands.add_parser("report", help="a full report on a file of failures and survivors")
    report.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write your_data.html")
    report.add_argument("--horizon", type=float, metavar="TIME", help="forecast the failures in this much more running")
    report.add_argument("--planned-cost", type=float, metavar="COST", help="the cost of a planned replacement")
    report.add_argument("--unplanned-cost", type=float, metavar="COST", help="the whole cost of a failure")
    report.set_defaults(run=_report)

    for parser in (fit, report):
        parser.add_argument("file", metavar="FILE", help="CSV, TSV, text, xlsx, xls or ods")
        parser.add_argument("--level", type=float, default=0.9, metavar="L", help="confidence level (default: 0.9)")
        parser.add_argument("--beta", type=_shape, metavar="B", help="an assumed Weibull shape, or a range as in 1.5:3")
        for name, value, meaning in (
            ("--require", "WHAT=GOAL", 'the least that will do, as in B10=8000 or "R(500)=0.99"'),
            ("--show", "WHAT", 'a further life or reliability, as in B0.1 or "R(500)"'),
        ):
            parser.add_argument(name, action="append", default=[], metavar=value, help=f"{meaning} (may be repeated)")
        parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of the simulations (default: 0)")
        titles = ("what the cells mean", "which column holds what, by name or number", "where the table is")
        for title, options in zip(titles, (MEANINGS, COLUMNS, PLACES), strict=True):
            section = parser.add_argument_group(title)
            for name, option in options.items():
                takes: dict[str, Any] = {"action": "append" if option.many else "store", "metavar": option.value}
                how = takes if option.value else {"action": "store_true", "default": None}
                section.add_argument(flag(name), help=option.meaning + " (may be repeated)" * option.many, **how)


def _reader_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}


def _shape(typed: str) -> float | tuple[float, float]:
    low, colon, high = typed.partition(":")
    try:
        return (float(low), float(high)) if colon else float(low)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a shape such as 2, or a range such as 1.5:3, not {typed!r}") from None


def _fit(args: argparse.Namespace) -> None:
    from reliab_utils._own_data.findings.assessment import Assessment
    from reliab_utils._own_data.reading.records import read_for_command

    if args.plot and args.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise DataError(f"--plot writes a .png, .svg or .pdf file, not {str(args.plot)!r}. Change the name's ending.")
    records = read_for_command(args.file, _reader_options(args), args.words)
    options = {name: getattr(args, name) for name in ("level", "method", "beta", "seed", "show", "require")}
    found = Assessment(records, args.model, **options)
    if not found.answer.method:
        raise NoEstimateError(f"{records.name}: {found.answer.notes[0]}\n{records.read_as}")
    if args.plot:
        from reliab_utils.plots._assessment import save

        save(found, args.plot.expanduser())
    print(json.dumps(found.as_json()) if args.json else found)


def _report(args: argparse.Namespace) -> None:
    from reliab_utils._own_data.findings.section import wrapped
    from reliab_utils._own_data.reading.records import read_for_command

    options = _reader_options(args)
    records = read_for_command(args.file, options, args.words)
    if (args.planned_cost is None) != (args.unplanned_cost is None):
        raise DataError("The best age to replace needs both --planned-cost and --unplanned-cost.")

    from reliab_utils._publishing.build import build

    if len(options.get("failed", ())) == 1:
        options["failed"] = options["failed"][0]
    parameters = {name: options.pop(name) for name in OWN_PARAMETERS if isinstance(options.get(name), str)}
    parameters |= {name: getattr(args, name) for name in ("level", "horizon", "planned_cost", "unplanned_cost", "seed")}
    parameters["beta"], parameters["beta_high"] = args.beta if isinstance(args.beta, tuple) else (args.beta, None)
    parameters |= {
        "data_file": str(Path(args.file).expanduser()),
        "reader_options": json.dumps(options, ensure_ascii=False),
        "requirements": "; ".join(args.require),
        "quantities": "; ".join(args.show),
    }
    build(["your_data"], {name: value for name, value in parameters.items() if value is not None}, args.out)
    print(wrapped([*map(": ".join, records.account.items()), *(f"Note: {note}" for note in records.notes)]))
