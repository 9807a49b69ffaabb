"""The package's shape, as docs/architecture.md describes it."""

import ast
import importlib.util
import re
import subprocess
import sys
from collections import Counter

import pytest
from projects import ROOT

PACKAGE = ROOT / "reliab_utils"
MODULES = {path: ast.parse(path.read_text("utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}

# In each folder, a part imports only from those before it.
ORDER = {
    "_statistics": [
        *("errors", "results", "data", "models", "solver", "calibration", "fitting"),
        *("threshold", "multimodal", "fit", "causes", "nonparametric"),
        *("batches", "handbook", "modes", "comparison", "prediction", "studies"),
    ],
    "_own_data": ["reading", "findings", "wording", "drawing"],
}
NAMED_TUPLE_METHODS = {"_replace", "_make", "_asdict", "_fields"}


def place(path):
    return path.relative_to(PACKAGE).with_suffix("").parts


def imports(path):
    """Each module that this one imports, with the name that it takes from it."""
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(MODULES[path]):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((module, alias.name) for alias in node.names)


def our_imports(path):
    """The places in the package from which this module imports."""
    for module, name in imports(path):
        top, *rest = module.split(".")
        if top == "reliab_utils":
            yield (*rest, name)


def test_the_statistics_import_nothing_of_the_rest_and_draw_nothing():
    inside = [path for path in MODULES if place(path)[0] == "_statistics"]
    assert len(inside) > 30
    for path in inside:
        assert {source[0] for source in our_imports(path)} <= {"_statistics"}, path
        libraries = {module.split(".")[0] for module, _ in imports(path)}
        assert not libraries & {"matplotlib", "seaborn", "pathlib", "IPython"}, path


@pytest.mark.parametrize("folder", ORDER)
def test_a_layer_imports_only_from_those_below_it(folder):
    layers = ORDER[folder]
    for path in MODULES:
        top, *rest = place(path)
        if top != folder or rest[0] not in layers:
            continue
        for source in our_imports(path):
            if source[0] == folder:
                assert layers.index(source[1]) <= layers.index(rest[0]), (path, source)


def test_nothing_that_a_paper_imports_reaches_the_tool_for_users_files():
    for path in MODULES:
        if place(path)[0] in ("_statistics", "plots", "report", "_publishing", "_phrases"):
            assert "_own_data" not in {source[0] for source in our_imports(path)}, path


def test_no_paper_asks_for_a_name_that_loads_that_tool():
    names = set()
    for paper in (ROOT / "notebooks").glob("*.py"):
        if paper.stem != "your_data":
            text = paper.read_text("utf-8")
            names |= set(re.findall(r"\bru\.\w+", text)) | {
                f"ru.{name}" for name in re.findall(r"\bplots\.[a-z]\w+", text)
            }
    names.discard("ru.read_life_data")  # a paper calls it only when it is given a file of your own
    code = f"import sys, reliab_utils as ru; ru.report; {'; '.join(names)}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "ru.fit" in names and "_own_data" not in loaded


def test_no_two_modules_or_classes_share_a_name():
    modules = Counter(path.stem.lstrip("_") for path in MODULES if not path.stem.startswith("__"))
    classes = Counter(node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in [*modules.items(), *classes.items()] if count > 1] == []


def is_private(name):
    return name.startswith("_") and not name.endswith("_") and name not in NAMED_TUPLE_METHODS


def defined_in(tree):
    names = {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            names.add(ast.unparse(node).split(".")[-1])
    return names


def test_no_module_reads_a_private_name_of_another_of_our_modules():
    """A library's private names are another matter: where one is read, pyproject.toml pins that library."""
    defined = {path: defined_in(tree) for path, tree in MODULES.items()}
    ours = set().union(*defined.values())
    reads = []
    for path, tree in MODULES.items():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and is_private(node.attr)]
        for node in attributes:
            if ast.unparse(node.value) not in ("self", "cls", "super()") and node.attr in ours - defined[path]:
                reads.append(f"{'/'.join(place(path))}: {ast.unparse(node)}")
        for source in our_imports(path):
            is_module = PACKAGE.joinpath(*source).is_dir() or PACKAGE.joinpath(*source).with_suffix(".py").exists()
            if is_private(source[-1]) and not is_module:
                reads.append(f"{'/'.join(place(path))}: {source[-1]}")
    assert reads == []
