"""Spares the layout two costs of Python's own. Neither changes a result."""

import gc
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_STACK_SLOTS = 1 << 16


def with_room(work: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For work that goes deep, and makes a great many objects that all stay alive.

    Scanning those for garbage is wasted time. And CPython maps and unmaps memory for each call that
    crosses the end of a chunk of its stack (its issue 142183). One large frame gets a chunk of
    twice the size, which has room for all the frames after it.
    """

    def roomy(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        was_enabled = gc.isenabled()
        gc.disable()
        try:
            return work(*arguments, **named)
        finally:
            if was_enabled:
                gc.enable()

    roomy.__code__ = roomy.__code__.replace(co_stacksize=_STACK_SLOTS)
    return wraps(work)(roomy)
