"""`reliab list`, `reliab build`, `reliab sweep` and `reliab init`."""

import argparse
from pathlib import Path

from reliab_utils._publishing.parameters import alternatives, declared, spelt
from reliab_utils._statistics.errors import DataError


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    commands.add_parser("list", help="the reports, their parameters and defaults").set_defaults(run=_list)

    build = commands.add_parser("build", help="run notebooks and write their reports")
    build.add_argument("names", nargs="*", metavar="NAME", help='a report, a lesson, or "course" (default: all)')
    build.add_argument("-p", action="append", default=[], dest="settings", metavar="KEY=VALUE", help="set a parameter")
    build.set_defaults(run=_build)

    sweep = commands.add_parser("sweep", help="write a report with a grid of its conclusions under other assumptions")
    sweep.add_argument("name", metavar="NAME", help="a paper's report")
    again = "run once more with this setting; may be repeated (default: the alternatives that the paper declares)"
    sweep.add_argument("--try", action="append", default=[], dest="tries", metavar="KEY=VALUE", help=again)
    sweep.set_defaults(run=_sweep)

    for parser, flag in ((build, "-p"), (sweep, "--try")):
        where = f"where to write (default: reports, or with {flag}, reruns)"
        parser.add_argument("--out", type=Path, metavar="DIR", help=where)
        parser.add_argument("--jobs", type=int, metavar="N", help="runs at once (default: one a core, up to 4)")

    init = commands.add_parser("init", help="copy the notebooks and data to a folder, to edit; never overwrites")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--student", action="store_true", help="leave the worked solutions out of the lessons")
    init.set_defaults(run=_init)


def _list(_: argparse.Namespace) -> None:
    from reliab_utils._publishing.notebooks import Source, available

    for name in available():
        source = Source(name)
        print(f"{name}: {source.title}")
        for key, parameter in declared(name).items():
            default = spelt(source.defaults.get(key, parameter.default))
            print(f"    {key}={default}\n        {parameter.meaning} Allowed: {parameter.allowed}.")
        for key, value, why in alternatives(name):
            print(f"    --try {key}={spelt(value)}: {why}")


def _build(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.build import build

    settings = dict(_setting("-p", each) for each in args.settings)
    if len(settings) < len(args.settings):
        raise DataError("-p takes KEY=VALUE once for each key. To compare several values, use reliab sweep.")
    build(args.names, settings, args.out, args.jobs)


def _sweep(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.build import sweep

    sweep(args.name, [_setting("--try", each) for each in args.tries], args.out, args.jobs)


def _setting(flag: str, typed: str) -> tuple[str, str]:
    key, equals, value = typed.partition("=")
    if not equals:
        raise DataError(f"{flag} takes KEY=VALUE, as in {flag} level=0.95, not {typed!r}.")
    return key.strip(), value


def _init(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.copying import copy_project

    copy_project(args.folder, args.student)
    print(f"Wrote the notebooks and data to {args.folder}. Edit them there, and run reliab build in that folder.")
