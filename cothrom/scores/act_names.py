"""Names in the habits of the Electoral Acts: counties, hyphens and compass points."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count

import numpy as np

from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.continuity import best_matching, shared_people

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
        stem, chosen = _stem(counties, problem), {}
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


def _stem(counties: tuple[str, ...], problem: Problem) -> str:
    """The largest first, unless one of the dataset's plans has joined them in another order."""
    known = (name for plan in problem.dataset.plans.values() for name in plan.names)
    same = (name for name in known if sorted(name.split("-")) == sorted(counties))
    return next(same, "-".join(counties))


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


class _Survey:
    """The plan within the whole dataset, since a region may hold only part of a county."""

    def __init__(self, plan: Plan, problem: Problem) -> None:
        dataset, own = problem.dataset, len(plan.names)
        enacted = dataset.plans.get(dataset.enacted or "")
        self.units = dataset.units
        self.labels = np.full(self.units.height, own) if enacted is None else enacted.labels + own
        self.labels[[dataset.row_of[unit] for unit in plan.unit_ids]] = plan.labels
        outside = np.unique(self.labels[self.labels >= own]) - own
        self.names_outside = {enacted.names[label] for label in outside} if enacted else set()
        self.people = self.units["population"].to_numpy() + 1

    def _inside(self, counties: tuple[str, ...]) -> np.ndarray:
        if not counties:
            return np.ones(self.units.height, dtype=np.bool_)
        return self.units["county"].is_in(list(counties)).to_numpy()

    def deserves(self, label: int, counties: tuple[str, ...]) -> bool:
        """The bare name of one county is for the constituency that has most of it."""
        inside = self._inside(counties)
        held = self.people[inside & (self.labels == label)].sum()
        return len(counties) > 1 or bool(held > _BARE_NAME_SHARE * self.people[inside].sum())

    def offsets(self, counties: tuple[str, ...], labels: list[int]) -> dict[int, _Point]:
        """How far east and north each lies, among the constituencies that are mostly in these
        counties, or, if it is alone, among all that have some of them."""
        if self.units["x"].has_nulls() or self.units["y"].has_nulls():
            return {}
        points, inside = self.units["x", "y"].to_numpy(), self._inside(counties)
        people = shared_people(self.labels, inside.astype(np.int64), self.people)
        parts = sorted({*labels, *np.flatnonzero(people[:, 1] > people[:, 0]).tolist()})
        parts = parts if parts[1:] else np.flatnonzero(people[:, 1]).tolist()
        centres = [np.median(points[inside & (self.labels == part)], axis=0) for part in parts]
        middle = [math.fsum(axis) / len(parts) for axis in zip(*centres, strict=True)]
        offsets = [(float(x - middle[0]), float(y - middle[1])) for x, y in centres]
        spread = max(math.sqrt(x * x + y * y) for x, y in offsets) or 1.0
        return {part: (x / spread, y / spread) for part, (x, y) in zip(parts, offsets, strict=True)}
