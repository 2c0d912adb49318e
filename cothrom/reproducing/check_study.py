"""Reproduces a study from its manifest, and holds the files beside that to the result."""

from pathlib import Path

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.export.plan_files import plan_to_csv
from cothrom.files import read_bytes
from cothrom.model.dataset import Dataset
from cothrom.problem.problem import Problem
from cothrom.reproducing.differences import MismatchError, require_same, require_same_table
from cothrom.reproducing.origins import check_origins
from cothrom.reproducing.releases import Release
from cothrom.reproducing.replaying import Replayer
from cothrom.signing.attachments import MAX_ATTACHED_BYTES
from cothrom.study.folder import NEAREST_MISS, PLAN
from cothrom.study.manifest import StudyManifest
from cothrom.study.study import Study
from cothrom.study.tables import TABLES, table_hash, table_path


def check_study(manifest: StudyManifest, dataset: Dataset, path: Path, replayer: Replayer) -> None:
    outcome, folder, notes = manifest.outcome, path.parent, replayer.notes
    if outcome is None:
        raise InputError(f"The study of {path} is unfinished. Run its command again to resume.")
    problem = Problem.from_spec(dataset, manifest.problem)
    release = check_origins(manifest, problem, notes)
    tables = [table for table in TABLES if table_path(folder, table).is_file()]
    for table in tables:
        recorded = outcome.tables.get(table)
        require_same(recorded, table_hash(folder, table), f"The SHA-256 of {table}.parquet")
    shown = [*outcome.result, *filter(None, [outcome.nearest_miss])]
    replayer.start([manifest], dataset, shown)
    if (studies := replayer.finish()) is None:
        return
    (study,) = studies
    notes.checked.append("The result is the best of all the plans found, and the counts hold.")
    for table in tables:
        if outcome.tables[table] != study.outcome.tables[table]:
            _check_table(table_path(folder, table), table_path(study.folder, table), release)
    files = [f"{table}.parquet" for table in tables] + _check_plan_files(study, folder)
    if files:
        notes.checked.append(f"Every cell of {listing(files)} came out again.")
    notes.not_checked.append("Whether the search was a good one, who made it, and its pictures.")


def _check_table(path: Path, replayed: Path, release: Release) -> None:
    """By value, since the bytes depend on the library that wrote them."""
    actual = pl.scan_parquet(replayed.resolve(), glob=False).collect()
    try:
        table = pl.scan_parquet(path.resolve(), glob=False)
        rows, columns = table.select(pl.len()).collect().item(), table.collect_schema().names()
        require_same(rows, actual.height, f"The number of rows of {path.name}")
        # A later release may add columns.
        known = [name for name in actual.columns if name in columns or not release.is_first]
        require_same(columns, known, f"The columns of {path.name}")
        for column in table.collect():
            if not column.equals(actual[column.name]):
                values = actual[column.name].to_list()
                require_same(column.to_list(), values, f"{path.name}: {column.name}")
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise MismatchError(f"{path.name} cannot be read: {error}") from None


def _check_plan_files(study: Study, folder: Path) -> list[str]:
    has_one_result = study.succeeded and not study.manifest.goal.objectives
    plans = {PLAN: study.best if has_one_result else None, NEAREST_MISS: study.nearest_miss}
    present = [name for name in plans if (folder / name).is_file()]
    for name in present:
        if (plan := plans[name]) is None:
            raise MismatchError(f"{name} has no place in this study.")
        stated = read_bytes(folder / name, MAX_ATTACHED_BYTES)
        require_same_table(name, stated, plan_to_csv(plan, study.problem.dataset), needed=3)
    return present
