"""What the page knows of the map and the problem. templates/explorer/types.js has the shapes."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from cothrom import law
from cothrom.explorer.outlines import Outlines
from cothrom.maps.shapes import Shapes
from cothrom.model.places import Places
from cothrom.model.plan import MAX_CONSTITUENCIES, MAX_SEATS, Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import millionths
from cothrom.records import digest
from cothrom.scores.checks import legal_checks
from cothrom.scores.registry import SCORES, compared_scores
from cothrom.scores.tally import Tally

Content = dict[str, Any]

_GROUP_KINDS = {"local electoral area": "area", "county": "county"}
_OF_COUNTIES = ("breaches", "crossings", "off_county_units")
_HEADLINE = (
    "max_variance", "total_variance", "breaches", "crossings", "town_cutoff", "moved_population",
)  # fmt: skip


def map_content(problem: Problem, shapes: Shapes) -> Content:
    """Shapes and names: what is drawn and searched."""
    region = problem.region
    outlines = Outlines(np.asarray(shapes.polygons.array))
    places = Places(region).all
    declared = region.edges.filter(~pl.col("kind").is_in(["border", "corner"]))
    other_names = {it.name: it.other_names for it in places if it.kind == "town"}
    return {
        "mapKey": digest(region.unit_ids)[:12],
        "shapes": outlines.to_dict(),
        "counties": region.counties,
        "links": declared.select("a", "b").rows(),
        "towns": _towns(problem, other_names, None if shapes.kind == "layout" else outlines),
        "groups": [
            {
                "kind": _GROUP_KINDS[place.kind],
                "names": [place.name, *place.other_names],
                "units": [region.row_of[unit] for unit in place.people],
            }
            for place in places
            if place.kind in _GROUP_KINDS and len(place.people) < region.units.height
        ],
    }


def _towns(
    problem: Problem, other_names: dict[str, tuple[str, ...]], outlines: Outlines | None
) -> list[Content]:
    if problem.region.towns is None:
        return []
    towns = problem.region.towns.group_by("town_id", maintain_order=True).agg(
        pl.col("name", "x", "y", "counted").first(), "unit", "people"
    )
    largest_first = towns.sort(pl.col("people").list.sum(), descending=True, maintain_order=True)
    return [
        {
            "name": name,
            "otherNames": other_names.get(name, ()),
            "point": outlines.on_grid((x, y)).tolist() if outlines and None not in (x, y) else None,
            "counted": counted,
            "units": units,
            "people": people,
        }
        for _, name, x, y, counted, units, people in largest_first.iter_rows()
    ]


def scoring_content(problem: Problem, plan: Plan) -> Content:
    """All that the plain scorer goes by. `plan` shows which checks apply."""
    figures, spec = problem.figures, problem.spec
    average = problem.average(plan.total_seats)
    follows_the_plan = problem.average(plan.total_seats + 1) != average
    checks = legal_checks(plan, Tally(problem, plan.labels, plan.seats))
    return {
        "units": _units(problem),
        "edges": {
            "a": figures.edges[:, 0].tolist(),
            "b": figures.edges[:, 1].tolist(),
            "water": _listed(figures.is_water) or [False] * len(figures.edges),
            "length": _listed(figures.edge_length),
            "feature": _listed(figures.feature_weight),
        },
        "beyond": {"units": figures.beyond.units.tolist(), "area": figures.beyond.area.tolist()},
        "communities": [
            {"units": rows.tolist(), "weight": weight} for rows, weight in figures.communities
        ],
        "scenarios": [
            {"population": people.tolist(), "behindAverage": total}
            for people, total in figures.scenarios
        ],
        "average": average.to_dict() | ({"seats": None} if follows_the_plan else {}),
        "thresholds": list(map(millionths, spec.breach_thresholds)),
        "strictThresholds": list(map(millionths, spec.search_thresholds or spec.breach_thresholds)),
        "scores": _scores(problem),
        "checks": [{"name": check.name, "source": check.source} for check in checks],
        "law": {
            "magnitudes": problem.law.magnitudes,
            "seats": [problem.law.totals[0], problem.law.totals[-1]],
            "peopleASeat": [law.FEWEST_PEOPLE_A_SEAT, law.MOST_PEOPLE_A_SEAT],
        },
        "newSeats": min(*(spec.seats or spec.magnitudes or problem.law.magnitudes), *plan.seats),
        "most": {"constituencies": MAX_CONSTITUENCIES, "seats": MAX_SEATS},
    }


def _listed(values: NDArray[Any] | None) -> Any:
    return None if values is None else values.tolist()


def _units(problem: Problem) -> Content:
    units, figures = problem.region.units, problem.figures
    columns = [name for name in ("name_irish", "alias") if name in units.columns]
    spellings = units.select("name", pl.col(columns).cast(pl.String)).rows()
    return {
        "ids": problem.region.unit_ids,
        "names": [name or unit for unit, name in units.select("unit_id", "name").rows()],
        "otherNames": [[it for it in others if it and it != name] for name, *others in spellings],
        "county": figures.county.tolist(),
        "population": figures.population.tolist(),
        "area": _listed(figures.area),
        "perimeter": _listed(figures.perimeter),
    }


def has_counties(problem: Problem) -> bool:
    """Whether any plan could cross a county's border."""
    return len(problem.region.counties) > 1


def shown_scores(problem: Problem) -> list[str]:
    """The headline ones first. Without a baseline, people move from the plan that opens."""
    names = (*problem.score_names, "moved_population")
    return list(dict.fromkeys([*(name for name in _HEADLINE if name in names), *names]))


def _scores(problem: Problem) -> list[Content]:
    compared = compared_scores(problem)
    # Pieces have a notice of their own.
    quiet = {"fragments", *(() if has_counties(problem) else _OF_COUNTIES)}
    return [
        {
            "name": name,
            "title": SCORES[name].title,
            "pattern": SCORES[name].pattern,
            "compared": name in compared,
            "headline": name in (*_HEADLINE, *compared) and name not in quiet,
        }
        for name in shown_scores(problem)
    ]
