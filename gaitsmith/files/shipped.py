"""Finds the files that ship with gaitsmith, in a checkout, a colcon install or a pip install."""

import os
from functools import cache
from pathlib import Path

from gaitsmith.errors import GaitsmithError, InputError, suggest


@cache
def share() -> Path:
    """The folder that holds `config/`, `urdf/` and `launch/`."""
    package = Path(__file__).resolve().parents[1]
    for folder in [package.parent, *(parent / "share/gaitsmith" for parent in package.parents)]:
        if (folder / "config/servos.yaml").is_file():
            return folder
    raise GaitsmithError(f"The data files of {package} are missing. Reinstall gaitsmith.")


def shipped(kind: str) -> dict[str, Path]:
    """The files of that kind's folder in `config/`, by name."""
    folder = share() / "config" / (kind if kind == "hardware" else f"{kind}s")
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def on_disk(path: Path, kind: str) -> Path | None:
    """The file, or the `<kind>.yaml` in the folder."""
    for candidate in (path, path / f"{kind}.yaml"):
        try:
            if candidate.is_file():
                return candidate
        except OSError as error:
            raise InputError(f"{candidate} cannot be read: {error.strerror}.") from None
    return None


def locate(name: str | Path, kind: str) -> Path:
    """A file, the `<kind>.yaml` in a folder, or a shipped name, in that order."""
    path = Path(os.path.expanduser(name))
    if found := on_disk(path, kind):
        return found
    names = shipped(kind)
    if str(name).lower() in names:
        return names[str(name).lower()]
    if path.is_dir():
        raise InputError(f"{path} holds no {kind}.yaml. Give the path of a {kind} file.")
    raise InputError(
        f"'{name}' is neither a {kind} file nor a shipped {kind}. {suggest(str(name), names)}"
    )


def beside(file: Path, reference: str) -> Path:
    """A path that `file` names, relative to it. Windows separators are accepted."""
    return file.parent / os.path.expanduser(reference.replace("\\", "/"))
