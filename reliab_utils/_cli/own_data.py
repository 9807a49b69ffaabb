"""`reliab fit` and `reliab report`: the commands for a user's own file."""

import argparse
import json
import math
import textwrap
from pathlib import Path
from typing import Any

from .._errors import DataError, NoEstimateError
from .._project import FORMAT
from .._reading.options import COLUMNS, MEANINGS, OPTIONS, PLACES, flag

OWN_PARAMETERS = ("group", "failed", "as_of", "zero_time")  # the reader's options that the notebook names one by one


def add_commands(commands: Any) -> None:
    fit = commands.add_parser("fit", help="the short answer for a file of failures and survivors")
    fit.add_argument("--model", default="weibull", metavar="M", help="the life distribution (default: weibull)")
    fit.add_argument("--method", help="lr, wald or calibrated (default: calibrated below 20 failures, else lr)")
    fit.add_argument("--json", action="store_true", help="print JSON")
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
        parser.add_argument("--beta", type=float, metavar="B", help="an assumed Weibull shape, for a Weibayes bound")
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


def _fit(args: argparse.Namespace) -> None:
    from .._decisions.answer import summarise
    from .._reading.records import read_for_command

    records = read_for_command(args.file, _reader_options(args), args.words)
    try:
        answer = summarise(
            records.data, args.model, level=args.level, method=args.method, beta=args.beta, seed=args.seed
        )
    except NoEstimateError as error:
        remedy = " On the command line, pass --beta SHAPE." * ("weibayes" in str(error) and args.beta is None)
        raise NoEstimateError(f"{records.name}: {error}{remedy}\n{records.read_as}") from None
    notes, groups = [*records.notes, *answer.notes], None
    if records.groups:
        from .._checks.compare import compare_groups

        try:
            groups = compare_groups(records.groups, args.model)
        except (DataError, NoEstimateError) as error:
            notes.append(f"The groups can't be compared. {error}")
    if args.json:
        print(json.dumps(_strict(_as_json(records, answer, groups, notes)), allow_nan=False))
        return
    unit = f" Times are in {records.unit}." if records.unit else ""
    parts = [answer.headline + unit, repr(answer), *([repr(groups)] if groups else [])]
    parts += [_wrapped(f"Note: {note}" for note in notes)] if notes else []
    parts.append(_wrapped([f"How {records.name} was read", *(f"{k}: {v}" for k, v in records.account.items())]))
    print("\n\n".join(parts))


def _wrapped(lines: Any) -> str:
    return "\n".join(textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False) for line in lines)


def _as_json(records: Any, answer: Any, groups: Any, notes: list[str]) -> dict[str, Any]:
    fit = answer.fit
    result = {
        "format": FORMAT,
        "units": records.data.units,
        "failures": records.data.failures,
        "model": fit.model if fit else "weibull",
        "params": fit.params if fit else {"beta": answer.estimates["beta"], "eta": None},
        "loglik": fit.loglik if fit else None,
        "level": answer.level,
        "method": answer.method,
        "intervals": answer.intervals,
        "estimates": answer.estimates,
        "pattern": answer.pattern,
        "unit": records.unit,
    }
    if groups:
        result["groups"] = {"params": {name: each.params for name, each in groups.fits.items()}, "p": groups.p_value}
    return result | {"read_as": records.read_as, "notes": notes}


def _strict(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _report(args: argparse.Namespace) -> None:
    from .._reading.records import read_for_command

    options = _reader_options(args)
    records = read_for_command(args.file, options, args.words)
    if (args.planned_cost is None) != (args.unplanned_cost is None):
        raise DataError("The best age to replace needs both --planned-cost and --unplanned-cost.")

    from .._build import build

    if len(options.get("failed", ())) == 1:
        options["failed"] = options["failed"][0]
    parameters = {name: options.pop(name) for name in OWN_PARAMETERS if isinstance(options.get(name), str)}
    for name in ("level", "beta", "horizon", "planned_cost", "unplanned_cost", "seed"):
        parameters[name] = getattr(args, name)
    parameters |= {
        "data_file": str(Path(args.file).expanduser()),
        "reader_options": json.dumps(options, ensure_ascii=False),
    }
    build(["your_data"], {name: value for name, value in parameters.items() if value is not None}, args.out)
    print(_wrapped([*(f"{k}: {v}" for k, v in records.account.items()), *(f"Note: {note}" for note in records.notes)]))
