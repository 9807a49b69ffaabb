import shutil
from pathlib import Path

import pytest
from projects import TOY, TOY_PAPER

from reliab_utils._cli import main


def pytest_collection_modifyitems(items):
    """Start the long tests first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: not any(name in item.name for name in ("distant_rerun", "no_file_ends")))


def built_copy(project, root):
    shutil.copytree(project, root, dirs_exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        assert main(["build"]) == 0
    return root


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    return built_copy(TOY, tmp_path_factory.mktemp("projet à part"))


@pytest.fixture(scope="session")
def built_paper(tmp_path_factory):
    return built_copy(TOY_PAPER, tmp_path_factory.mktemp("paper"))


@pytest.fixture
def paper(built_paper, tmp_path, monkeypatch):
    """The working folder is a built copy of the made-up paper."""
    monkeypatch.chdir(shutil.copytree(built_paper, tmp_path / "copy"))
    return Path.cwd()


@pytest.fixture
def project(built, tmp_path, monkeypatch):
    """The working folder is a built copy of the toy project."""
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "copy"))
    return Path.cwd()
