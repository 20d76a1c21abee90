"""Plain robots of any leg and joint count, and the ways that published files disguise them."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from gaitsmith.body.frames import pose, pose_between, turn
from gaitsmith.body.model import Body, Joint, Shape
from gaitsmith.body.solids import moved, solid

X, Y, Z = np.eye(3)
TRUNK = (0.3, 0.12, 0.04)
# Each segment's joint axis, and its end. Sprawled legs point along their own x.
SEGMENTS = {
    ("sprawled", 2): [(Z, (0.04, 0, 0)), (Y, (0.07, 0, -0.08))],
    ("sprawled", 3): [(Z, (0.04, 0, 0)), (Y, (0.07, 0, 0.01)), (Y, (0.01, 0, -0.11))],
    ("sprawled", 4): [
        (Z, (0.04, 0, 0)),
        (Y, (0.06, 0, 0.02)),
        (Y, (0.04, 0, -0.06)),
        (Y, (0, 0, -0.06)),
    ],
    ("upright", 2): [(Y, (-0.05, 0, -0.06)), (Y, (0.05, 0, -0.06))],
    ("upright", 3): [(X, (0, 0.03, 0)), (Y, (-0.05, 0, -0.06)), (Y, (0.05, 0, -0.06))],
    ("upright", 4): [
        (X, (0, 0.03, 0)),
        (Y, (-0.04, 0, -0.05)),
        (Y, (0.05, 0, -0.04)),
        (Y, (-0.01, 0, -0.05)),
    ],
}


def part(name, shape, mass):
    return replace(solid(shape, mass), name=name, collisions=(shape,))


def limb(name, parent, origin, segments):
    """The links and joints of a chain of rods. The joints are `name`0, `name`1 and so on."""
    links, joints = [], []
    for i, (axis, end) in enumerate(segments):
        along = pose_between(np.zeros(3), np.array(end, float))
        rod = Shape("cylinder", (0.005, float(np.linalg.norm(end))), along)
        links.append(part(f"{name}{i}_link", rod, 0.04))
        child = links[-1].name
        joints.append(Joint(f"{name}{i}", "revolute", parent, child, origin, axis, -1, 1, 2, 6))
        parent, origin = child, pose(end)
    return links, joints


def with_limb(body, *arguments):
    links, joints = limb(*arguments)
    return replace(body, links=(*body.links, *links), joints=(*body.joints, *joints))


def walker(style="sprawled", legs=4, joints=3):
    """Standing at zero. Legs are `leg0_`, `leg1_`...: front to back, left before right."""
    body = Body("walker", (part("trunk", Shape("box", TRUNK), 0.8),), ())
    for index in range(legs):
        place, side = np.linspace(1, -1, legs // 2)[index // 2], (1, -1)[index % 2]
        heading = side * (np.pi / 2 - 0.5 * place) if style == "sprawled" else 0
        mount = pose((0.14 * place, 0.06 * side, 0), (0, 0, heading))
        segments = [(axis, (x, side * y, z)) for axis, (x, y, z) in SEGMENTS[style, joints]]
        body = with_limb(body, f"leg{index}_", "trunk", mount, segments)
    return body


def with_joints(body, prefix="", **changes):
    joints = (replace(j, **changes) if j.name.startswith(prefix) else j for j in body.joints)
    return replace(body, joints=tuple(joints))


def with_links(body, prefix="", **changes):
    links = (replace(k, **changes) if k.name.startswith(prefix) else k for k in body.links)
    return replace(body, links=tuple(links))


def random_turn(rng):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    return matrix


def disguised(body, rng, root):
    """The same mechanism with other frames, zeros, directions, names and order.

    `root` is the pose of the true trunk frame in the new root. Also returns each joint's old name.
    """
    frames = {link.name: random_turn(rng) for link in body.links} | {body.roots[0]: root}
    count = len(body.links) + len(body.joints)
    names = dict(
        zip([*body.link, *body.joint], (f"n{i}" for i in rng.permutation(count)), strict=True)
    )
    links = [replace(moved(k, frames[k.name]), name=names[k.name]) for k in body.links]
    joints = []
    for joint in body.joints:
        zero, sign = rng.uniform(-1.5, 1.5) * (joint.kind != "fixed"), rng.choice([-1, 1])
        origin = frames[joint.parent] @ joint.origin @ turn(joint.axis, zero)
        lower, upper = sorted([sign * (joint.lower - zero), sign * (joint.upper - zero)])
        joints.append(
            replace(
                joint,
                name=names[joint.name],
                parent=names[joint.parent],
                child=names[joint.child],
                origin=origin @ np.linalg.inv(frames[joint.child]),
                axis=sign * frames[joint.child][:3, :3] @ joint.axis,
                lower=lower,
                upper=upper,
            )
        )
    rng.shuffle(links)
    rng.shuffle(joints)
    return Body("walker", tuple(links), tuple(joints)), {new: old for old, new in names.items()}
