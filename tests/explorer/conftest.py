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


@pytest.fixture(scope="package")
def tabs(browser):
    """Shared, since a new tab costs more than most tests do."""
    context = browser.new_context(**DESKTOP)
    return [Reader(context), Reader(context)]


@pytest.fixture
def visit(tabs):
    """Opens a page. Whatever a test does, the page must make no request and throw no error."""

    def visit(path, fragment="", *, second_tab=False):
        """The first tab begins with nothing saved. The second shares what the first has saved."""
        if not second_tab and tabs[0].url:
            tabs[0].page.evaluate("localStorage.clear()")
        tabs[second_tab].page.bring_to_front()
        return tabs[second_tab].open(path, fragment)

    yield visit
    faults = [tab.faults.pop() for tab in tabs for _ in list(tab.faults)]
    assert faults == []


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
