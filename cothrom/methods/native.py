"""A problem as the native engine takes it, and the engine's errors as the user sees them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cothrom import _core
from cothrom.errors import CothromError, InputError, NoPlanError
from cothrom.model.plan import Plan
from cothrom.problem.figures import Integers
from cothrom.problem.problem import Problem
from cothrom.problem.spec import millionths

if TYPE_CHECKING:
    from cothrom._core import Start


def native_plan(plan: Plan | None) -> "Start | None":
    return None if plan is None else {"labels": plan.labels.tolist(), "seats": list(plan.seats)}


def native_model(problem: Problem, total_seats: int) -> _core.Model:
    figures, average, faces = problem.figures, problem.average(total_seats), problem.region.faces

    def optional(values: Integers | None) -> list[int]:
        return [] if values is None else list(values.tolist())

    beyond = figures.beyond
    of_constituency, of_county = map(millionths, problem.spec.breach_thresholds)
    with engine_errors():
        return _core.Model(
            {
                "edges": [(a, b) for a, b in figures.edges.tolist()],
                "population": figures.population.tolist(),
                "county": figures.county.tolist(),
                "average_population": average.population,
                "average_seats": average.seats,
                "breach_thresholds": (of_constituency, of_county),
                "area": optional(figures.area),
                "perimeter": optional(figures.perimeter),
                "edge_length": optional(figures.edge_length),
                "feature_weight": optional(figures.feature_weight),
                "is_water": [] if figures.is_water is None else figures.is_water.tolist(),
                "towns": [
                    list(zip(rows.tolist(), people.tolist(), strict=True))
                    for rows, people in figures.towns
                ],
                "baseline": optional(problem.baseline.labels if problem.baseline else None),
                "pinned": figures.pinned.tolist() if figures.pinned.any() else [],
                "communities": [(rows.tolist(), weight) for rows, weight in figures.communities],
                "scenarios": [(people.tolist(), total) for people, total in figures.scenarios],
                "beyond": list(zip(beyond.units.tolist(), beyond.area.tolist(), strict=True)),
                "faces": None if faces is None else faces.rows(),
            }
        )


@contextmanager
def engine_errors() -> Iterator[None]:
    try:
        yield
    except CothromError:
        raise
    except _core.NoPlan as error:
        raise NoPlanError(f"No plan was found: {error}.") from None
    except ValueError as error:
        raise InputError(f"The engine cannot run this: {error}.") from None
