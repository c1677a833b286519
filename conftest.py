"""Fixtures for the tests and the docstring examples."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from salmonlib.cli import main
from salmonlib.project import Project

# The matrices are small: threads cost more than they save, above all beside pytest-xdist.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Only a test that asks for public data gets them.
_PUBLIC = os.environ.get("SALMONLIB_DATA")
_PUBLIC_FOLDER = Path(_PUBLIC).resolve() if _PUBLIC else None


@pytest.fixture(autouse=True)
def _no_ambient_data(monkeypatch):
    monkeypatch.delenv("SALMONLIB_DATA", raising=False)


@pytest.fixture(scope="session")
def public_data():
    if _PUBLIC_FOLDER is None:
        pytest.skip("needs the public data: set SALMONLIB_DATA")
    return _PUBLIC_FOLDER


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """One folder for all pytest-xdist workers, so that they share cached results."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def bundled_project(shared_folder):
    return Project(shared_folder, None, _book_settings())


@pytest.fixture(scope="session")
def public_project(shared_folder, public_data):
    return Project(shared_folder, public_data, _book_settings())


def _book_settings():
    return Project.open(Path(__file__).parent, data=Path(__file__).parent).settings


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: cli("brood", path) gives .code, .out and .err."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
