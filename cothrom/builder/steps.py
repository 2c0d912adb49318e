"""Takes a source through every step of a build, logging faults instead of stopping at the first."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np

from cothrom.builder.inspection import log_detached_groups
from cothrom.builder.links import with_adjacency
from cothrom.builder.options import TOLERANCE, BuildOptions, Source
from cothrom.builder.sources import first_dataset
from cothrom.builder.splits import inherited, split_units
from cothrom.builder.towns import with_towns
from cothrom.builder.water import with_water
from cothrom.errors import InputError, listing
from cothrom.geometry.adjacency import Mesh
from cothrom.geometry.faults import FaultLog
from cothrom.model.dataset import Dataset
from cothrom.model.editions import honestly_named
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.readers.plan import read_plan


@dataclass(frozen=True)
class Survey:
    dataset: Dataset
    """With errors in the log, its figures are stand-ins and it must not be given out."""
    polygons: gpd.GeoSeries | None
    log: FaultLog

    @cached_property
    def mesh(self) -> Mesh | None:
        return None if self.polygons is None else Mesh.of(np.asarray(self.polygons))

    @property
    def boundaries(self) -> gpd.GeoDataFrame | None:
        if self.polygons is None:
            return None
        names = self.dataset.units.select("unit_id", "name").to_dict(as_series=False)
        return gpd.GeoDataFrame(names, geometry=self.polygons)


def survey(source: Source, options: BuildOptions) -> Survey:
    log = FaultLog(_source_name(source))
    whole = state = Survey(*first_dataset(source, options, log), log)
    origins = None
    if "splits" in options:
        with log.catching("split"):
            state, origins = _split(whole, options)
    dataset = state.dataset
    if "water" in options:
        with log.catching("water"):
            dataset = with_water(dataset, state.polygons, options, log)
    if "towns" in options:
        with log.catching("town"):
            dataset = with_towns(dataset, options["towns"], log)
    with log.catching("link"):
        dataset = with_adjacency(dataset, state.mesh, options, log)
    with log.catching("plan"):
        plans = {
            str(key): _plan(plan, state, whole, origins, options)
            for key, plan in options.get("plans", {}).items()
        }
        dataset = _with_plans(dataset, plans, options.get("enacted"))
    log_detached_groups(dataset, state.polygons, log)
    dataset = replace(
        dataset,
        name=options.get("name") or dataset.name,
        credits=(*dataset.credits, *options.get("credits", ())),
        notes=tuple(dict.fromkeys((*dataset.notes, *options.get("notes", ()), *log.notes))),
    )
    honest = honestly_named(dataset)
    if "name" in options and honest.name != dataset.name:
        detail = f"Only the bundled dataset is called {dataset.name}. This is {honest.name}."
        log.add("name", "warning", detail)
    return replace(state, dataset=honest)


def _source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return str(source)
    source = bundled_dataset() if source is None else source
    return source.name if isinstance(source, Dataset) else "The frame"


def _split(whole: Survey, options: BuildOptions) -> tuple[Survey, list[int]]:
    if whole.polygons is None:
        raise InputError(
            "A split needs the units' polygons. Give them as --boundaries, "
            "or run `cothrom data fetch`."
        )
    tolerance = options.get("tolerance", TOLERANCE)
    dataset, polygons, origins = split_units(
        whole.dataset, whole.polygons, options["splits"], tolerance, whole.log
    )
    return Survey(replace(dataset, boundaries_path=None), polygons, whole.log), origins


def _plan(
    source: Any, state: Survey, whole: Survey, origins: list[int] | None, options: BuildOptions
) -> Plan:
    """A plan may assign the parts of a split unit, or the unit as a whole."""
    if isinstance(source, str) and not Path(source).exists():
        source = bundled_dataset().plans.get(source, source)

    def read(on: Survey) -> Plan:
        if isinstance(source, Plan) and source.unit_ids == on.dataset.unit_ids:
            return source
        if isinstance(source, Plan):
            plan = read_plan(source.to_frame(), on.dataset)
            return replace(plan, title=source.title, notes=source.notes)
        return read_plan(
            source,
            on.dataset,
            name_column=options.get("plan_name_column"),
            seats_column=options.get("plan_seats_column"),
            boundaries=on.boundaries,
        )

    try:
        return read(state)
    except InputError:
        if origins is not None:
            with suppress(InputError):
                return inherited(read(whole), state.dataset.unit_ids, origins)
        raise


def _with_plans(dataset: Dataset, new: dict[str, Plan], enacted: str | None) -> Dataset:
    plans = {**dataset.plans, **new}
    enacted = enacted or dataset.enacted or (next(iter(new)) if len(new) == 1 else None)
    if (new or enacted) and enacted not in plans:
        raise InputError(
            f"Say which plan is in force with --enacted: {listing(plans) or 'give it as --plan'}."
        )
    return replace(dataset, plans=plans, enacted=enacted)
