"""Runs the proofs and the searches with which an audit answers its questions."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event, Lock
from typing import Any

from cothrom.analysis.constituencies import VARIANCE_BAND
from cothrom.analysis.floors import Proofs
from cothrom.analysis.question import MOVED, Question
from cothrom.analysis.seating import posed_like
from cothrom.auditing.search_goals import USUAL_SHARE, Search, Series
from cothrom.bounds.bound import QUICK_STEPS, bound, staircase
from cothrom.bounds.records import Bound, Staircase
from cothrom.errors import CothromWarning, NoPlanError
from cothrom.problem.problem import Problem
from cothrom.progress import Progress, tracking
from cothrom.scores.scorecard import Scorecard
from cothrom.study.optimise import optimise, pareto
from cothrom.study.study import Study

_LOWEST_STAIR = 0.035
"""Proofs take longer with every stair, and no question needs those below this variance."""
_NATIONAL_UNITS, _MOST_EXTRA_EFFORT = 3420, 3
"""A smaller map is searched harder, since it is so much quicker."""
_STEPS = 1000


def prove_floors(card: Scorecard, problem: Problem) -> tuple[Staircase | Bound, ...]:
    """All that the answers can use."""
    posed, own = posed_like(card.plan, problem), card.scores
    proofs: list[Staircase | Bound] = []

    def prove(name: str, limits: Mapping[str, float]) -> None:
        proofs.append(bound(posed, minimise=name, limits=limits, steps=QUICK_STEPS))

    if len(problem.region.counties) > 1:
        proofs.append(stairs := staircase(posed, down_to=_LOWEST_STAIR, steps=QUICK_STEPS))
        for name, held in (("crossings", "max_variance"), ("max_variance", "crossings")):
            if own["max_variance"] < _LOWEST_STAIR or own["crossings"] >= len(stairs.variances):
                prove(name, {held: own[held]})
    else:
        prove("max_variance", {})
    prove("total_variance", {name: own[name] for name in ("crossings", "max_variance")})
    if own["max_variance"] > VARIANCE_BAND:
        prove(MOVED, {"max_variance": VARIANCE_BAND})
    return tuple(proofs)


def search_for_rivals(
    card: Scorecard,
    problem: Problem,
    question: Question,
    proofs: Proofs,
    *,
    effort: float,
    seed: int,
    threads: int,
    progress: Progress,
) -> list[Study]:
    """The two series run side by side, so that one searches while the other proves or stores."""
    posed = posed_like(card.plan, problem)
    near, far = (Series(card.plan, posed, question, proofs) for _ in range(2))
    effort *= min(max(_NATIONAL_UNITS / problem.region.units.height, 1) ** 0.5, _MOST_EXTRA_EFFORT)

    def run(series: Series, searches: Iterator[Search]) -> None:
        for search in searches:
            draw = pareto if "objectives" in search.goal else optimise
            options: dict[str, Any] = {"effort": float(f"{effort * search.share:.3g}")}
            options |= search.goal | {"seed": seed}
            options |= {"threads": threads, "progress": meter.stage(search.share)}
            with suppress(NoPlanError):
                series.done.append(draw(search.problem, **options))

    with (
        tracking(progress, "Comparison search", round(_STEPS * USUAL_SHARE)) as advance,
        warnings.catch_warnings(),
        ThreadPoolExecutor(1 if threads == 1 else 2) as pool,
    ):
        # A plan's own variance may be over 100%, which as a limit is no slip of a user's.
        warnings.simplefilter("ignore", CothromWarning)
        meter = _Meter(advance)
        work = [
            pool.submit(run, near, near.near_the_baseline()),
            pool.submit(run, far, far.across_counties()),
        ]
        try:
            for series in wait(work, return_when=FIRST_EXCEPTION).done:
                series.result()
        finally:
            meter.stopped.set()
    return near.done + far.done


class _Meter:
    """Adds up the searches' progress, and stops them when the audit fails or is interrupted."""

    def __init__(self, advance: Callable[[int], None]) -> None:
        self._advance, self._lock = advance, Lock()
        self.stopped = Event()

    def stage(self, share: float) -> Callable[[int, int], None]:
        counted = 0

        def report(done: int, total: int) -> None:
            nonlocal counted
            if self.stopped.is_set():
                raise CancelledError
            steps = int(_STEPS * share * done / max(total, 1))
            with self._lock:
                self._advance(steps - counted)
            counted = steps

        report(0, 1)
        return report
