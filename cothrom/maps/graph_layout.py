"""Positions for a graph that has none, with no random numbers.

Pivot multidimensional scaling (Brandes and Pich, 2006) gives the outline, and stress majorisation
over the edges and the pivots evens out the spacing. Time is linear in the size of the graph.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

_PIVOTS = 40
_ROUNDS = 40


def graph_layout(count: int, edges: NDArray[np.int64]) -> NDArray[np.float64]:
    """A point for each of `count` units, with neighbours about one apart."""
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    pivots, hops = _pivot_distances(count, edges)
    squares = hops**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(strengths[:2])
    points *= np.where(points[0] > 0, -1, 1)  # the signs of singular vectors are arbitrary
    points *= hops.max() / (np.ptp(points, axis=0).max() or 1.0)
    # Units with the same neighbours start at one point, and a nudge lets them part.
    points += 0.05 * np.column_stack([np.cos(np.arange(count)), np.sin(np.arange(count))])

    unit, pivot = np.nonzero(hops)
    moved = np.concatenate([edges[:, 0], edges[:, 1], unit])
    anchor = np.concatenate([edges[:, 1], edges[:, 0], pivots[pivot]])
    length = np.concatenate([np.ones(2 * len(edges)), hops[unit, pivot]])
    weight = 1 / length
    for _ in range(_ROUNDS):
        offset = points[moved] - points[anchor]
        wanted = points[anchor] + offset * (length / np.hypot(*offset.T).clip(1e-9))[:, None]
        sums = [np.bincount(moved, weight * column, count) for column in wanted.T]
        points = (points + np.column_stack(sums) / np.bincount(moved, weight, count)[:, None]) / 2
    return np.asarray(points.round(4))


def _pivot_distances(
    count: int, edges: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Units far from one another, and every unit's distance in edges from each of them."""
    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(count, count)).tocsr()
    pivots, columns = [], []
    nearest = np.full(count, np.inf)
    for _ in range(min(_PIVOTS, count)):
        pivots.append(int(nearest.argmax()))
        columns.append(shortest_path(graph, directed=False, unweighted=True, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    hops = np.column_stack(columns)
    reached = np.isfinite(hops)
    return np.array(pivots), np.where(reached, hops, hops[reached].max() + 2)
