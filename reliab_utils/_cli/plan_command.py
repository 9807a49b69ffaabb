"""`reliab plan`: the size of a test that would show a requirement."""

from __future__ import annotations

import argparse
import json
from typing import Any

from .own_data import add_goal_options


def add_commands(commands: Any) -> None:
    plan = commands.add_parser("plan", help="the units or the time that a test needs, to show a requirement")
    add_goal_options(plan, required=True)
    size = plan.add_mutually_exclusive_group(required=True)
    size.add_argument("--units", type=int, metavar="N", help="the units on test, for which the time is found")
    size.add_argument("--time", type=float, metavar="T", help="how long each can run, for which the units are found")
    plan.add_argument("--failures", type=int, default=0, metavar="K", help="the most that may fail (default: 0)")
    plan.add_argument("--json", action="store_true", help="print JSON")
    plan.set_defaults(run=_plan)


def _plan(args: argparse.Namespace) -> None:
    from reliab_utils._own_data.wording.planning import plan_test

    plan = plan_test(
        args.require, beta=args.beta, units=args.units, time=args.time, failures=args.failures, level=args.level
    )
    print(json.dumps(plan.as_json()) if args.json else plan)
