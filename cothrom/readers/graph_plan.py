"""Reads a plan from a node attribute of a GerryChain graph."""

import json
from pathlib import Path

from cothrom.errors import InputError, listing
from cothrom.files import read_bytes
from cothrom.model.plan import Plan
from cothrom.readers.gerrychain import MAX_GRAPH_BYTES, node_attribute, node_id
from cothrom.readers.roster import Roster, split_seats
from cothrom.tables.cells import clean


def plan_from_graph(
    path: Path,
    attribute: str,
    *,
    seats_attribute: str | None = None,
    baseline: Plan | None = None,
    magnitude: int | None = None,
) -> Plan:
    """Seats are found as for a plan file, or else are one each. `path` has been read as a dataset
    already."""
    graph = json.loads(read_bytes(path, MAX_GRAPH_BYTES))
    nodes = {node_id(node["id"]): node for node in graph["nodes"]}

    def values(name: str) -> dict[str, str]:
        key = node_attribute(nodes, name, path)
        cells = {unit: clean(node.get(key)) for unit, node in nodes.items()}
        if blank := [unit for unit, cell in cells.items() if not cell]:
            raise InputError(f"{path}: node {listing(blank)} has no {key}. Give every node one.")
        return cells

    roster = Roster(str(path), baseline, magnitude=magnitude)
    districts, notes = values(attribute), []
    seats = values(seats_attribute) if seats_attribute else {}
    names = set(districts.values())
    are_known = all(split_seats(name)[1] or roster.seats_before(roster.key(name)) for name in names)
    if not (seats or magnitude or are_known):
        seats = dict.fromkeys(districts, "1")
        notes.append("The graph gives no seats, so each district is given 1.")
    keys = {
        unit: roster.add(name, seats.get(unit, ""), f"node {unit}")
        for unit, name in districts.items()
    }
    return roster.plan(keys, title=attribute, notes=notes)
