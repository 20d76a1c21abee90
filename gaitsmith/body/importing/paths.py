"""Finds the packages and files that a robot description names, without ROS."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from gaitsmith.errors import InputError
from gaitsmith.files.text import read_text

UNKNOWN_PACKAGE = "/unknown-package/"  # stands in for the folder of one that cannot be found
_LEVELS_UP = 4
_LEVELS_DOWN = 3
_MAX_FOLDERS = 5000
_IN_PACKAGE = re.compile(
    rf"(?:package://|model://|{UNKNOWN_PACKAGE}|\$\(find(?:-pkg-share)?\s+)([^/)]+)\)?/*(.*)"
)


class Finder:
    """Looks in `folders`, around `source`, and then in a sourced ROS installation."""

    def __init__(self, source: Path, folders: Sequence[Path] = ()) -> None:
        for folder in folders:
            if not os.path.isdir(folder):
                raise InputError(f"--packages: {folder} is not a folder. Check the path.")
        self._folders = [folder.resolve() for folder in folders]
        self._above = list(source.resolve().parents)

    def package(self, name: str) -> Path | None:
        installed = [Path(prefix) / "share" for prefix in _listed("AMENT_PREFIX_PATH")]
        installed += map(Path, _listed("ROS_PACKAGE_PATH"))
        places = [*self._folders, *self._above[:_LEVELS_UP], *installed]
        plain = [*self._folders, *self._above, *(place / name for place in places)]
        return self._packages.get(name) or next(
            (folder for folder in plain if folder.name == name and os.path.isdir(folder)), None
        )

    def file(self, reference: str) -> Path | None:
        """The file as named or, since descriptions get moved, the nearest whose path ends alike."""
        text = reference.strip().replace("\\", "/").removeprefix("file://")
        bases = [*self._above[:_LEVELS_UP], *self._folders]
        if named := _IN_PACKAGE.match(text):
            text, package = f"{named[1]}/{named[2]}", self.package(named[1].strip())
            if package and (found := _under(package, named[2].split("/"))):
                return found
        elif os.path.isfile(self._above[0] / text):
            return self._above[0] / text
        parts = [part for part in text.split("/") if part][-12:]
        tails = [parts[start:] for start in range(len(parts))] + [["meshes", *parts[-1:]]]
        candidates = (_under(base, tail) for tail in tails for base in bases)
        return next(filter(None, candidates), None)

    @cached_property
    def _packages(self) -> dict[str, Path]:
        """By the name in package.xml, since a downloaded folder is often called something else."""
        own = [folder for folder in self._above if os.path.isfile(folder / "package.xml")]
        nearby = [folder for root in self._folders for folder in _walk(root, _LEVELS_DOWN)]
        nearby += own
        if own:
            nearby += _walk(own[0].parent, 2)
        found: dict[str, Path] = {}
        for folder in nearby:
            try:
                text = read_text(folder / "package.xml", 1_000_000)
            except InputError:
                continue
            if name := re.search(r"<name>\s*([^<\s]+)\s*</name>", text):
                found.setdefault(name[1], folder)
        return found


def _listed(variable: str) -> list[str]:
    return [entry for entry in os.environ.get(variable, "").split(os.pathsep) if entry]


def _entries(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []


def _walk(root: Path, levels: int) -> Iterator[Path]:
    level = [root]
    for _ in range(levels):
        yield from level
        inside = (f / name for f in level for name in _entries(f) if not name.startswith("."))
        level = list(filter(os.path.isdir, inside))[:_MAX_FOLDERS]
    yield from level


def _under(folder: Path, parts: Sequence[str]) -> Path | None:
    """Ignores case, as the file systems that many descriptions were written on do."""
    for part in parts:
        if not os.path.exists(folder / part):
            spellings = (part.lower(), unquote(part).lower())
            part = next((name for name in _entries(folder) if name.lower() in spellings), "")
            if not part:
                return None
        folder = folder / part
    return folder if os.path.isfile(folder) else None
