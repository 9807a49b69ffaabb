"""What users may rely on, against public.txt. After adding to it on purpose: python tests/test_public.py"""

import inspect
import json
import re

import public_surface as surface
import pytest
from projects import ROOT

import reliab_utils as ru
from reliab_utils._cli import parser
from reliab_utils._publishing.notebooks import available
from reliab_utils._publishing.parameters import declared, spelt
from reliab_utils._statistics.models.catalogue import MODELS

PINNED = ROOT / "tests" / "public.txt"
RELEASED = ROOT / "tests" / "stored" / "public_1.1.0.txt"


def signature(function):
    """The arguments and their defaults, without annotations."""
    found = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in found.parameters.values() if each.name != "self"]
    text = str(found.replace(parameters=plain, return_annotation=found.empty))
    return re.sub(r"<function (\w+) at \w+>", r"\1", text)


def python():
    for name, value in surface.top_level().items():
        called = inspect.isfunction(value) or surface.is_made_by_users(value)
        yield name + signature(value) if called else name
    for kind in surface.classes():
        if kind is ru.Life:
            yield "Life"
        elif issubclass(kind, ru.Life):
            yield f"{kind.__name__} is a {kind.__base__.__name__}"
        for name, member in surface.own_members(kind).items():
            arguments = signature(getattr(kind, name)) if surface.is_method(member) else ""
            yield f"{kind.__name__}.{name}{arguments}"


def command_line():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        yield f"reliab {name}"
        for action in command._actions[1:]:
            yield f"reliab {name} {' '.join(action.option_strings) or action.metavar}"


def notebooks():
    for name in available(ROOT):
        yield f"notebook {name}"
        for key, parameter in declared(name).items():
            yield f"notebook {name} -p {key}={spelt(parameter.default)}"
    for path in (ROOT / "reports").rglob("*.json"):
        results = json.loads(path.read_text("utf-8"))
        version = f"report JSON {results['format']}"
        yield from (f"{version}: {key}" for key in results)
        for part in ("claims", "conclusions", "sweep"):
            yield from (f"{version}: {part}.{key}" for each in results.get(part, ()) for key in each)


def public():
    models = (f"model {name}: {', '.join(model.ranges)}" for name, model in MODELS.items())
    return sorted({*python(), *models, *command_line(), *notebooks()})


def test_nothing_public_has_changed_or_been_added_unawares():
    assert public() == PINNED.read_text("utf-8").splitlines()


def as_signature(arguments):
    namespace = {"number": ru.report.number}
    exec(f"def function{arguments}: pass", namespace)
    return inspect.signature(namespace["function"])


def takes_every_call(new, old):
    """Whether each call that suited the old arguments means the same with the new."""
    positional = [[each for each in found.parameters.values() if each.kind < each.KEYWORD_ONLY] for found in (new, old)]
    if [each.name for each in positional[0][: len(positional[1])]] != [each.name for each in positional[1]]:
        return False
    for name, parameter in new.parameters.items():
        takes_any_number = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        may_be_left_out = parameter.default is not parameter.empty or takes_any_number
        if name not in old.parameters and not may_be_left_out:
            return False
    for name, parameter in old.parameters.items():
        if name not in new.parameters:
            return False
        if parameter.default is not parameter.empty and new.parameters[name].default != parameter.default:
            return False
    return True


@pytest.mark.parametrize(
    ("new", "suits"),
    [("(a, b=1, *, c=2)", True), ("(b=1, a=0)", False), ("(a, b=2)", False), ("(a, b=1, *, c)", False), ("(a)", False)],
)
def test_a_changed_signature_is_noticed(new, suits):
    assert takes_every_call(as_signature(new), as_signature("(a, b=1)")) == suits


def test_all_that_was_released_still_stands():
    now = set(public())
    for kind in surface.classes():  # a member may move to a base class
        for name, member in surface.all_members(kind).items():
            now.add(f"{kind.__name__}.{name}{signature(getattr(kind, name)) if surface.is_method(member) else ''}")
    arguments = {line.partition("(")[0]: line[line.index("(") :] for line in now if "(" in line}
    broken = []
    for line in set(RELEASED.read_text("utf-8").splitlines()) - now:
        name, bracket, rest = line.partition("(")
        if name not in arguments or not takes_every_call(as_signature(arguments[name]), as_signature(bracket + rest)):
            broken.append(line)
    assert sorted(broken) == []


def code_in(pages):
    """The words that these pages set as code, so that an English word can't pass for a name."""
    text = "\n".join(page.read_text("utf-8") for page in pages)
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))))


def test_the_tour_lists_every_public_name():
    listed = code_in([ROOT / "docs" / "python.md"])
    assert [name for name in surface.top_level() if name.split(".")[-1] not in listed] == []


def test_the_docs_name_every_command_and_flag():
    listed = code_in((ROOT / "docs").glob("*.md"))
    words = {line.split()[-1] for line in command_line()}
    assert sorted(word for word in words if word not in listed and not word[0].isupper()) == []


if __name__ == "__main__":
    PINNED.write_text("\n".join(public()) + "\n", "utf-8")
