"""Writes plans for other tools."""

from pathlib import Path

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.export.frames import Level, plan_frame
from cothrom.files import PathLike, refuse_existing, staged, write_bytes
from cothrom.geometry.boundaries import BoundarySource
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.problem.problem import PlanSource, Problem
from cothrom.readers.roster import as_written
from cothrom.scores.registry import SCORES
from cothrom.scores.scorecard import score
from cothrom.tables.write import csv_bytes, xlsx_bytes

_TABLES, _GEOFILES, _PICTURES = (".csv", ".xlsx"), (".gpkg", ".geojson"), (".png", ".svg")
_SCHEDULES = (".txt", ".docx")


def plan_to_csv(plan: Plan, dataset: Dataset | None = None) -> bytes:
    """UTF-8 with the header `unit_id,constituency,seats,name,county`, the last two where the
    dataset has the plan's units. No cell can run as a formula."""
    table = as_written(plan).to_frame()
    if dataset is not None and dataset.row_of.keys() >= set(plan.unit_ids):
        places = dataset.units.select("unit_id", "name", "county")
        table = table.join(places, on="unit_id", maintain_order="left")
    return csv_bytes(table)


def export_plan(
    plan: PlanSource,
    path: PathLike,
    problem: Problem | None = None,
    *,
    by: Level = "unit",
    boundaries: BoundarySource = None,
    overwrite: bool = False,
) -> None:
    """Writes CSV, xlsx, GeoPackage, GeoJSON, PNG or SVG, by the ending of `path`. A .txt or
    .docx file is the Schedule, in the form of the Acts.

    `by` chooses the features of a GeoPackage or GeoJSON file. `read_plan` reads the tables and the
    map files back as the same plan.
    """
    ending = Path(path).suffix.lower()
    if ending not in (known := (*_TABLES, *_GEOFILES, *_PICTURES, *_SCHEDULES)):
        raise InputError(f"Cannot tell the format of {path}. End its name in {listing(known)}.")
    if by != "unit" and ending not in _GEOFILES:
        raise InputError(f"--by {by} is for {listing(_GEOFILES)}. Leave it out for {path}.")
    refuse_existing(path, overwrite=overwrite)
    if ending == ".csv" and problem is None and isinstance(plan, Plan):
        write_bytes(path, plan_to_csv(plan, bundled_dataset()), overwrite=overwrite)
        return
    problem = (problem or Problem()).for_plans(plan).with_boundaries(boundaries)
    plan = problem.plan(plan)
    if ending in _TABLES:
        content = (
            plan_to_csv(plan, problem.dataset) if ending == ".csv" else _workbook(plan, problem)
        )
        write_bytes(path, content, overwrite=overwrite)
    elif ending in _SCHEDULES:
        from cothrom.export.schedule_files import schedule_docx, schedule_text

        content = (schedule_text if ending == ".txt" else schedule_docx)(plan, problem.dataset)
        write_bytes(path, content, overwrite=overwrite)
    elif ending in _PICTURES:
        from cothrom.maps.plan_map import save_plan_map

        save_plan_map(
            plan, problem.region, path, boundaries=problem.boundaries, overwrite=overwrite
        )
    else:
        from cothrom.export.geoframes import plan_geodataframe, write_geofile

        frame = plan_geodataframe(as_written(plan), problem, by=by)
        with staged(path, overwrite=overwrite) as draft:
            layer = "units" if by == "unit" else "constituencies"
            write_geofile(frame, draft, layer=layer, about=_about(plan, problem))


def _about(plan: Plan, problem: Problem) -> dict[str, str]:
    """What should travel with a plan's figures."""
    about = {
        "plan": plan.title,
        "plan_id": plan.id,
        "region": problem.description,
        "dataset": problem.dataset.name,
        "dataset_hash": problem.dataset.hash,
        "average": problem.average(plan.total_seats).description,
        "notes": " ".join(plan.notes),
        "credits": " ".join(problem.dataset.credits),
    }
    return {key: text for key, text in about.items() if text}


def _workbook(plan: Plan, problem: Problem) -> bytes:
    card = score(plan, problem)
    scores = [
        (name, value, SCORES[name].format(value), SCORES[name].definition)
        for name, value in card.scores.items()
    ]
    score_columns = {
        "score": pl.String,
        "value": pl.Float64,
        "shown": pl.String,
        "meaning": pl.String,
    }
    about = list(_about(plan, problem).items())
    return xlsx_bytes(
        {
            "Plan": plan_frame(as_written(plan), problem),
            # A column called "units" would make this sheet look like a plan too.
            "Constituencies": card.constituencies.rename({"units": "unit_count"}),
            "Scores": pl.DataFrame(scores, score_columns, orient="row"),
            "About": pl.DataFrame(about, ["item", "text"], orient="row"),
        }
    )
