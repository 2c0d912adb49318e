"""Matches the constituencies of one plan with those of another."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cothrom.model.plan import Plan
from cothrom.problem.figures import Integers


def shared_people(labels: Integers, others: Integers, population: Integers) -> Integers:
    """Entry [i, j] is the people in constituency i of one plan and j of the other."""
    shared = np.zeros((labels.max() + 1, others.max() + 1), dtype=np.int64)
    np.add.at(shared, (labels, others), population)
    return shared


def best_matching(shared: Integers) -> dict[int, int]:
    """The one-to-one matching of rows to columns that keeps the most people."""
    best = shared.argmax(axis=1).tolist()
    is_clear = (shared == shared.max(axis=1, keepdims=True)).sum() == len(set(best)) == len(best)
    if is_clear and shared.any(axis=1).all():
        # Each row has one best column, and no rival for it. scipy takes long to import.
        return dict(enumerate(best))
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(shared, maximize=True)
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return {row: column for row, column in pairs if shared[row, column]}


def match_constituencies(plan: Plan, baseline: Plan, population: Integers) -> dict[int, int]:
    """{label: baseline label}, leaving out constituencies that continue none of the baseline."""
    population = np.asarray(population, dtype=np.int64)
    # People come first; units settle ties, such as those of a constituency without people.
    weights = population * (len(population) + 1) + 1
    exact = int(population.sum()) * (len(population) + 1) < 1 << 50
    return best_matching(
        shared_people(plan.labels, baseline.labels, weights if exact else population)
    )


def have_moved(plan: Plan, baseline: Plan, former: Mapping[int, int]) -> NDArray[np.bool_]:
    """For each unit, whether it is outside the constituency that continues its old one.

    `former` is from `match_constituencies`.
    """
    continued = np.array([former.get(label, -1) for label in range(len(plan.names))])
    return np.asarray(continued[plan.labels] != baseline.labels)
