import os
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["support.audits"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def empty_cache(tmp_path_factory, monkeypatch):
    """Keeps a developer's fetched boundaries out of the tests."""
    monkeypatch.setenv("COTHROM_CACHE", str(tmp_path_factory.getbasetemp() / "no-cache"))


@pytest.fixture(scope="session")
def shared_data():
    """The source files, which stay outside the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("COTHROM_SHARED_DATA", default))
    if not folder.is_dir():
        pytest.skip("needs the source files that docs/development.md lists")
    return folder


@pytest.fixture(scope="session")
def ireland():
    from cothrom.model.stored_dataset import bundled_dataset

    return bundled_dataset()
