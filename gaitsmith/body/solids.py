"""Mass properties and extents of primitive shapes, and links welded into one."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import transform
from gaitsmith.body.model import Body, Link, Robot, Shape, Site

_RIMS = np.array(
    [(np.cos(a), np.sin(a), z) for a in np.arange(16) * np.pi / 8 for z in (-0.5, 0.5)]
)


def solid(shape: Shape, mass: float) -> Link:
    """A nameless link: `shape` filled evenly with `mass`. A capsule counts as a cylinder."""
    if shape.kind == "box":
        squares = np.square(shape.size)
        moments = (squares.sum() - squares) / 12
    elif shape.kind == "sphere":
        moments = np.full(3, 0.4 * shape.size[0] ** 2)
    else:
        radius, length = shape.size
        across = (3 * radius**2 + length**2) / 12
        moments = np.array([across, across, radius**2 / 2])
    return moved(Link("", mass, inertia=np.diag(mass * moments)), shape.pose)


def drawn(shape: Shape, mass: float, collides: Shape | None = None) -> Link:
    """`solid`, with `shape` as its visual."""
    return replace(solid(shape, mass), visuals=(shape,), collisions=(collides,) if collides else ())


def moved(link: Link, matrix: Array) -> Link:
    """The link as seen from a frame in which its own has the pose `matrix`."""
    rotation = matrix[:3, :3]
    return replace(
        link,
        centre_of_mass=transform(matrix, link.centre_of_mass),
        inertia=rotation @ link.inertia @ rotation.T,
        collisions=tuple(replace(s, pose=matrix @ s.pose) for s in link.collisions),
        visuals=tuple(replace(s, pose=matrix @ s.pose) for s in link.visuals),
    )


def weld(name: str, parts: Sequence[Link]) -> Link:
    """One link from parts that share a frame."""
    mass = sum(part.mass for part in parts)
    centre = np.sum([part.mass * part.centre_of_mass for part in parts], axis=0) / (mass or 1.0)
    inertia = np.zeros((3, 3))
    for part in parts:
        arm = part.centre_of_mass - centre
        inertia += part.inertia + part.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    collisions = tuple(shape for part in parts for shape in part.collisions)
    visuals = tuple(shape for part in parts for shape in part.visuals)
    return Link(name, mass, centre, inertia, collisions, visuals)


def carriers(body: Body) -> dict[str, tuple[str, Array]]:
    """For each link, the moving link that it is fixed to, and its pose there."""
    found = {root: (root, np.eye(4)) for root in body.roots}
    for root in body.roots:
        for joint in body.joints_below(root):
            carrier, matrix = found[joint.parent]
            fixed = joint.kind == "fixed"
            found[joint.child] = (
                (carrier, matrix @ joint.origin) if fixed else (joint.child, np.eye(4))
            )
    return found


def fuse_body(body: Body) -> Body:
    """The same body with every fixed joint welded shut."""
    carried = carriers(body)
    parts: dict[str, list[Link]] = {}
    for name, (carrier, matrix) in carried.items():
        parts.setdefault(carrier, []).append(moved(body.link[name], matrix))
    joints = tuple(
        replace(j, parent=carried[j.parent][0], origin=carried[j.parent][1] @ j.origin)
        for j in body.joints
        if j.kind != "fixed"
    )
    links = tuple(
        replace(weld(name, pieces), braked=body.link[name].braked) for name, pieces in parts.items()
    )
    return replace(body, links=links, joints=joints)


@lru_cache(maxsize=4)
def fuse(robot: Robot) -> Robot:
    """The robot as engines take it: `fuse_body`, with its sites carried along."""
    carried = carriers(robot.body)

    def carry(site: Site) -> Site:
        carrier, matrix = carried[site.link]
        return Site(carrier, transform(matrix, site.point))

    return replace(
        robot,
        body=fuse_body(robot.body),
        legs=tuple(replace(leg, foot=carry(leg.foot)) for leg in robot.legs),
        actuators=tuple(
            replace(a, ends=(carry(a.ends[0]), carry(a.ends[1]))) if a.ends else a
            for a in robot.actuators
        ),
    )


def hull(shapes: Iterable[Shape]) -> tuple[Array, Array]:
    """Balls whose convex hull is that of the primitives: centres (n, 3) and radii (n,)."""
    centres, radii = [np.zeros((0, 3))], [np.zeros(0)]
    for shape in shapes:
        radius = shape.size[0] if shape.kind in ("sphere", "capsule") else 0.0
        if shape.kind == "box":
            points = np.array(list(itertools.product((-0.5, 0.5), repeat=3))) * shape.size
        elif shape.kind == "cylinder":
            r, length = shape.size
            points = _RIMS * (r, r, length)
        elif shape.kind == "capsule":
            points = np.array([[0, 0, -0.5], [0, 0, 0.5]]) * shape.size[1]
        elif shape.kind == "sphere":
            points = np.zeros((1, 3))
        else:
            continue
        centres.append(transform(shape.pose, points))
        radii.append(np.full(len(points), radius))
    return np.concatenate(centres), np.concatenate(radii)
