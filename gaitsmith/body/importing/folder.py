"""A robot's folder: complete, movable, and written whole or not at all."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gaitsmith.body.model import Body
from gaitsmith.body.urdf_robot import MAX_MESH_BYTES, with_mesh_files
from gaitsmith.errors import InputError
from gaitsmith.files.text import read_bytes, require_empty, write_atomically

# How each kind of file names the materials and textures beside it.
_COMPANIONS = {
    ".obj": rb"(?m)^mtllib[ \t]+(.+\.mtl)",
    ".mtl": rb"(?im)^\s*map_\w+[ \t]+(.+\.(?:png|jpe?g))",
    ".dae": rb"(?i)<init_from>([^<]+\.(?:png|jpe?g))<",
}


@contextlib.contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """A scratch folder whose content moves to `folder` if the block succeeds."""
    try:
        require_empty(folder)
        nearest = next(place for place in (folder, *folder.resolve().parents) if place.exists())
        with tempfile.TemporaryDirectory(prefix=".gaitsmith-", dir=nearest) as scratch:
            yield Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            # robot.yaml marks a robot's folder, so it arrives last.
            for path in sorted(Path(scratch).iterdir(), key=lambda path: path.suffix == ".yaml"):
                shutil.move(path, folder / path.name)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written: {error.strerror}. Choose another --out."
        ) from None


def copy_meshes(body: Body, folder: Path) -> Body:
    """Copy the visual meshes under `folder`/meshes, and name them relative to `folder`."""
    files = dict.fromkeys(s.file for k in body.links for s in k.visuals if s.kind == "mesh")
    homes = list(dict.fromkeys(Path(file).resolve().parent for file in files))
    renamed = {}
    for file in files:
        source = Path(file).resolve()
        number = homes.index(source.parent)
        renamed[file] = f"meshes/{f'{number}/' if number else ''}{source.name}"
        _copy(source, folder / renamed[file])
    return with_mesh_files(body, renamed)


def _copy(source: Path, target: Path) -> None:
    data = read_bytes(source, MAX_MESH_BYTES)
    write_atomically(target, data)
    pattern = _COMPANIONS.get(source.suffix.lower())
    for found in set(re.findall(pattern, data)) if pattern else ():
        name = os.fsdecode(found).strip().removeprefix("./")
        beside = "/" not in name and os.path.isfile(source.parent / name)
        if beside and not (target.parent / name).exists():
            _copy(source.parent / name, target.parent / name)
