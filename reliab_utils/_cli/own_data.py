"""`reliab fit`: the short answer for a user's own file."""

from __future__ import annotations

import argparse
import atexit
import gc
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliab_utils._own_data.reading.options import COLUMNS, MEANINGS, OPTIONS, PLACES, Option, flag
from reliab_utils._statistics.errors import DataError, NoEstimateError

if TYPE_CHECKING:
    from reliab_utils._own_data.wording.assessment import Assessment

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
# The options that an Assessment and the report's notebook both take under the same name.
SHARED = ("level", "seed", "horizon", "periods", "retire_at", "new_units", "planned_cost", "unplanned_cost")
READER_SECTIONS = {
    "what the cells mean": MEANINGS,
    "which column holds what, by name or number": COLUMNS,
    "where the table is": PLACES,
}


def add_commands(commands: Any) -> None:
    fit = commands.add_parser("fit", help="the short answer for a file of failures and survivors")
    fit.add_argument("--model", default="weibull", metavar="M", help="the life distribution (default: weibull)")
    fit.add_argument("--method", help="calibrated, lr or wald (default: calibrated, unless there are many failures)")
    fit.add_argument("--plot", type=Path, metavar="FILE", help="write the Weibull plot, as .png, .svg or .pdf")
    form = fit.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--csv", action="store_true", help="print a row for each figure, for a spreadsheet")
    fit.set_defaults(run=_fit)
    add_file_options(fit)


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """The file and the options that `report` shares."""
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, text, xlsx, xls or ods")
    add_goal_options(parser)
    parser.add_argument(
        "--show",
        action="append",
        default=[],
        metavar="WHAT",
        help='a further life or reliability, as in B0.1 or "R(500)" (may be repeated)',
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of the simulations (default: 0)")
    _add_future_options(parser)
    for title, options in READER_SECTIONS.items():
        section = parser.add_argument_group(title)
        for name, option in options.items():
            section.add_argument(flag(name), **_reader_argument(option))


def add_goal_options(parser: argparse.ArgumentParser, required: bool = False) -> None:
    """The options that `plan` shares."""
    parser.add_argument(
        "--require",
        action="append",
        default=[],
        required=required,
        metavar="WHAT=GOAL",
        help='the least that will do, as in B10=8000 or "R(500)=0.99" (may be repeated)',
    )
    parser.add_argument(
        "--beta",
        type=_shape,
        required=required,
        metavar="B",
        help="a Weibull shape known from other parts, or a range as in 1.5:3",
    )
    parser.add_argument("--level", type=float, default=0.9, metavar="L", help="confidence level (default: 0.9)")


def _add_future_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what comes next").add_argument
    add("--horizon", type=float, metavar="TIME", help="forecast the failures in this much more running")
    add("--periods", type=int, metavar="N", help="cut the horizon into N periods, or forecast N periods of --usage")
    add("--retire-at", type=float, metavar="AGE", help="units leave service, or their warranty ends, at this age")
    add("--new-units", type=int, default=0, metavar="N", help="so many join at the start of each period")
    add("--planned-cost", type=float, metavar="COST", help="the cost of a planned replacement")
    add("--unplanned-cost", type=float, metavar="COST", help="the whole cost of a failure")


def _reader_argument(option: Option) -> dict[str, Any]:
    if option.value is None:
        return {"action": "store_true", "default": None, "help": option.meaning}
    if option.many:
        return {"action": "append", "metavar": option.value, "help": f"{option.meaning} (may be repeated)"}
    return {"metavar": option.value, "help": option.meaning}


def _shape(typed: str) -> float | tuple[float, float]:
    low, colon, high = typed.partition(":")
    try:
        return (float(low), float(high)) if colon else float(low)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a shape such as 2, or a range such as 1.5:3, not {typed!r}") from None


def reader_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}


def assessment(args: argparse.Namespace) -> Assessment:
    """It reads the file and checks the options, but works nothing out yet."""
    from reliab_utils._own_data.reading.records import read_for_command
    from reliab_utils._own_data.wording.assessment import Assessment

    records = read_for_command(args.file, reader_options(args))
    options = {name: getattr(args, name) for name in (*SHARED, "method", "beta", "show", "require")}
    return Assessment(records, args.model, flags=True, **options)


def _fit(args: argparse.Namespace) -> None:
    if args.plot and args.plot.suffix.lower() not in PLOT_SUFFIXES:
        raise DataError(f"--plot writes a .png, .svg or .pdf file, not {str(args.plot)!r}. Change the name's ending.")
    atexit.register(gc.freeze)  # Python's last sweep for garbage would add a tenth to a small file's time
    found = assessment(args)
    if not found.analysis.figures.exist:
        raise NoEstimateError(f"{Path(args.file).name}: {found.notes[0]}\n{found.reading}")
    if args.plot:
        from reliab_utils._own_data.drawing.assessed import save

        save(found, args.plot.expanduser())
    if args.json:
        print(json.dumps(found.as_json()))
    elif args.csv:
        print(found.as_csv(), end="")
    else:
        print(found)
