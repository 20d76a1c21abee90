"""How linear actuators and joints move a body: lengths, levers and effective masses."""

from dataclasses import dataclass

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import transform
from gaitsmith.body.kinematics import link_poses
from gaitsmith.body.model import Robot

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def cross(a: Array, b: Array) -> Array:
    """Along the last axis. Several times as fast as `np.cross` on a few rows."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


@dataclass(frozen=True)
class Lines:
    """Each linear actuator at one moment, in the world.

    A force f acts as f · `push` at `end` on the second link, and as its opposite on the first.
    """

    length: Array  # (n,)
    start: Array  # (n, 3) the first site or, with a crank, the slider
    end: Array  # (n, 3)
    push: Array  # (n, 3)


class Struts:
    """A robot's linear actuators. Links are numbered in the body's order."""

    def __init__(self, robot: Robot) -> None:
        number = {name: i for i, name in enumerate(robot.body.link)}
        linear = [(i, a.ends, a.crank) for i, a in enumerate(robot.actuators) if a.ends]
        self.columns = np.array([i for i, _, _ in linear], dtype=int)
        pairs = [ends for _, ends, _ in linear]
        self.links = np.array([[number[s.link] for s in ends] for ends in pairs], dtype=int)
        self.links = self.links.reshape(-1, 2).T  # the first and the second link of each
        points = np.reshape([[site.point for site in ends] for ends in pairs], (-1, 2, 3, 1))
        self._points = points.swapaxes(0, 1)
        cranks = [crank for _, _, crank in linear if crank]
        self._cranked = np.flatnonzero([crank is not None for _, _, crank in linear])
        self._axes = np.reshape([crank.axis for crank in cranks], (-1, 3, 1))
        self._rods = np.array([crank.rod for crank in cranks])

    def lines(self, poses: Array) -> Lines:
        """From every link's pose, shape (links, 4, 4)."""
        own = poses[self.links]
        start, end = (own[..., :3, :3] @ self._points)[..., 0] + own[..., :3, 3]
        span = end - start
        squared = (span * span).sum(axis=1)
        length = np.sqrt(squared)
        push = span / length[:, None]
        if (rows := self._cranked).size:
            axis = (own[0, rows, :3, :3] @ self._axes)[..., 0]
            along = (axis * span[rows]).sum(axis=1)
            behind = np.sqrt(np.maximum(along * along + self._rods**2 - squared[rows], 1e-12))
            length[rows] = along - behind
            start[rows] += axis * length[rows, None]
            push[rows] = (end[rows] - start[rows]) / behind[:, None]
        return Lines(length, start, end, push)


def standing_poses(robot: Robot) -> Array:
    """Shape (links, 4, 4), in the trunk's frame."""
    poses = link_poses(robot.body, robot.stance_angles)
    return np.array([poses[name] for name in robot.body.link])


def built_lengths(robot: Robot) -> Array:
    """Each actuator's length at position zero, and 0 for a rotary one."""
    lengths = np.zeros(len(robot.actuators))
    if any(actuator.ends for actuator in robot.actuators):
        struts = Struts(robot)
        lengths[struts.columns] = struts.lines(standing_poses(robot)).length
    return lengths


class Mobility:
    """Small motions about the stance, with the body afloat. The robot has no fixed joints."""

    def __init__(self, robot: Robot) -> None:
        self.poses = standing_poses(robot)
        self._twists, joints = _twists(robot, self.poses)
        freedoms = self._twists.shape[1]
        mass = np.zeros((freedoms, freedoms))
        for i, (link, matrix) in enumerate(zip(robot.body.links, self.poses, strict=True)):
            rotation = matrix[:3, :3]
            moving = self._velocity(i, rotation @ link.centre_of_mass + matrix[:3, 3])
            turning = self._twists[i, :, 3:] @ rotation
            mass += link.mass * moving @ moving.T + turning @ link.inertia @ turning.T
        levers = np.zeros((len(robot.actuators), freedoms))
        for row, actuator in enumerate(robot.actuators):
            if not actuator.ends:
                levers[row, joints[actuator.name]] = 1
                mass[joints[actuator.name], joints[actuator.name]] += actuator.motor.inertia
        struts = Struts(robot)
        lines = struts.lines(self.poses)
        for i, (row, first, second) in enumerate(zip(struts.columns, *struts.links, strict=True)):
            apart = self._velocity(second, lines.end[i]) - self._velocity(first, lines.end[i])
            levers[row] = apart @ lines.push[i]
        self._response = np.linalg.solve(mass, levers.T)
        # Each actuator's acceleration for a unit of each one's force.
        self.inverse_mass: Array = levers @ self._response

    def _velocity(self, link: int, point: Array) -> Array:
        """Of a point on a link, for a unit speed of each freedom. Shape (freedoms, 3)."""
        return self._twists[link, :, :3] + cross(self._twists[link, :, 3:], point)

    def displacement(self, link: int, point: Array) -> Array:
        """Of a point on a link, as each actuator moves a unit alone. Shape (actuators, 3)."""
        freedoms = self._response @ np.linalg.pinv(self.inverse_mass)
        return freedoms.T @ self._velocity(link, point)


def momentum_levers(robot: Robot) -> Array:
    """Angular momentum about the centre of mass, in the stance. The robot has no fixed joints.

    Shape (actuators + 3, 3): for a unit speed of each rotary actuator with the trunk held still,
    and then of the whole robot about x, y and z.
    """
    poses, links = standing_poses(robot), robot.body.links
    twists, first = _twists(robot, poses)
    twists = twists[:, [*(first[name] for name in robot.joint_names), 3, 4, 5]]
    masses, rotations = np.array([link.mass for link in links]), poses[:, :3, :3]
    centres = np.array([transform(m, k.centre_of_mass) for m, k in zip(poses, links, strict=True)])
    arms = (centres - masses @ centres / masses.sum())[:, None]
    velocities = twists[..., :3] + cross(twists[..., 3:], centres[:, None])
    inertias = rotations @ np.array([link.inertia for link in links]) @ rotations.swapaxes(1, 2)
    return (masses[:, None, None] * cross(arms, velocities) + twists[..., 3:] @ inertias).sum(
        axis=0
    )


def _twists(robot: Robot, poses: Array) -> tuple[Array, dict[str, int]]:
    """Each link's velocity at the origin and spin for each freedom, and each joint's first."""
    body, number = robot.body, {name: i for i, name in enumerate(robot.body.link)}
    columns: list[Array] = []
    first: dict[str, int] = {}
    for name, i in number.items():
        joint, rotation, anchor = body.joint_above.get(name), poses[i, :3, :3], poses[i, :3, 3]
        axes = (rotation @ joint.axis)[None] if joint and joint.kind != "ball" else np.eye(3)
        slides = np.hstack([axes, 0 * axes])
        turns = np.hstack([cross(anchor, axes), axes])
        own = [*slides, *turns] if joint is None else slides if joint.kind == "prismatic" else turns
        carried = np.zeros((len(number), 1))
        carried[[i, *(number[below.child] for below in body.joints_below(name))]] = 1
        if joint:
            first[joint.name] = len(columns)
        columns += [carried * twist for twist in own]
    return np.stack(columns, axis=1), first
