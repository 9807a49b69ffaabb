"""What users may rely on, against public.txt. After adding to it on purpose: python tests/test_public.py"""

import inspect
import json
import re
import typing
from pathlib import Path

import reliab_utils as ru
from reliab_utils._cli import parser
from reliab_utils._publishing.notebooks import available
from reliab_utils._publishing.parameters import declared, spelt
from reliab_utils._statistics.models.catalogue import MODELS

ROOT = Path(__file__).parents[1]
PINNED = ROOT / "tests" / "public.txt"


def signature(function):
    found = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in found.parameters.values() if each.name != "self"]
    return re.sub(
        r"<function (\w+) at \w+>", r"\1", str(found.replace(parameters=plain, return_annotation=found.empty))
    )


def ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith("reliab_utils")


def classes_in(hint):
    return [hint] if ours(hint) else [kind for part in typing.get_args(hint) for kind in classes_in(part)]


def python():
    """Every public name, and the members of every class that can be reached from one."""
    waiting, seen = [], set()
    for module in (ru, ru.plots, ru.report, ru.course):
        for name in module.__all__:
            value = getattr(module, name)
            made_by_users = inspect.isfunction(value) or (ours(value) and name != "Fit" and "Error" not in name)
            yield f"{module.__name__}.{name}{signature(value) if made_by_users else ''}"
            waiting += classes_in(value.__annotations__.get("return") if inspect.isfunction(value) else value)
    while waiting:
        if (kind := waiting.pop()) in seen:
            continue
        seen.add(kind)
        waiting += [base for base in kind.__bases__ if ours(base)]
        if issubclass(kind, ru.Life):
            yield f"{kind.__name__} is a {kind.__base__.__name__}" if kind is not ru.Life else "Life"
        for name, member in (vars(kind) | inspect.get_annotations(kind)).items():
            if not name.startswith("_"):
                method = getattr(kind, name, None)
                if inspect.isroutine(method) and hasattr(method, "__annotations__"):
                    yield f"{kind.__name__}.{name}{signature(method)}"
                    waiting += classes_in(method.__annotations__.get("return"))
                else:
                    yield f"{kind.__name__}.{name}"
                    waiting += classes_in(member)


def command_line():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions[1:]:
            yield f"reliab {name} {' '.join(action.option_strings) or action.metavar}"


def notebooks():
    for name in available(ROOT):
        yield f"notebook {name}"
        yield from (f"notebook {name} -p {key}={spelt(each.default)}" for key, each in declared(name).items())
        results = json.loads((ROOT / "reports" / f"{name}.json").read_text("utf-8"))
        yield from (f"report JSON {results['format']}: {key}" for key in results)
        yield from (f"report JSON {results['format']}: claims.{key}" for claim in results["claims"] for key in claim)
        for part in ("conclusions", "sweep"):
            yield from (f"report JSON 1: {part}.{key}" for each in results.get(part, ()) for key in each)


def public():
    models = (f"model {name}: {', '.join(model.ranges)}" for name, model in MODELS.items())
    return sorted({*python(), *models, *command_line(), *notebooks()})


def test_nothing_public_has_changed_or_been_added_unawares():
    assert public() == PINNED.read_text("utf-8").splitlines()


def test_the_docs_name_everything_public():
    docs = " ".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    names = {re.search(r"\.(\w+)(\(|$)", line)[1] for line in python() if "." in line}
    flags = {line.split()[-1] for line in command_line()}
    assert [name for name in sorted(names | flags) if not re.search(rf"(?<![\w-]){name}\b", docs)] == []


if __name__ == "__main__":
    PINNED.write_text("\n".join(public()) + "\n", "utf-8")
