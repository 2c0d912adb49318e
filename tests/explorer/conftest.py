from dataclasses import replace

import polars as pl
import pytest
from support.browser import DESKTOP, Reader, chromium, chromium_path
from support.maps import grid_dataset

from cothrom.explorer.page import explore
from cothrom.problem.problem import Problem


# Playwright runs an event loop, which must end before other packages' tests start their own.
@pytest.fixture(scope="package")
def browser():
    if chromium_path() is None:
        pytest.skip("needs Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens a page. Whatever a test does, the page must make no request and throw no error."""
    contexts, readers = [], []

    def visit(path, fragment="", *, device=DESKTOP, beside=None):
        if beside is None:
            contexts.append(browser.new_context(**device))
        readers.append(Reader(beside.page.context if beside else contexts[-1], path, fragment))
        return readers[-1]

    yield visit
    for context in contexts:
        context.close()
    assert [fault for reader in readers for fault in reader.faults] == []


@pytest.fixture(scope="package")
def grid():
    """Six by six, in three bands from the south, with two counties and an area for each row."""
    dataset = grid_dataset()
    areas = pl.Series("lea", [f"Row {row // 6}" for row in range(36)])
    return Problem(replace(dataset, units=dataset.units.with_columns(areas)))


@pytest.fixture(scope="package")
def grid_page(grid, tmp_path_factory):
    return explore(None, grid, out=tmp_path_factory.mktemp("explorer") / "grid.html")


@pytest.fixture(scope="package")
def ireland_page(tmp_path_factory):
    return explore(out=tmp_path_factory.mktemp("explorer") / "ireland.html")
