"""Finds the plan that a user names: one of the dataset's own, a graph's attribute, or a file."""

from pathlib import Path
from typing import Any

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.law import Election
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

_EUROPEAN = "european"


def is_european(key: str) -> bool:
    """A dataset's plans for the European Parliament have keys such as `european-2023`."""
    return key.partition("-")[0] == _EUROPEAN


def enacted_key(dataset: Dataset, election: Election) -> str | None:
    if election == "dail":
        return dataset.enacted
    return max(filter(is_european, dataset.plans), default=None)


def stored_plan(dataset: Dataset, source: object, election: Election) -> Plan | None:
    """The plan of the dataset that a key, "enacted" or "european" stands for."""
    if not isinstance(source, str):
        return None
    if source == "enacted":
        if (key := enacted_key(dataset, election)) is None:
            kind = "enacted" if election == "dail" else "European"
            raise InputError(f"{dataset.name} has no {kind} plan. Give a plan file.")
        return dataset.plans[key]
    if source == _EUROPEAN and source not in dataset.plans:
        return dataset.plans.get(enacted_key(dataset, "european") or "")
    return dataset.plans.get(source)


def is_european_plan(dataset: Dataset, source: object) -> bool:
    plans = [plan for key, plan in dataset.plans.items() if is_european(key)]
    if isinstance(source, Plan):
        return source in plans
    return (
        isinstance(source, str)
        and source != "enacted"
        and (stored_plan(dataset, source, "dail") in plans)
    )


def plan_from_file(source: PathLike, dataset: Dataset, region: Dataset, **options: Any) -> Plan:
    """Or from the node attribute of that name, where the dataset is a GerryChain graph."""
    graph = dataset.graph_path
    if graph is not None and isinstance(source, str | Path):
        path = Path(source)
        is_graph = path.exists() and path.samefile(graph)
        if is_graph and not options.get("name_column"):
            raise InputError(f"Name the node attribute of {graph} with --name-column.")
        if is_graph or not (path.exists() or path.suffix):
            from cothrom.readers.graph_plan import plan_from_graph

            plan = plan_from_graph(
                graph,
                options["name_column"] if is_graph else str(source),
                seats_attribute=options.get("seats_column"),
                baseline=options.get("baseline"),
                magnitude=options.get("magnitude"),
            )
            check_units(plan, dataset, region)
            return plan
    from cothrom.readers.plan import read_plan

    return read_plan(source, dataset, units=region.unit_ids, **options)


def check_units(plan: Plan, dataset: Dataset, region: Dataset) -> None:
    if unknown := [unit for unit in plan.unit_ids if unit not in dataset.row_of]:
        raise InputError(
            f"{plan.title}: {dataset.name} has no unit {listing(unknown)}. "
            "Use the dataset that the plan was drawn on."
        )
    if missing := sorted(set(region.unit_ids) - set(plan.unit_ids)):
        raise InputError(
            f"{plan.title} does not assign {listing(map(dataset.describe, missing), 5)}. "
            "Assign every unit, or give the counties that the plan covers."
        )
