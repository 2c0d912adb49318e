"""Gives each unit to one constituency, from how much of it each polygon covers."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from cothrom.errors import InputError, listing
from cothrom.model.dataset import Dataset
from cothrom.model.unit_finder import label
from cothrom.readers.plan_rows import require_units
from cothrom.readers.roster import Roster

Shares = dict[str, dict[str, float]]
"""{unit id: {constituency key: share of the unit}}"""

_SPLIT_SHARE = 0.05
"""Smaller overlaps are what two drawings of one border leave."""
_LEAST_COVER = 0.5
_OVERLAP_RULE = "the polygon that covers more of it or, of two that cover it alike, the smaller"
_GAP_RULE = (
    "the polygon that covers most of it or, if none covers 5%, the constituency with which it has "
    "the longest border or a link"
)


@dataclass(frozen=True)
class Cover:
    dataset: Dataset
    roster: Roster
    shares: Shares
    areas: dict[str, float]
    """Of each constituency's polygon."""

    def settled(
        self, required: Collection[str], source: str, *, repair: bool
    ) -> tuple[dict[str, str], list[str]]:
        """{unit id: constituency key}, and notes on what `repair` assumed."""
        chosen = {
            unit: self._ranked(unit)[0][0]
            for unit, share in self.shares.items()
            if sum(share.values()) >= _LEAST_COVER
        }
        doubled = [unit for unit in sorted(required) if len(self._holders(unit)) > 1]
        if doubled and not repair:
            where = (
                f"{self.dataset.describe(unit)} in "
                + " and ".join(map(self.roster.name, self._holders(unit)))
                for unit in doubled
            )
            raise InputError(
                f"{source} assigns {len(doubled):,} of the units twice: {listing(where)}. Redraw "
                f"the polygons, or pass --repair to give each to {_OVERLAP_RULE}."
            )
        chosen |= {unit: self._uppermost(unit) for unit in doubled}
        gaps = sorted(unit for unit in required if unit not in chosen)
        remedy = "Extend the polygons to cover most of each, and check their coordinate system."
        # Polygons that miss most of the map are no plan of it.
        if 2 * len(gaps) <= len(required):
            if repair:
                self._fill(gaps, chosen)
            else:
                remedy += f" Or pass --repair to give each to {_GAP_RULE}."
        require_units(required, chosen, self.dataset, source, remedy)
        repairs = (("overlap", doubled, _OVERLAP_RULE), ("leave gaps", gaps, _GAP_RULE))
        return chosen, [
            f"The polygons {fault}. Each of these units was assumed to be in {rule}: "
            + "; ".join(
                f"{label(self.dataset, unit)}, in {self.roster.name(chosen[unit])}"
                for unit in units
            )
            + "."
            for fault, units, rule in repairs
            if units
        ]

    def _ranked(self, unit: str, least: float = 0) -> list[tuple[str, float]]:
        parts = (pair for pair in self.shares.get(unit, {}).items() if pair[1] >= least)
        return sorted(parts, key=lambda pair: (-pair[1], pair[0]))

    def _holders(self, unit: str) -> list[str]:
        return [key for key, share in self._ranked(unit) if share > _LEAST_COVER]

    def _uppermost(self, unit: str) -> str:
        """A small polygon is often drawn on top of a large one that has no hole for it."""
        alike = self._ranked(unit, max(self.shares[unit].values()) - _SPLIT_SHARE)
        return min((key for key, _ in alike), key=lambda key: (round(self.areas[key]), key))

    def _fill(self, gaps: list[str], chosen: dict[str, str]) -> None:
        """Works inwards from the covered units, so an island follows its bridge or ferry."""
        for unit in gaps:
            if parts := self._ranked(unit, _SPLIT_SHARE):
                chosen[unit] = parts[0][0]
        ids, waiting = self.dataset.unit_ids, set(gaps)
        ends = [
            (ids[here], ids[there], length or 1)
            for a, b, length in self.dataset.edges.select("a", "b", "length_mm").iter_rows()
            for here, there in ((a, b), (b, a))
            if ids[here] in waiting
        ]
        while ends := [end for end in ends if end[0] not in chosen]:
            borders: dict[str, Counter[str]] = defaultdict(Counter)
            for unit, neighbour, length in ends:
                if neighbour in chosen:
                    borders[unit][chosen[neighbour]] += length
            if not borders:
                return
            for unit, lengths in borders.items():
                chosen[unit] = max(sorted(lengths), key=lengths.__getitem__)

    def _split(self, unit: str) -> str:
        """Such as "60% East, 40% West". Blank for a unit that is not split."""
        parts = self._ranked(unit, _SPLIT_SHARE)
        shown = (f"{share:.0%} {self.roster.name(key)}" for key, share in parts)
        return ", ".join(shown) if len(parts) > 1 else ""

    def splits_note(self, chosen: dict[str, str]) -> str:
        splits = sorted(
            f" {label(self.dataset, unit)}: {split}."
            for unit in chosen
            if (split := self._split(unit))
        )
        return (
            "Read from polygons, each unit going whole to the one that covers most of its area. "
            f"Units with {_SPLIT_SHARE:.0%} or more in a second one: {len(splits) or 'none'}."
            + "".join(splits)
        )

    def breach_warnings(self, chosen: dict[str, str], *, splits_known: bool) -> list[str]:
        """For each split unit that alone takes a constituency into its county."""
        members = defaultdict(list)
        for unit, county in self.dataset.units.select("unit_id", "county").iter_rows():
            if unit in chosen:
                members[county, chosen[unit]].append(unit)
        counties, keys = (Counter(pair[side] for pair in members) for side in (0, 1))
        warnings = []
        for (county, key), (unit, *others) in sorted(members.items()):
            if others or counties[county] == 1 or keys[key] == 1:
                continue
            if (split := self._split(unit)) or not splits_known:
                doubt = f"split it ({split})" if split else "may split it"
                name, place = self.roster.name(key), label(self.dataset, unit)
                warnings.append(
                    f"Warning: {place}, is all that {name} has of {county}, and the polygons "
                    f"{doubt}. A breach there rests on this one unit, and may come from two "
                    "drawings of the county line. Check that it is meant."
                )
        return warnings
