"""Fills that tell neighbouring constituencies apart, for colour-blind readers too."""

import heapq
from collections import Counter
from collections.abc import Iterable
from itertools import count

PALETTE = ("#aab3e7", "#ffdb89", "#eca486", "#c2f2ff", "#77c0b7", "#ebf4d9")
"""Six always suffice for a flat map. Beyond them, as for plans in fragments, hatching is added."""
_HATCHES = ("", "////", "\\\\\\\\", "....", "||||", "----", "xxxx", "++++")


def distinct_fills(areas: int, pairs: Iterable[tuple[int, int]]) -> list[tuple[str, str]]:
    """A colour and a hatch for each area, different for the two of every pair."""
    neighbours: list[set[int]] = [set() for _ in range(areas)]
    for a, b in pairs:
        if a != b:
            neighbours[a].add(b)
            neighbours[b].add(a)
    chosen: dict[int, int] = {}
    uses: Counter[int] = Counter()
    for area in _smallest_last(neighbours):
        taken = {chosen[other] for other in neighbours[area] if other in chosen}
        if plain := [fill for fill in range(len(PALETTE)) if fill not in taken]:
            chosen[area] = min(plain, key=uses.__getitem__)
        else:
            chosen[area] = next(fill for fill in count() if fill not in taken)
        uses[chosen[area]] += 1
    fills = (divmod(chosen[area], len(PALETTE)) for area in range(areas))
    return [(PALETTE[colour], _HATCHES[hatch % len(_HATCHES)]) for hatch, colour in fills]


def _smallest_last(neighbours: list[set[int]]) -> list[int]:
    """An order in which, on a planar graph, no area follows more than five of its neighbours."""
    degree = {area: len(others) for area, others in enumerate(neighbours)}
    queue = sorted((size, area) for area, size in degree.items())
    removed = []
    while queue:
        _, area = heapq.heappop(queue)
        if degree.pop(area, None) is None:
            continue
        removed.append(area)
        for other in neighbours[area] & degree.keys():
            degree[other] -= 1
            heapq.heappush(queue, (degree[other], other))
    return removed[::-1]
