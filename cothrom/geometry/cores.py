"""Shares work on shapes between the cores. GEOS and PROJ free the interpreter while they run."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_THREADS = min(os.cpu_count() or 1, 4)
_PARTS = 4 * _THREADS
"""More than one each, since a coast has many times the points of an inland shape."""


def each_of(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(work, items))


def in_parts(work: Callable[[NDArray[Any]], Any], shapes: NDArray[Any]) -> NDArray[Any]:
    """The same as `work(shapes)`, which must treat each shape on its own."""
    return np.concatenate(each_of(work, np.array_split(shapes, _PARTS)))
