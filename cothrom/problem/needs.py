"""Which scores a problem has the data for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cothrom.problem.problem import Problem


@dataclass(frozen=True)
class Needs:
    """Data that a score cannot do without."""

    what: str
    met_by: Callable[["Problem"], object]


NOTHING = Needs("nothing", lambda problem: True)
AREAS = Needs(
    "a dataset with areas",
    lambda problem: problem.figures.area is not None or len(problem.region.counties) == 1,
)
LENGTHS = Needs(
    "a dataset with border lengths", lambda problem: problem.figures.edge_length is not None
)
SHAPES = Needs(
    "a dataset with areas, perimeters and border lengths",
    lambda problem: all(
        measure is not None
        for measure in (
            problem.figures.area,
            problem.figures.perimeter,
            problem.figures.edge_length,
        )
    ),
)
BASELINE = Needs("a --baseline plan", lambda problem: problem.baseline is not None)
FEATURES = Needs("--features", lambda problem: problem.spec.features is not None)
COMMUNITIES = Needs("--communities in the region", lambda problem: problem.figures.communities)
SCENARIOS = Needs("--scenarios", lambda problem: problem.figures.scenarios)
WATER = Needs("a dataset with water marked", lambda problem: problem.figures.is_water is not None)
TOWNS = Needs("a dataset with towns in the region", lambda problem: problem.figures.towns)

SCORE_NEEDS = {
    "total_variance": NOTHING,
    "fragments": NOTHING,
    "cut_edges": NOTHING,
    "off_county_units": NOTHING,
    "max_variance": NOTHING,
    "breaches": AREAS,
    "crossings": NOTHING,
    "moved_population": BASELINE,
    "water_fragments": WATER,
    "town_cutoff": TOWNS,
    "voter_variance": NOTHING,
    "off_county_population": NOTHING,
    "breach_severity": AREAS,
    "border_length": LENGTHS,
    "polsby_popper_deficit": SHAPES,
    "feature_edges": FEATURES,
    "community_cutoff": COMMUNITIES,
    "scenario_variance": SCENARIOS,
}
