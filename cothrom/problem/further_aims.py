"""Reads a problem's pins, features, communities and scenarios."""

from typing import TYPE_CHECKING

from cothrom.model.dataset import Dataset

if TYPE_CHECKING:
    from cothrom.problem.communities import Communities
    from cothrom.problem.features import Features
    from cothrom.problem.pins import Pins
    from cothrom.problem.scenarios import Scenarios


def further_aims(
    dataset: Dataset,
    region: Dataset,
    notes: list[str],
    *,
    pinned: "Pins",
    features: "Features | None",
    communities: "Communities",
    scenarios: "Scenarios",
) -> dict[str, object]:
    """As fields of a `ProblemSpec`. Most problems have none, and are spared the readers' import."""
    lists = {"pinned": pinned, "communities": communities, "scenarios": scenarios}
    if features is None and all(isinstance(it, tuple) and not it for it in lists.values()):
        return {**lists, "features": None}
    from cothrom.problem.communities import resolve_communities
    from cothrom.problem.features import resolve_features
    from cothrom.problem.pins import resolve_pins
    from cothrom.problem.scenarios import resolve_scenarios

    return {
        "pinned": resolve_pins(pinned, dataset, region, notes),
        "features": resolve_features(features, dataset),
        "communities": resolve_communities(communities, dataset, notes),
        "scenarios": resolve_scenarios(scenarios, dataset, notes),
    }
