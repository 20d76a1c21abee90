"""The space that each link fills, as points, whether its shapes are primitives or meshes."""

import io
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import transform
from gaitsmith.body.importing.notes import Notes
from gaitsmith.body.importing.paths import Finder
from gaitsmith.body.kinematics import link_poses
from gaitsmith.body.model import Body, Link, Shape
from gaitsmith.body.solids import hull
from gaitsmith.body.urdf_robot import MAX_MESH_BYTES
from gaitsmith.errors import InputError
from gaitsmith.files.text import read_bytes

MESH_SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".off", ".glb")
_OVERSIZE = 20  # times the span of the joints: such a mesh is not in metres
_AROUND = np.array([p for p in np.ndindex(5, 5, 5) if {0, 4} & set(p)]) - 2.0
_SPHERE = _AROUND / np.linalg.norm(_AROUND, axis=1, keepdims=True)


class Geometry:
    """`body` is the given one with only usable shapes, whose mesh files are real paths."""

    def __init__(self, body: Body, finder: Finder, notes: Notes) -> None:
        self._finder, self._notes = finder, notes
        self._paths: dict[str, Path | None] = {}
        self._vertices: dict[str, Array | None] = {}
        origins = np.array([matrix[:3, 3] for matrix in link_poses(body, {}).values()])
        self._span = float(np.linalg.norm(np.ptp(origins, axis=0)))
        self.body = replace(body, links=tuple(map(self._checked, body.links)))

    def clouds(self, link: Link) -> list[Array]:
        """Points around each collision shape or, with none, each visual, in the link's frame."""
        return [self._points(shape) for shape in link.collisions or link.visuals]

    def _checked(self, link: Link) -> Link:
        collisions = tuple(filter(None, (self._usable(s, "collision") for s in link.collisions)))
        visuals = tuple(filter(None, (self._usable(s, "visual") for s in link.visuals)))
        if len(collisions) < len(link.collisions):
            collisions += visuals
        return replace(link, collisions=collisions, visuals=visuals or collisions)

    def _usable(self, shape: Shape, role: str) -> Shape | None:
        if shape.kind != "mesh":
            return shape if min(shape.size) > 0 else None
        if shape.file not in self._paths:
            self._paths[shape.file] = self._finder.file(shape.file)
        name = shape.file.replace("\\", "/").rsplit("/", 1)[-1]
        if (path := self._paths[shape.file]) is None:
            self._notes.warn(f"Missing {role} meshes are left out (see --packages)", name)
            return None
        shape = replace(shape, file=str(path))
        if shape.file not in self._vertices:
            self._vertices[shape.file] = _read_mesh(path)
        if self._vertices[shape.file] is None:
            self._notes.warn(
                f"Meshes that are damaged, over {MAX_MESH_BYTES / 1e6:g} MB or not one of "
                f"{' '.join(MESH_SUFFIXES)} are left out",
                name,
            )
            return None
        if np.ptp(self._points(shape), axis=0).max() > _OVERSIZE * self._span > 0:
            self._notes.repair("Scaled meshes from millimetres to metres", name)
            return replace(shape, size=tuple(factor / 1000 for factor in shape.size))
        return shape

    def _points(self, shape: Shape) -> Array:
        if shape.kind == "mesh":
            return transform(shape.pose, self._vertices[shape.file] * np.array(shape.size))
        centres, radii = hull([shape])
        return (centres[:, None] + radii[0] * _SPHERE).reshape(-1, 3) if radii[0] else centres


def bounds(points: Array) -> tuple[Array, Array]:
    """The centre and the edges of the box around some points."""
    low, high = points.min(axis=0), points.max(axis=0)
    return (low + high) / 2, high - low


def _read_mesh(path: Path) -> Array | None:
    """The vertices of the convex hull, or None for a file that is no mesh."""
    import trimesh
    from scipy.spatial import ConvexHull, QhullError

    suffix = path.suffix.lower()
    if suffix not in MESH_SUFFIXES:
        return None
    try:
        data = read_bytes(path, MAX_MESH_BYTES)
    except InputError:
        return None
    if suffix == ".dae" and b"<!ENTITY" in data.replace(b"\0", b""):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if suffix == ".obj":  # far faster than building faces and materials
                rows = re.findall(rb"^[ \t]*v[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)", data, re.MULTILINE)
                points = np.array(rows, dtype=float)
            else:
                mesh = trimesh.load(io.BytesIO(data), suffix[1:], force="mesh", process=False)
                points = np.array(getattr(mesh, "vertices", []), dtype=float)
        if suffix == ".dae" and (unit := re.search(rb"<unit[^>]*meter=[\"']([^\"']+)", data)):
            points *= float(unit[1])
    except Exception:  # each format's parser fails in its own way
        return None
    if len(points) < 3 or not np.isfinite(points).all():
        return None
    try:
        return points[ConvexHull(points).vertices]
    except QhullError:  # flat
        return points
