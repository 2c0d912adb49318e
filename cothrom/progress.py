"""Progress of long work: a bar on standard error, or the caller's own function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[int, int], None]
"""True for a bar, or a function of the work done and the work planned."""


@contextmanager
def tracking(progress: Progress, title: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each amount of work done."""
    if callable(progress):
        done = 0

        def advance(work: int) -> None:
            nonlocal done
            done = min(total, done + work)
            progress(done, total)

        yield advance
        advance(total)
    elif progress:
        with _bar(title) as show, tracking(show, title, total) as advance_bar:
            yield advance_bar
    else:
        yield lambda work: None


@contextmanager
def _bar(title: str) -> Iterator[Callable[[int, int], None]]:
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("".join(filter(str.isprintable, title)))
        yield lambda done, total: bar.update(task, completed=done, total=total)
