"""A typesetter in a process of its own, which lays out the pages while this one draws the maps.

`multiprocessing` would run a user's script again, or fork libraries that have threads.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

from cothrom.report.interpreter import with_room
from cothrom.report.parts import Attachment, Draft, Picture, Size
from cothrom.report.typeset import Typesetter

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class ProcessLostError(Exception):
    """It did not start, or it stopped. A `Typesetter` will do the work, or say what is wrong."""


class TypesettingProcess(ExitStack):
    """It has the methods of `Typesetter`. Leaving its context ends the process."""

    def __enter__(self) -> Self:
        if not Path(sys.executable or "").name.lower().startswith("python"):
            raise ProcessLostError  # Python is embedded in another program, such as QGIS.
        command, pipe = [sys.executable, "-P", "-c", _START, *map(str, sys.path)], subprocess.PIPE
        self.enter_context(suppress(BrokenPipeError))
        try:
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        except OSError as error:
            raise ProcessLostError from error
        self._process: Any = self.enter_context(process)
        self.callback(process.kill)
        return self

    def expect(self, draft: Draft) -> None:
        """Starts on its layout, and returns at once."""
        self._ask("page_count", draft, waits=False)

    def expect_text(self, draft: Draft) -> None:
        """The same, with the sizes of the draft that is expected next."""
        self._ask("expect_text", draft, waits=False)

    def page_count(self, draft: Draft) -> int:
        return int(self._ask("page_count", draft))

    def pdf(
        self,
        draft: Draft,
        pictures: Mapping[str, Picture],
        attachments: Sequence[Attachment],
        day: date,
    ) -> bytes:
        return bytes(self._ask("pdf", draft, pictures, attachments, day))

    def _ask(self, method: str, *arguments: object, waits: bool = True) -> Any:
        try:
            pickle.dump((method, arguments, waits), self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout) if waits else None
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise ProcessLostError from error


class _OtherTextError(Exception):
    """The sizes that were awaited belong to another text."""


class _AwaitedSizes(Mapping[str, Size]):
    def __init__(self, unmeasured: Draft, coming_request: Callable[[], Any]) -> None:
        self._unmeasured, self._coming_request = unmeasured, coming_request

    def __getitem__(self, address: str) -> Size:
        measured: Draft = self._coming_request()[1][0]
        if measured.html != self._unmeasured.html:
            raise _OtherTextError
        return measured.sizes[address]

    def __iter__(self) -> Iterator[str]:
        return iter(self._unmeasured.sizes)

    def __len__(self) -> int:
        return len(self._unmeasured.sizes)


@with_room
def serve() -> None:
    """Until it is ended, or its parent is."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    typesetter, read = Typesetter(), partial(pickle.load, sys.stdin.buffer)
    while True:
        method, arguments, waits = read()
        if method == "expect_text":
            (draft,), coming = arguments, cache(read)
            with suppress(_OtherTextError):
                typesetter.page_count(Draft(draft.html, _AwaitedSizes(draft, coming)))
            method, arguments, waits = coming()
        answer = getattr(typesetter, method)(*arguments)
        if waits:
            pickle.dump(answer, answers)
            answers.flush()
