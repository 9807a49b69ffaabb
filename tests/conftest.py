import shutil
from pathlib import Path

import pytest
from projects import STORED

from reliab_utils._cli import main


def pytest_collection_modifyitems(items):
    """Start the long tests first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: not any(name in item.name for name in ("distant_rerun", "no_file_ends")))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("projet à part")
    shutil.copytree(STORED, root, ignore=shutil.ignore_patterns("reports"), dirs_exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        assert main(["build"]) == 0
    return root


@pytest.fixture
def project(built, tmp_path, monkeypatch):
    """The working folder is a built copy of the stored project."""
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "copy"))
    return Path.cwd()
