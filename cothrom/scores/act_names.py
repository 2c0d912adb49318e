"""Names in the habits of the Electoral Acts: counties, hyphens and compass points."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import count

import numpy as np

from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.problem.figures import Integers
from cothrom.problem.problem import Problem
from cothrom.scores.continuity import best_matching

_Point = tuple[float, float]
_AXES = {"North": (0.0, 1.0), "South": (0.0, -1.0), "East": (1.0, 0.0), "West": (-1.0, 0.0)}
_COMPASS: dict[str, _Point] = {
    **_AXES,
    **{
        f"{up}-{across}": (0.7 * _AXES[across][0], 0.7 * _AXES[up][1])
        for up in ("North", "South")
        for across in ("East", "West")
    },
    "Central": (0.0, 0.0),
    **{f"{axis}-Central": (0.3 * x, 0.3 * y) for axis, (x, y) in _AXES.items()},
    **{f"Mid-{axis}": (0.6 * x, 0.6 * y) for axis, (x, y) in _AXES.items()},
}
"""Where each point lies, if the farthest constituency is 1 from the middle."""
_PLAINNESS = 0.2
"""How much nearer any other point must be, to be preferred to North, South, East or West."""
_LEAST_COSINE = 0.5
_CENTRAL_RADIUS = 0.5
_BARE_NAME_SHARE = 2 / 3


def act_names(
    plan: Plan,
    problem: Problem,
    places: Mapping[int, tuple[str, ...]],
    taken: set[str],
    reserved: Mapping[str, int | None],
) -> dict[int, str]:
    """A name for each label in `places`, which gives its main counties. Nothing in `taken` is
    used, and a name in `reserved` only for the label given there."""
    survey = _Survey(plan, problem)
    taken, names = taken | survey.names_outside, dict[int, str]()
    sharing = defaultdict(list)
    for label, counties in places.items():
        sharing[frozenset(counties)].append(label)

    def is_free(name: str, label: int) -> bool:
        return name not in taken and reserved.get(name, label) == label

    for labels in sharing.values():
        counties = places[labels[0]]
        stem, chosen = survey.land.stem(counties), {}
        if stem and len(labels) == 1 and survey.deserves(labels[0], counties):
            chosen = {label: stem for label in labels if is_free(stem, label)}
        offsets = (
            {} if chosen or not any(problem.region.counties) else survey.offsets(counties, labels)
        )
        if offsets:
            choices = [f"{stem} {point}".strip() for point in _COMPASS]
            fits = np.array([_fits(*offsets[label]) for label in labels])
            free = np.array([[is_free(name, label) for name in choices] for label in labels])
            chosen = {labels[at]: choices[n] for at, n in best_matching(fits * free).items()}
        taken.update(chosen.values())
        for at, label in enumerate(labels):
            if label not in chosen:
                best = choices[fits[at].argmax()] if offsets else stem or "Constituency"
                chosen[label] = next(name for name in _numbered(best) if is_free(name, label))
                taken.add(chosen[label])
        names |= chosen
    return names


def _numbered(name: str) -> Iterator[str]:
    return (f"{name} {number}" for number in count(1))


def _median(points: np.ndarray) -> np.ndarray:
    """As `np.median` gives it, in a fifth of the time."""
    ordered = np.sort(points, axis=0)
    return np.asarray((ordered[(len(points) - 1) // 2] + ordered[len(points) // 2]) / 2)


def _fits(x: float, y: float) -> list[int]:
    """For each compass point, more where it is nearer, and 0 where it would mislead."""
    radius, fits = math.sqrt(x * x + y * y), []
    for point, (east, north) in _COMPASS.items():
        reach = math.sqrt(east * east + north * north)
        is_true = radius < _CENTRAL_RADIUS
        if reach:
            is_true = x * east + y * north > _LEAST_COSINE * radius * reach
        cost = (
            (x - east) * (x - east) + (y - north) * (y - north) + _PLAINNESS * (point not in _AXES)
        )
        fits.append(round(1000 * (10 - cost)) * is_true)
    return fits


class _Land:
    """What naming needs of a dataset."""

    def __init__(self, dataset: Dataset) -> None:
        units = dataset.units
        self.people = units["population"].to_numpy() + 1
        has_points = not (units["x"].has_nulls() or units["y"].has_nulls())
        self.points = units["x", "y"].to_numpy() if has_points else None
        self._number_of = {county: number for number, county in enumerate(dataset.counties)}
        self._county = np.array([self._number_of[county] for county in units["county"]])
        known = [name for plan in dataset.plans.values() for name in plan.names]
        self._stems = {tuple(sorted(name.split("-"))): name for name in reversed(known)}

    def stem(self, counties: tuple[str, ...]) -> str:
        """The largest first, unless one of the dataset's plans has joined them in another order."""
        return self._stems.get(tuple(sorted(counties)), "-".join(counties))

    def rows(self, counties: tuple[str, ...]) -> Integers:
        """All of them, if there are no counties."""
        is_wanted = np.full(len(self._number_of), not counties)
        is_wanted[[self._number_of[county] for county in counties]] = True
        return np.flatnonzero(is_wanted[self._county])


_land_of = lru_cache(maxsize=1)(_Land)


class _Survey:
    """The plan within the whole dataset, since a region may hold only part of a county."""

    def __init__(self, plan: Plan, problem: Problem) -> None:
        dataset, own = problem.dataset, len(plan.names)
        enacted = dataset.plans.get(dataset.enacted or "")
        self.land, self.labels = _land_of(dataset), plan.labels
        if plan.unit_ids != dataset.unit_ids:
            count = len(dataset.unit_ids)
            self.labels = np.full(count, own) if enacted is None else enacted.labels + own
            self.labels[[dataset.row_of[unit] for unit in plan.unit_ids]] = plan.labels
        outside = np.unique(self.labels[self.labels >= own]) - own
        self.names_outside = {enacted.names[label] for label in outside} if enacted else set()
        self._people = np.bincount(self.labels, self.land.people)

    def _people_in(self, rows: Integers) -> np.ndarray:
        return np.bincount(self.labels[rows], self.land.people[rows], len(self._people))

    def deserves(self, label: int, counties: tuple[str, ...]) -> bool:
        """The bare name of one county is for the constituency that has most of it."""
        people = self._people_in(self.land.rows(counties))
        return len(counties) > 1 or bool(people[label] > _BARE_NAME_SHARE * people.sum())

    def offsets(self, counties: tuple[str, ...], labels: list[int]) -> dict[int, _Point]:
        """How far east and north each lies, among the constituencies that are mostly in these
        counties, or, if it is alone, among all that have some of them."""
        if self.land.points is None:
            return {}
        rows = self.land.rows(counties)
        points, owners, people = self.land.points[rows], self.labels[rows], self._people_in(rows)
        parts = sorted({*labels, *np.flatnonzero(2 * people > self._people).tolist()})
        parts = parts if parts[1:] else np.flatnonzero(people).tolist()
        centres = [_median(points[owners == part]) for part in parts]
        middle = [math.fsum(axis) / len(parts) for axis in zip(*centres, strict=True)]
        offsets = [(float(x - middle[0]), float(y - middle[1])) for x, y in centres]
        spread = max(math.sqrt(x * x + y * y) for x, y in offsets) or 1.0
        return {part: (x / spread, y / spread) for part, (x, y) in zip(parts, offsets, strict=True)}
