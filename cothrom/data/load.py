"""Opens a dataset, whatever its form."""

from pathlib import Path

from cothrom.data.dataset import Dataset
from cothrom.data.store import bundled_dataset, read_dataset_folder
from cothrom.errors import InputError
from cothrom.files import PathLike


def load_dataset(path: PathLike | None = None, *, population: str | None = None) -> Dataset:
    """The bundled Ireland 2022, a dataset folder, or a GerryChain graph JSON.

    `population` names the population column of a graph.
    """
    if path is not None and not Path(path).is_dir():
        from cothrom.data.gerrychain import read_gerrychain

        return read_gerrychain(path, population=population)
    if population is not None:
        raise InputError(
            "--population names a column of a GerryChain graph given as --data. "
            "A built dataset has its population already: leave it out."
        )
    return bundled_dataset() if path is None else read_dataset_folder(Path(path))
