"""Shift-Tab is the manual: each exported function explains itself, and every docstring's example runs."""

import doctest
import importlib
import inspect
import pkgutil
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import reliab_utils as ru

LONGEST_ANNOTATION = 100  # characters; a longer one pushes the description out of Jupyter's tooltip

EXPORTED = {name: getattr(module, name) for module in (ru, ru.plots, ru.report, ru.course) for name in module.__all__}
FUNCTIONS = [name for name, value in EXPORTED.items() if inspect.isfunction(value)]
CLASSES = [name for name, value in EXPORTED.items() if inspect.isclass(value)]


def examples():
    names = [each.name for each in pkgutil.walk_packages(ru.__path__, "reliab_utils.") if "__main__" not in each.name]
    modules = [ru, *map(importlib.import_module, names)]
    return [found for module in modules for found in doctest.DocTestFinder().find(module) if found.examples]


def section(value, heading):
    """The text under one heading of a NumPy-style docstring."""
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "")
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(heading, "")


def entries(value, heading):
    """The names that a section describes, as in `level : float` or `low, high : float`."""
    heads = re.findall(r"(?m)^([\w*][\w*, ]*?)(?: :.*)?$", section(value, heading))
    return {name.strip(" *") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_result_and_has_an_example(name):
    function = EXPORTED[name]
    signature = inspect.signature(function)
    assert set(signature.parameters) <= entries(function, "Parameters")
    if signature.return_annotation not in (None, "None"):
        assert section(function, "Returns")
    assert ">>>" in section(function, "Examples")
    for each in signature.parameters.values():
        assert len(inspect.formatannotation(each.annotation)) < LONGEST_ANNOTATION, each.name


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_a_docstring_and_shows_more_than_its_address(name):
    kind = EXPORTED[name]
    assert kind.__doc__ and not kind.__doc__.startswith(f"{name}("), "a dataclass's automatic docstring is none"
    assert kind.__repr__ is not object.__repr__


@pytest.mark.parametrize("example", examples(), ids=lambda found: found.name.removeprefix("reliab_utils."))
def test_an_example_prints_what_it_shows(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    example.globs = {"ru": ru, "np": np}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    with plt.rc_context():
        failed, _ = runner.run(example)
    plt.close("all")
    assert not failed
