"""Turns the forms in which users give pins, features, communities and scenarios into records."""

from collections.abc import Sequence

from cothrom.data.dataset import Dataset
from cothrom.problem.spec import Community, Crossing, Scenario

Pins = Sequence[str]
Features = Sequence[Crossing]
Communities = Sequence[Community]
Scenarios = Sequence[Scenario]


def resolve_pins(pins: Pins, dataset: Dataset, region: Dataset) -> tuple[str, ...]:
    return tuple(sorted(pins))


def resolve_features(features: Features | None, dataset: Dataset) -> tuple[Crossing, ...] | None:
    return None if features is None else tuple(features)


def resolve_communities(communities: Communities, dataset: Dataset) -> tuple[Community, ...]:
    return tuple(communities)


def resolve_scenarios(scenarios: Scenarios, dataset: Dataset) -> tuple[Scenario, ...]:
    return tuple(scenarios)
