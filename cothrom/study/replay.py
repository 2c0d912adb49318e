"""Runs a manifest's runs again."""

from collections.abc import Callable, Collection, Iterator

from cothrom import _core
from cothrom.errors import InputError
from cothrom.methods.local import batch_size, batches, check_threads
from cothrom.methods.request import RunSpec
from cothrom.methods.results import RunResult
from cothrom.methods.runner import Runner
from cothrom.model.dataset import Dataset
from cothrom.problem.problem import Problem
from cothrom.study.manifest import StudyManifest


def can_replay(manifest: StudyManifest) -> bool:
    """Every version up to this release's own replays."""
    return 1 <= manifest.method_version <= _core.METHOD_VERSIONS[manifest.method.name]


def _prepare(
    manifest: StudyManifest, dataset: Dataset, run_ids: Collection[str] | None
) -> tuple[Runner, Iterator[RunSpec]]:
    if dataset.hash != manifest.dataset_hash:
        raise InputError(f"{dataset.name} is not the dataset that this manifest was made from.")
    wanted = None if run_ids is None else set(run_ids)
    specs = (spec for spec in manifest.run_specs() if wanted is None or spec.run_id in wanted)
    return Runner(Problem.from_spec(dataset, manifest.problem), manifest), specs


def planned_work(
    manifest: StudyManifest, dataset: Dataset, run_ids: Collection[str] | None = None
) -> int:
    """An upper bound on the single-unit updates that `replay` would make."""
    runner, specs = _prepare(manifest, dataset, run_ids)
    return sum(map(runner.planned_work, specs))


def replay(
    manifest: StudyManifest,
    dataset: Dataset,
    run_ids: Collection[str] | None = None,
    *,
    threads: int = 0,
    on_progress: Callable[[int], None] = lambda work: None,
) -> Iterator[tuple[RunSpec, RunResult]]:
    """Yields the runs in order. Seeds are derived afresh: the recorded ones are not read."""
    check_threads(threads)
    runner, specs = _prepare(manifest, dataset, run_ids)
    results: dict[int, RunResult] = {}

    def keep(spec: RunSpec, result: RunResult) -> None:
        results[spec.index] = result

    for batch in batches(specs, batch_size(threads)):
        runner.run(batch, keep, threads=threads, on_progress=on_progress)
        yield from ((spec, results.pop(spec.index)) for spec in batch)
