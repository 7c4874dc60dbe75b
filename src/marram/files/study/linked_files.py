"""The files beside a study that it refers to: tables, and records to fit."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any, Self

from marram.distributions import Distribution
from marram.errors import MarramError


@dataclass
class LinkedFiles:
    """Finds a study's files, and keeps what was read so that variants needn't read it again."""

    folder: Path
    root: Path | None = None  # if given, no file outside it may be read
    digests: dict[Path, str] = field(default_factory=dict)  # of the files read
    fits: dict[Any, Any] = field(default_factory=dict)

    def find(self, name: str) -> Path:
        """Return the file that the study calls `name`, and note its checksum."""
        try:
            path = self.folder / name.replace("\\", "/")  # studies travel between systems
            if self.root is not None:
                path = confined(path, name, self.root)
            if not path.is_file():
                remedy = "Check its name. It is looked for from the study's own folder."
                raise MarramError(f'There is no file "{name}".', remedy)
            if (real := path.resolve()) not in self.digests:
                with real.open("rb") as stream:
                    self.digests[real] = hashlib.file_digest(stream, "sha256").hexdigest()
        except (OSError, ValueError) as error:
            cause = f"The file can't be read: {getattr(error, 'strerror', None) or error}."
            raise MarramError(cause, "Check its name, and close it in other programs.") from None
        return path

    def fit(self, keys: Mapping[str, Any]) -> tuple[Distribution, Sequence[tuple[str, str]]]:
        """Return a fit and its warnings. A file is fitted once, however often it is named."""
        from marram.files.fitted import fit_from_file  # loads scipy

        named = (*keys.get("fit", ()), keys.get("mapping"), keys.get("library"))
        names = [name for name in named if isinstance(name, str)]
        return fit_from_file(keys, {name: self.find(name) for name in names}, self.fits)

    def anchored(self, life: Distribution, interval: float | None) -> Distribution:
        """Return a Bayesian life with the present interval in its prior.

        The first plan to ask is the base plan, and its variants must have the same life.
        """
        if not (life.origin and life.origin.awaits_interval):
            return life
        interval = self.fits.setdefault(("interval", life), interval)
        return (
            self.fit({**life.origin.awaits_interval, "interval": interval})[0] if interval else life
        )

    def has_fits(self) -> bool:
        return bool(self.fits)

    def paths(self) -> list[str]:
        return [str(path) for path in self.digests]

    def copy(self) -> Self:
        return replace(self, digests=dict(self.digests))

    def checksum(self, text: str) -> str:
        """Return the SHA-256 of `text` followed by the checksum of each file read."""
        whole = text + "".join(self.digests.values())
        return hashlib.sha256(whole.encode(errors="replace")).hexdigest()


def confined(path: Path, name: str, root: Path) -> Path:
    """Return where `path` really leads, which must be inside `root`."""
    # A network share is refused unseen: on Windows even looking at it contacts the host.
    drive = PureWindowsPath(name).drive
    if drive.casefold() in ("", PureWindowsPath(root.absolute()).drive.casefold()):
        real = Path(os.path.realpath(path))
        if real.is_relative_to(os.path.realpath(root)):
            return real
    raise MarramError(f'"{name}" is outside the working folder.', "Copy the file into it.")
