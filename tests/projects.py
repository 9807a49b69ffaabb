"""A project of one tiny notebook, for the tests of the builder."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STORED = Path(__file__).parent / "stored"  # as release 1.0.0 wrote it: never edit or regenerate it


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def edit(old, new, file="notebooks/toy.py"):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")
