"""Pareto dominance. Every score is minimised."""

from collections.abc import Mapping, Sequence

import numpy as np

Scores = Mapping[str, float]


def dominates(a: Scores, b: Scores, names: Sequence[str]) -> bool:
    """Whether `a` is at least as good as `b` on all of these scores, and better on one."""
    return all(a[name] <= b[name] for name in names) and any(a[name] < b[name] for name in names)


def non_dominated(scores: Sequence[Scores], names: Sequence[str]) -> list[int]:
    """The positions of the front, in rising order of the scores. Of equals, the first stays."""
    points = np.array([[row[name] for name in names] for row in scores], dtype=np.float64)
    front: list[int] = []
    kept = np.empty_like(points)
    # In this order, nothing is dominated by a point that comes after it.
    for position in sorted(range(len(scores)), key=lambda position: points[position].tolist()):
        if not (kept[: len(front)] <= points[position]).all(axis=1).any():
            kept[len(front)] = points[position]
            front.append(position)
    return front
