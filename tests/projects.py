"""Tiny projects, for the tests of the builder."""

import json
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TOY = ROOT / "tests" / "toy"  # one notebook, with one claim
TOY_PAPER = ROOT / "tests" / "toy_paper"  # a made-up paper with controls, and a study that reads its table
STORED = ROOT / "tests" / "stored"  # as each release wrote it: never edit or regenerate it


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def results(name, folder="reports"):
    return json.loads(Path(folder, f"{name}.json").read_text("utf-8"))


def opening(notebook):
    """What the first cell that shows anything shows."""
    outputs = next(cell.outputs for cell in nbformat.read(notebook, 4).cells if cell.get("outputs"))
    return "\n".join(output.data.get("text/markdown") or output.data.get("text/html", "") for output in outputs)


def edit(old, new, file="notebooks/toy.py"):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")
