"""Shift-Tab is the manual: everything public explains itself, with an example that runs."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import public_surface as surface
import pytest

import reliab_utils as ru

LONGEST_ANNOTATION = 100  # characters; a longer one pushes the description out of Jupyter's tooltip


def callables():
    """The functions, the classes that users make, and the methods, by name."""
    found = {}
    for name, value in surface.top_level().items():
        if inspect.isfunction(value) or surface.is_made_by_users(value):
            found[name.removeprefix("reliab_utils.")] = value
    for kind in surface.classes():
        for name, member in surface.own_members(kind).items():
            if surface.is_method(member):
                found[f"{kind.__name__}.{name}"] = getattr(kind, name)
    return found


CALLABLES = callables()
CLASSES = {kind.__name__: kind for kind in surface.classes()}
DOCUMENTED = {module.__name__: module for module in surface.MODULES} | CLASSES | CALLABLES


def section(value, heading):
    """The text under one heading of a NumPy-style docstring."""
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "")
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(heading, "")


def entries(value, heading):
    """The names that a section describes, as in `level : float` or `low, high : float`."""
    heads = re.findall(r"(?m)^([\w*][\w*, ]*?)(?: :.*)?$", section(value, heading))
    return {name.strip(" *") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", CALLABLES)
def test_a_callable_describes_its_parameters_and_result_and_has_an_example(name):
    value = CALLABLES[name]
    signature = inspect.signature(value)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    assert {each.name for each in parameters} <= entries(value, "Parameters")
    if not inspect.isclass(value) and signature.return_annotation not in (None, "None"):
        assert section(value, "Returns")
    assert ">>>" in section(value, "Examples")
    for each in parameters:
        assert len(inspect.formatannotation(each.annotation)) < LONGEST_ANNOTATION, each.name


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_attributes(name):
    kind = CLASSES[name]
    assert has_own_docstring(kind)
    described = set()
    for ancestor in filter(surface.is_our_class, kind.__mro__):
        described |= entries(ancestor, "Attributes") | entries(ancestor, "Parameters")
    for attribute, member in surface.own_members(kind).items():
        has_own_help = member is not None and inspect.getdoc(getattr(kind, attribute))
        assert attribute in described or has_own_help, attribute


def has_own_docstring(kind):
    """Whether the class has a docstring of its own, and not the one that a dataclass or a named tuple is given."""
    return kind.__doc__ and not kind.__doc__.startswith(f"{kind.__name__}(")


@pytest.mark.parametrize("name", [name for name, value in DOCUMENTED.items() if ">>>" in (value.__doc__ or "")])
def test_an_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    example = doctest.DocTestParser().get_doctest(DOCUMENTED[name].__doc__, {"ru": ru, "np": np}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    with plt.rc_context():
        failed, _ = runner.run(example)
    plt.close("all")
    assert not failed


@pytest.mark.parametrize("name", [name for name, kind in CLASSES.items() if not issubclass(kind, Exception)])
def test_a_result_shows_more_than_its_address(name):
    assert CLASSES[name].__repr__ is not object.__repr__
