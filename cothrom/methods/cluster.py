"""Runs on a dask.distributed cluster. Workers get everything by value and need no shared disk."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any

from cothrom import _core
from cothrom.errors import InputError, listing
from cothrom.methods.options import Candidates
from cothrom.methods.request import RunSpec, StudyRequest
from cothrom.methods.results import RunResult
from cothrom.methods.runner import OnResult, Runner
from cothrom.model.stored_dataset import dataset_from_files, dataset_to_files
from cothrom.problem.problem import Problem
from cothrom.records import digest

_CONNECT_SECONDS = 15
_Parcel = tuple[tuple[tuple[str, bytes], ...], bytes, Candidates]


def engine_identity() -> str:
    methods = (f"{name} {version}" for name, version in sorted(_core.METHOD_VERSIONS.items()))
    return f"{_core.VERSION} ({', '.join(methods)})"


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address, or the caller's own client, which stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs dask: run `pip install ".[cluster]"` in the cothrom checkout.'
        ) from None
    if isinstance(scheduler, Client):
        _check_workers(scheduler)
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler:
        raise InputError("The scheduler must be an address, such as tcp://host:8786, or a Client.")
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a dask scheduler at {scheduler}: {error}. Check --scheduler."
        ) from None
    with client:
        _check_workers(client)
        yield client


def _check_workers(client: Any) -> None:
    """Refuses early. Each run checks again, for the sake of workers that join later."""

    # Nested, so that it travels by value and a worker without cothrom can still answer.
    def identify() -> str:
        try:
            from cothrom.methods.cluster import engine_identity
        except ImportError:
            return "none installed"
        return engine_identity()

    answers = client.run(identify, on_error="ignore")
    if others := [f"{at} has {it}" for at, it in answers.items() if it != engine_identity()]:
        raise InputError(_version_fault(engine_identity(), listing(others, 3)))


def _version_fault(expected: str, found: str) -> str:
    return (
        f"This study needs engine version {expected}, but worker {found}. "
        "Install the same cothrom on every worker."
    )


def _same(parcel: _Parcel) -> _Parcel:
    return parcel


@lru_cache(maxsize=1)
def _unpack(parcel: _Parcel) -> Runner:
    files, request_json, candidates = parcel
    request = StudyRequest.model_validate_json(request_json)
    dataset = dataset_from_files(dict(files), "the study")
    return Runner(Problem.from_spec(dataset, request.problem), request, candidates)


def _run_on_worker(parcel: _Parcel, spec: RunSpec, identity: str, threads: int) -> RunResult:
    from distributed import get_worker

    if engine_identity() != identity:
        raise InputError(
            _version_fault(identity, f"{get_worker().address} has {engine_identity()}")
        )
    results: list[RunResult] = []
    _unpack(parcel).run([spec], lambda _, result: results.append(result), threads=threads)
    return results[0]


def run_on_cluster(
    client: Any,
    runner: Runner,
    specs: Iterable[RunSpec],
    on_result: OnResult,
    *,
    threads: int,
    on_progress: Callable[[int], None],
) -> None:
    """`threads` is for each run; dask decides how many runs a worker takes at once."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, as_completed

    files = tuple(dataset_to_files(runner.problem.dataset).items())
    parcel = (files, runner.request.to_json(), runner.candidates)
    # A task rather than scattered data, so that dask can remake it when its worker dies.
    key = f"parcel-{digest([parcel[1].decode(), runner.candidates, id(runner)])}"
    shared = client.submit(_same, parcel, key=key)
    waiting, finished = iter(specs), as_completed(loop=client.loop)
    under_way: dict[Any, RunSpec] = {}

    def top_up() -> None:
        window = max(64, 4 * sum(client.nthreads().values()))
        for spec in islice(waiting, max(0, window - len(under_way))):
            future = client.submit(
                _run_on_worker, shared, spec, engine_identity(), threads or 1, pure=False
            )
            under_way[future] = spec
            finished.add(future)

    try:
        top_up()
        for future in finished:
            spec = under_way.pop(future)
            on_result(spec, future.result())
            on_progress(runner.planned_work(spec))
            top_up()
    except (CancelledError, KilledWorker, OSError) as error:
        raise InputError(
            f"The cluster failed: {error or type(error).__name__}. Finished runs are stored; "
            "the same command resumes."
        ) from None
    finally:
        if under_way and client.status == "running":
            client.cancel(list(under_way))
