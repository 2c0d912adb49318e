"""Runs on this machine's cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from cothrom.errors import InputError
from cothrom.methods.request import RunSpec
from cothrom.methods.runner import Checkpoints, OnResult, Runner

MAX_THREADS = 1024
_Item = TypeVar("_Item")


def batches(items: Iterable[_Item], size: int) -> Iterator[list[_Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def check_threads(threads: int) -> None:
    if not isinstance(threads, int) or not 0 <= threads <= MAX_THREADS:
        raise InputError(f"--threads must be from 1 to {MAX_THREADS:,}, or 0 for every core.")


def batch_size(threads: int) -> int:
    """Large enough to keep the cores busy, small enough to keep memory flat."""
    return 64 * (threads or os.cpu_count() or 1)


def run_locally(
    runner: Runner,
    specs: Iterable[RunSpec],
    on_result: OnResult,
    *,
    threads: int,
    on_progress: Callable[[int], None],
    checkpoints: Checkpoints | None = None,
) -> None:
    for batch in batches(specs, batch_size(threads)):
        runner.run(
            batch, on_result, threads=threads, on_progress=on_progress, checkpoints=checkpoints
        )
