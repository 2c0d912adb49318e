"""The answer of `reproduce`, and the notes from which it is made."""

from dataclasses import dataclass, field

from cothrom.model.editions import Provenance


@dataclass(frozen=True, kw_only=True)
class Reproduction:
    """It is true only if it was reproduced: not if it was checked in part."""

    difference: str | None
    """The first one."""
    reproduced: bool
    """Nothing differs, and nothing is unconfirmed."""
    runs: int
    runs_replayed: int
    checked: tuple[str, ...]
    not_checked: tuple[str, ...]
    """What is unconfirmed, and then what this kind of check never shows."""
    unconfirmed: tuple[str, ...] = ()
    """The claims that could not be checked, and why. Any of them rules out a yes."""
    release: str | None = None
    """Of cothrom, that made the file."""
    bundled_data: bool | None = None
    """Whether the data are a bundled edition in every respect. None if they were not reached."""
    edition: int | None = None
    data: str | None = None
    """The same, in words."""
    differing_pages: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.reproduced

    @property
    def status(self) -> int:
        """The command's exit status."""
        return 0 if self.reproduced else 3 if self.difference is None else 1

    @property
    def summary(self) -> str:
        data = ", on data that are not a bundled edition" if self.bundled_data is False else ""
        if self.difference is not None:
            return f"Not reproduced. {self.difference}" + (
                f" {self.data}" if data and self.data != self.difference else ""
            )
        if self.unconfirmed:
            return f"Checked in part{data}: nothing checked differs. {self.unconfirmed[0]}"
        return f"Reproduced{data}."


@dataclass
class Notes:
    """What the checks have found so far."""

    checked: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    runs: int = 0
    replayed: int = 0
    release: str | None = None
    provenance: Provenance | None = None
    differing_pages: list[int] = field(default_factory=list)

    def answer(self, difference: str | None) -> Reproduction:
        data, unconfirmed = self.provenance, tuple(dict.fromkeys(self.unconfirmed))
        return Reproduction(
            difference=difference,
            reproduced=difference is None and not unconfirmed,
            runs=self.runs,
            runs_replayed=self.replayed,
            checked=tuple(self.checked),
            not_checked=(*unconfirmed, *self.not_checked),
            unconfirmed=unconfirmed,
            release=self.release,
            bundled_data=data.is_bundled if data else None,
            edition=data.edition if data and data.is_bundled else None,
            data=data.description if data else None,
            differing_pages=tuple(self.differing_pages),
        )
