"""Forward and inverse kinematics, in the trunk's frame."""

from collections.abc import Mapping

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import pose, transform, turn
from gaitsmith.body.model import Body, Joint, Leg


def joint_pose(joint: Joint, position: float) -> Array:
    """The child in the parent's frame."""
    if joint.kind == "revolute":
        return joint.origin @ turn(joint.axis, position)
    if joint.kind == "prismatic":
        return joint.origin @ pose(joint.axis * position)
    return joint.origin


def link_poses(body: Body, positions: Mapping[str, float]) -> dict[str, Array]:
    """Every link's pose. Joints not in `positions` are at zero."""
    poses = {}
    for root in body.roots:
        poses[root] = body.placements.get(root, np.eye(4))
        for joint in body.joints_below(root):
            below = joint_pose(joint, positions.get(joint.name, 0.0))
            poses[joint.child] = poses[joint.parent] @ below
    return poses


class LegChain:
    """One leg's kinematics. Angles have shape (n, joints)."""

    def __init__(self, body: Body, leg: Leg) -> None:
        self._origins: list[Array] = []
        self._axes: list[Array] = []
        matrix = np.eye(4)
        for joint in body.chain(leg.foot.link):
            matrix = matrix @ joint.origin
            if joint.name in leg.joints:
                self._origins.append(matrix)
                self._axes.append(joint.axis)
                matrix = np.eye(4)
        self._foot = transform(matrix, leg.foot.point)
        self.lower = np.array([body.joint[name].lower for name in leg.joints])
        self.upper = np.array([body.joint[name].upper for name in leg.joints])
        self.hip: Array = self._origins[0][:3, 3]
        segments = [origin[:3, 3] for origin in self._origins[1:]] + [self._foot]
        self.length = float(np.linalg.norm(segments, axis=1).sum())

    def forward(self, angles: Array) -> tuple[Array, Array]:
        """The foot, shape (n, 3), and its Jacobian, shape (n, 3, joints)."""
        matrix = np.eye(4)
        pivots, axes = [], []
        for i, (origin, axis) in enumerate(zip(self._origins, self._axes, strict=True)):
            matrix = matrix @ origin @ turn(axis, angles[:, i])
            pivots.append(matrix[:, :3, 3])
            axes.append(matrix[:, :3, :3] @ axis)
        foot = matrix[:, :3, :3] @ self._foot + matrix[:, :3, 3]
        columns = np.cross(np.array(axes), foot - np.array(pivots))
        return foot, columns.transpose(1, 2, 0)

    def inverse(self, targets: Array, start: Array, weights: Array | None = None) -> Array:
        """Angles within the limits that bring the foot nearest to `targets`, shape (n, 3).

        Short damped steps from `start` keep the knee bent the same way. `weights` says how much
        each axis matters, for legs with too few joints to serve all three.
        """
        scale = (np.ones(3) if weights is None else weights) / self.length
        angles = np.broadcast_to(start, (len(targets), len(self._axes))).copy()
        damping = 1e-3 * np.eye(len(self._axes))
        for _ in range(30):
            foot, jacobian = self.forward(angles)
            scaled = (jacobian * scale[:, None]).transpose(0, 2, 1)
            error = ((targets - foot) * scale)[..., None]
            step = np.linalg.solve(scaled @ scaled.transpose(0, 2, 1) + damping, scaled @ error)
            step = step[..., 0] / np.maximum(1, np.abs(step).max(axis=1) / 0.15)
            angles = np.clip(angles + step, self.lower, self.upper)
        return angles
