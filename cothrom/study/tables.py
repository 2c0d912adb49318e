"""Gathers finished runs into a study's Parquet tables, a few at a time so that memory is flat."""

import hashlib
import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from cothrom.files import staged
from cothrom.methods.request import RunSpec, StudyRequest
from cothrom.methods.results import FoundPlan, RunResult
from cothrom.study.manifest import RunRecord, StudyOutcome
from cothrom.study.selection import Selection

TABLES = ("runs", "plans", "traces", "front")
_CELLS_A_GROUP = 100_000


def table_path(folder: Path, table: str) -> Path:
    return folder / f"{table}.parquet"


def table_hash(folder: Path, table: str) -> str:
    with table_path(folder, table).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _TableWriter:
    """Appends rows in groups whose size depends on the rows alone."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._writer: Any = None
        self._rows: list[dict[str, Any]] = []
        self._cells = 0

    def add(self, row: dict[str, Any], cells: int) -> None:
        self._rows.append(row)
        self._cells += cells
        if self._cells >= _CELLS_A_GROUP:
            self.flush()

    def flush(self) -> None:
        from pyarrow.parquet import ParquetWriter

        if not self._rows:
            return
        # By way of polars, since pyarrow's own conversion imports pandas: 40 MB.
        frame = pl.DataFrame(self._rows)
        if "labels" in frame.columns:
            frame = frame.with_columns(pl.col("labels").str.split(" ").cast(pl.List(pl.UInt16)))
        table = frame.to_arrow()
        self._writer = self._writer or ParquetWriter(self._path, table.schema, compression="zstd")
        self._writer.write_table(table)
        self._rows, self._cells = [], 0

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()


@contextmanager
def _writing(folder: Path, table: str) -> Iterator[_TableWriter]:
    with staged(table_path(folder, table), overwrite=True) as draft:
        writer = _TableWriter(draft)
        try:
            yield writer
            writer.flush()
        finally:
            writer.close()


def write_tables(
    folder: Path, request: StudyRequest, finished: Iterable[tuple[RunSpec, RunResult]]
) -> tuple[StudyOutcome, tuple[RunRecord, ...]]:
    """`finished` must come in the order of the runs, whichever ended first."""
    selection, records, seen = Selection(request.goal), [], set()
    updates = found = dropped = 0
    with ExitStack() as stack:
        runs, plans, traces = (stack.enter_context(_writing(folder, name)) for name in TABLES[:3])
        for spec, result in finished:
            selection.add(result)
            updates += result.updates
            plan_ids = tuple(plan.plan_id for plan in result.plans)
            records.append(RunRecord(run_id=spec.run_id, seed=spec.seed, plan_ids=plan_ids))
            runs.add(_run_row(spec, result), 500)
            for step, values in enumerate(zip(*result.trace.values(), strict=True)):
                row = dict(zip(result.trace, values, strict=True))
                traces.add({"run_id": spec.run_id, "step": step, **row}, 4 * len(row))
            for plan in result.plans:
                dropped += plan.scores["fragments"] > 0
                if plan.plan_id not in seen:
                    seen.add(plan.plan_id)
                    found += plan.scores["fragments"] == 0
                    plans.add(_plan_row(spec, plan), 500 + len(plan.plan.labels) // 4)
    result_ids = [plan_id for plan_id, _ in selection.result()]
    _write_front(folder, result_ids)
    outcome = StudyOutcome(
        updates=updates,
        plans_found=found,
        plans_dropped=dropped,
        result=tuple(result_ids),
        nearest_miss=selection.nearest_miss(),
        tables={table: table_hash(folder, table) for table in TABLES},
    )
    return outcome, tuple(records)


def _write_front(folder: Path, plan_ids: list[str]) -> None:
    scores = pl.scan_parquet(table_path(folder, "plans"), glob=False).drop("names", "labels")
    wanted = pl.LazyFrame({"plan_id": plan_ids}, schema={"plan_id": pl.String})
    front = wanted.join(scores, on="plan_id", maintain_order="left").collect()
    with staged(table_path(folder, "front"), overwrite=True) as draft:
        draft.write_bytes(_parquet(front))


def _parquet(frame: pl.DataFrame) -> bytes:
    # Through memory, so that a full disk is an OSError like any other.
    buffer = io.BytesIO()
    frame.rechunk().write_parquet(buffer)
    return buffer.getvalue()


def _plan_row(spec: RunSpec, found: FoundPlan) -> dict[str, Any]:
    return {
        "plan_id": found.plan_id,
        **found.scores,
        "run_id": spec.run_id,
        "seats": list(found.plan.seats),
        "names": list(found.plan.names),
        "labels": found.plan.labels,
    }


def _run_row(spec: RunSpec, result: RunResult) -> dict[str, Any]:
    return {
        "run_id": spec.run_id,
        "seed": spec.seed,
        "method": spec.method.name,
        "repeat": spec.repeat,
        **spec.method.run_columns(result),
        "method_version": result.method_version or 1,
    }
