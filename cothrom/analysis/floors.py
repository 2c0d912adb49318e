"""Reads floors from a report's proofs. It proves nothing: `reproduce` repeats each proof."""

from collections.abc import Mapping, Sequence
from math import inf

from cothrom.bounds.records import Bound, Staircase

Proofs = Sequence[Staircase | Bound]


def proved_floor(proofs: Proofs, score: str, limits: Mapping[str, float]) -> float:
    """The highest that holds for every plan within the limits; infinity if there is no plan."""
    floors: list[float | None] = [0]
    for proof in proofs:
        if isinstance(proof, Bound):
            applies = all(limits.get(name, inf) <= limit for name, limit in proof.limits.items())
            if applies and (proof.score == score or proof.value is None):
                floors.append(proof.value)
        elif score == "crossings" and "max_variance" in limits:
            floors.append(proof.fewest_crossings(limits["max_variance"]))
        elif score == "max_variance" and "crossings" in limits:
            floors.append(proof.least_variance(int(limits["crossings"])))
    return max(inf if floor is None else floor for floor in floors)
