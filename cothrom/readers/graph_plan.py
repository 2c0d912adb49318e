"""Reads a plan from a node attribute of a GerryChain graph."""

import json
from pathlib import Path

from cothrom.errors import InputError, listing
from cothrom.files import read_bytes
from cothrom.model.plan import Plan
from cothrom.readers.gerrychain import MAX_GRAPH_BYTES, node_attribute, node_id
from cothrom.tables.cells import clean, read_whole_number


def plan_from_graph(
    path: Path,
    attribute: str,
    *,
    seats_attribute: str | None = None,
    baseline: Plan | None = None,
    magnitude: int | None = None,
) -> Plan:
    """Failing `seats_attribute`, seats are those of the baseline's constituencies of the same
    names, or else `magnitude`, or else one each. `path` has been read as a dataset already."""
    graph = json.loads(read_bytes(path, MAX_GRAPH_BYTES))
    nodes = {node_id(node["id"]): node for node in graph["nodes"]}

    def values(name: str) -> dict[str, str]:
        key = node_attribute(nodes, name, path)
        cells = {unit: clean(node.get(key)) for unit, node in nodes.items()}
        if blank := [unit for unit, cell in cells.items() if not cell]:
            raise InputError(f"{path}: node {listing(blank)} has no {key}. Give every node one.")
        return cells

    districts = values(attribute)
    names, notes = set(districts.values()), []
    if seats_attribute:
        stated = {(districts[unit], cell) for unit, cell in values(seats_attribute).items()}
        seats = {name: read_whole_number(cell) or 0 for name, cell in sorted(stated)}
        if len(stated) > len(seats):
            raise InputError(f"{path}: {seats_attribute} differs within a district. Correct it.")
    elif baseline is not None and names == set(baseline.names):
        seats = dict(zip(baseline.names, baseline.seats, strict=True))
        notes.append(f"The graph gives no seats, so they are those of {baseline.title}.")
    else:
        seats = dict.fromkeys(sorted(names), magnitude or 1)
        notes.append(f"The graph gives no seats, so each district is given {magnitude or 1}.")
    return Plan.from_assignment(districts, seats, title=attribute, notes=notes)
