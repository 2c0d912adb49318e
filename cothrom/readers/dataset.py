"""Opens a dataset, whatever its form."""

from pathlib import Path

from cothrom.errors import InputError
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset
from cothrom.model.editions import honestly_named
from cothrom.model.stored_dataset import bundled_dataset, read_dataset_folder


def load_dataset(path: PathLike | None = None, *, population: str | None = None) -> Dataset:
    """The bundled Ireland 2022, a dataset folder, or a GerryChain graph JSON.

    `population` names the population column of a graph.
    """
    if path is not None and not Path(path).is_dir():
        from cothrom.readers.gerrychain import read_gerrychain

        return honestly_named(read_gerrychain(path, population=population))
    if population is not None:
        raise InputError(
            "--population names a column of a GerryChain graph given as --data. "
            "A built dataset has its population already: leave it out."
        )
    return bundled_dataset() if path is None else honestly_named(read_dataset_folder(Path(path)))
