"""What docs/ shows is public: the names that it gives exist. test_project.py runs its examples."""

import functools
import re

import pytest
from projects import DOCS, ROOT

import reliab_utils as ru
from reliab_utils._cli import parser

MODULES = (ru, ru.plots, ru.report, ru.course)


def code_in(*pages):
    """What these pages set as code, so that an English word can't pass for a name."""
    text = "\n".join(page.read_text("utf-8") for page in pages)
    return "\n".join(re.findall(r"(?s)```.*?```|`[^`]+`", text))


def commands():
    """The flags of each command."""
    choices = parser()._subparsers._group_actions[0].choices
    return {name: set(command._option_string_actions) - {"-h", "--help"} for name, command in choices.items()}


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_the_python_names_that_a_page_gives_exist(page):
    for dotted in re.findall(r"\bru\.(\w+(?:\.\w+)?)", code_in(page)):
        assert functools.reduce(getattr, dotted.split("."), ru) is not None


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_the_commands_that_a_page_gives_exist_and_take_its_flags(page):
    flags = commands()
    for command, rest in re.findall(r"(?m)(?:^|[` /])reliab ([a-z]+)\b([^`\n#]*)", code_in(page)):
        assert set(re.findall(r"(?<= )--?[a-z][\w-]*", rest)) <= flags[command] | {"--help"}, rest


def test_the_tour_lists_every_exported_name():
    listed = set(re.findall(r"\w+", code_in(ROOT / "docs" / "python.md")))
    assert [name for module in MODULES for name in module.__all__ if name not in listed] == []


def test_the_docs_name_every_command_and_flag():
    listed = set(re.findall(r"[\w-]+", code_in(*DOCS)))
    words = {word for name, flags in commands().items() for word in (name, *flags)}
    assert sorted(words - listed) == []
