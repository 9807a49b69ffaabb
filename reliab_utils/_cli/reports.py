"""`reliab list`, `build`, `sweep`, `init` and `afresh`: the commands for the notebooks.

Each imports what it needs as it runs, so that `reliab fit` never waits for Jupyter's libraries.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from reliab_utils._statistics.errors import DataError


def add_commands(commands: Any) -> None:
    """Add ours to `commands`, which is what `add_subparsers` returned."""
    listing = commands.add_parser("list", help="the reports, their parameters and defaults")
    listing.set_defaults(run=_list)

    build = commands.add_parser("build", help="run notebooks and write their reports")
    build.add_argument("names", nargs="*", metavar="NAME", help='a report, a lesson, or "course" (default: all)')
    build.add_argument("-p", action="append", default=[], dest="settings", metavar="KEY=VALUE", help="set a parameter")
    _add_output_options(build, rerun_flag="-p")
    build.set_defaults(run=_build)

    sweep = commands.add_parser("sweep", help="write a report with a grid of its conclusions under other assumptions")
    sweep.add_argument("name", metavar="NAME", help="a paper's report")
    again = "run once more with this setting; may be repeated (default: the alternatives that the paper declares)"
    sweep.add_argument("--try", action="append", default=[], dest="tries", metavar="KEY=VALUE", help=again)
    _add_output_options(sweep, rerun_flag="--try")
    sweep.set_defaults(run=_sweep)

    init = commands.add_parser("init", help="copy the notebooks and data to a folder, to edit; never overwrites")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--student", action="store_true", help="write only the lessons, without their worked solutions")
    as_they_stand = "take this project's lessons with all that was typed in them (default: the lessons as released)"
    init.add_argument("--edited", action="store_true", help=as_they_stand)
    init.set_defaults(run=_init)

    afresh = commands.add_parser("afresh", help="start a lesson again with blank exercises, and keep the old copy")
    afresh.add_argument("lesson", metavar="LESSON", help="its number or its name, as in 3 or 3_weibull_paper")
    afresh.set_defaults(run=_afresh)


def _add_output_options(command: argparse.ArgumentParser, rerun_flag: str) -> None:
    where = f"where to write (default: reports, or reruns with {rerun_flag} or an edited table)"
    command.add_argument("--out", type=Path, metavar="DIR", help=where)
    command.add_argument("--jobs", type=int, metavar="N", help="runs at once (default: one a core, up to 4)")


def _list(_: argparse.Namespace) -> None:
    from reliab_utils._publishing.combinations import alternatives
    from reliab_utils._publishing.notebooks import Source, available
    from reliab_utils._publishing.parameters import declared, spelt

    for name in available():
        source = Source(name)
        print(f"{name}: {source.title}")
        for key, parameter in declared(name).items():
            default = source.defaults.get(key, parameter.default)
            print(f"    {key}={spelt(default)}")
            print(f"        {parameter.meaning} Allowed: {parameter.allowed}.")
        for each in alternatives(name):
            print(f"    --try {each.key}={spelt(each.value)}: {each.why}")


def _build(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.build import build

    settings = dict(_setting("-p", typed) for typed in args.settings)
    if len(settings) < len(args.settings):
        raise DataError("-p takes KEY=VALUE once for each key. To compare several values, use reliab sweep.")
    build(args.names, settings, args.out, args.jobs)


def _sweep(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.build import sweep

    tries = [_setting("--try", typed) for typed in args.tries]
    sweep(args.name, tries, args.out, args.jobs)


def _setting(flag: str, typed: str) -> tuple[str, str]:
    key, equals, value = typed.partition("=")
    if not equals:
        raise DataError(f"{flag} takes KEY=VALUE, as in {flag} level=0.95, not {typed!r}.")
    return key.strip(), value


def _init(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.build import expanded
    from reliab_utils._publishing.copying import copy_project
    from reliab_utils._publishing.handouts import edited_lessons

    folder = expanded(args.folder)
    edited = ", ".join(Path(name).name for name in edited_lessons())
    copy_project(folder, args.student, args.edited)
    if args.student:
        print(f"Wrote the lessons, without their solutions, to {folder / 'notebooks' / 'course'}.")
    else:
        print(f"Wrote the notebooks and data to {folder}. Edit them there, and run reliab build in that folder.")

    if edited and args.edited:
        print(f"These differ from the release, and hold all that you typed in them, answers included: {edited}.")
    elif edited:
        print(f"The lessons are as released. These of yours differ, and --edited would take them instead: {edited}.")
    elif args.edited:
        print("None of the lessons here differs from the release.")


def _afresh(args: argparse.Namespace) -> None:
    from reliab_utils._publishing.copying import start_afresh
    from reliab_utils._publishing.project import shown_path

    notebook, kept_in = start_afresh(args.lesson)
    print(f"{shown_path(notebook)} is as released again, and your old copy is in {shown_path(kept_in)}.")
    print("If the lesson is open in JupyterLab, close it without saving, and open it again.")
