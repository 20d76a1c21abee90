"""One leg's best pose for each of many footholds, and how freely it moves from there."""

from dataclasses import dataclass

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import wrap
from gaitsmith.body.importing.limbs import Limb, has_range, pivots
from gaitsmith.body.importing.orientation import middle_pose
from gaitsmith.body.kinematics import link_poses
from gaitsmith.body.model import Body

_STARTS = 6
_SAMPLES = 1500
_PROBES = np.array([[1.0, 0, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1], [0, 1, 0], [0, -1, 0]])
_FARTHEST = np.array([0.42, 0.42, 0.3, 0.1, 0.2, 0.2])  # in leg lengths: more is of no use


@dataclass(frozen=True)
class Poses:
    """The arrays have one row for each foothold."""

    leg: "PosedLeg"
    angles: Array
    points: Array  # the joints and then the foot, in the trunk's frame
    awkwardness: Array  # infinite where the foothold is out of reach


class PosedLeg:
    def __init__(self, body: Body, limb: Limb, travel: float | None) -> None:
        self._body, self.limb = body, limb
        self.chain = chain = limb.chain(body)
        self._bounded = np.array([has_range(joint) for joint in limb.joints])
        chain.lower = np.where(self._bounded, chain.lower, -2 * np.pi)
        chain.upper = np.where(self._bounded, chain.upper, 2 * np.pi)
        self._swing = np.minimum(np.where(self._bounded, np.pi, 1.3), (travel or np.inf) / 2)
        self.middle = middle_pose(limb)
        self.rest = np.clip(0.0, chain.lower, chain.upper)
        spread = np.random.default_rng(0).uniform(-0.5, 0.5, (_SAMPLES, len(self.middle)))
        self._samples = self.middle + spread * np.minimum(chain.upper - chain.lower, 2 * np.pi)
        self._sampled = self.points(self._samples)
        self.lowest = float(self._sampled[:, -1, 2].min())
        jacobians = chain.forward(self._samples[:50])[1]
        self.spatial = len(self.middle) > 2 and bool(
            np.linalg.svd(jacobians, compute_uv=False)[:, 2].max() > 0.05 * limb.length
        )
        frames = link_poses(body, dict(zip(limb.names, self.middle.tolist(), strict=True)))
        self.axes = np.array([frames[joint.child][:3, :3] @ joint.axis for joint in limb.joints])
        self.sprawled = bool(abs(self.axes[0, 2]) > 0.7)
        # The joints from this one down turn in one plane, and so fold the leg.
        parallel = np.abs(limb.axes @ limb.axes[-1]) > 0.9
        self._folding = len(parallel) - int(np.cumprod(parallel[::-1]).sum())
        self._weights = np.array([1.0, float(self.spatial), 1.0])

    def points(self, angles: Array) -> Array:
        return pivots(self._body, self.limb, angles)

    def solve(self, targets: Array, side: float, twin: Poses | None = None) -> Poses:
        """Try the sampled poses that come nearest. `twin` is the leg that this one mirrors."""
        length, rows = self.limb.length, np.arange(len(targets))
        gaps = np.linalg.norm((self._sampled[:, -1] - targets[:, None]) * self._weights, axis=2)
        merit = 4 * gaps / length + self._awkwardness(self._samples, self._sampled, side)
        if twin:
            merit = merit + self._unlike(self._sampled, twin.points[:, None])
        starts = self._samples[np.argsort(merit, axis=1)[:, :_STARTS]]
        starts[:, -1] = self._samples[gaps.argmin(axis=1)]
        starts[:, -2] = self.middle
        if twin:  # exact if the two legs mirror each other in the middle of their ranges
            signs = np.sign((twin.leg.axes * [-1, 1, -1] * self.axes).sum(axis=1))
            starts[:, -3] = self.middle + signs * (twin.angles - twin.leg.middle)
        repeated = np.repeat(targets, _STARTS, axis=0)
        angles, reached = self._reach(repeated, starts.reshape(len(repeated), -1), 0.002)
        angles = np.where(self._bounded, angles, wrap(angles))
        points = self.points(angles)
        cost = np.where(reached, self._awkwardness(angles, points, side), np.inf)
        if twin:
            cost += 3 * self._unlike(points, np.repeat(twin.points, _STARTS, axis=0))
        best = rows * _STARTS + cost.reshape(-1, _STARTS).argmin(axis=1)
        return Poses(self, angles[best], points[best], cost[best])

    def follow(self, targets: Array, angles: Array) -> tuple[Array, Array]:
        """The angles at nearby targets, and whether each was reached."""
        return self._reach(targets, angles, 0.001)

    def freedom(self, angles: Array) -> Array:
        """How far the foot goes along x, up, down and along y, in leg lengths: shape (n, 4)."""
        feet, count = self.chain.forward(angles)[0], len(angles)
        probes = _PROBES * (_FARTHEST * self.limb.length)[:, None]
        feet, probes = np.repeat(feet, len(probes), axis=0), np.tile(probes, (count, 1))
        start = np.repeat(angles, len(_PROBES), axis=0)
        low, step = np.zeros(len(feet)), 0.5
        for _ in range(4):  # bisection
            moved, reached = self._reach(feet + (low + step)[:, None] * probes, start, 0.01)
            low += step * (reached & (np.abs(moved - start) < self._swing).all(axis=1))
            step /= 2
        far = low.reshape(count, -1) * _FARTHEST
        return np.column_stack([far[:, :2].min(axis=1), far[:, 2:4], far[:, 4:].min(axis=1)])

    def leverage(self, angles: Array) -> tuple[Array, Array]:
        """Each joint's lever under a vertical load, and the foot's travel along x per radian."""
        jacobian = self.chain.forward(angles)[1]
        rates = np.linalg.pinv(jacobian * self._weights[:, None], rcond=1e-4)[:, :, 0]
        return np.abs(jacobian[:, 2]), 1 / np.maximum(
            np.abs(rates).max(axis=1), 1 / self.limb.length
        )

    def agility(self, angles: Array) -> Array:
        """The foot's travel per radian in its worst direction, in leg lengths: 0 when singular."""
        jacobian = self.chain.forward(angles)[1] * self._weights[:, None]
        return np.linalg.svd(jacobian, compute_uv=False)[:, 1 + self.spatial] / self.limb.length

    def _reach(self, targets: Array, start: Array, tolerance: float) -> tuple[Array, Array]:
        angles = self.chain.inverse(targets, start, self._weights)
        miss = (self.chain.forward(angles)[0] - targets) * self._weights
        return angles, np.linalg.norm(miss, axis=1) < tolerance * self.limb.length

    def _stretch(self, points: Array) -> Array:
        """1 for a straight leg, 0.7 for a square knee, and 0 for a leg that cannot fold."""
        segments = np.diff(points[:, self._folding :], axis=1)
        if segments.shape[1] < 2:
            return np.zeros(len(points))
        return np.linalg.norm(segments.sum(axis=1), axis=1) / np.linalg.norm(segments, axis=2).sum(
            axis=1
        )

    def _unlike(self, points: Array, twin: Array) -> Array:
        """How far the last two joints are from the twin's, seen from the side."""
        gaps = points[..., -3:-1, ::2] - twin[..., -3:-1, ::2]
        return np.linalg.norm(gaps, axis=-1).sum(axis=-1) / self.limb.length

    def _awkwardness(self, angles: Array, points: Array, side: float) -> Array:
        """Low with knees bent, high and behind, the foot outboard, and joints near their zeros."""
        points = points / self.limb.length
        hip, foot = points[:, 0], points[:, -1]
        lowest = (points[:, :-1, 2] - foot[:, 2:]).min(axis=1)
        shin = points[:, -2] - foot
        steepness = shin[:, 2] / np.linalg.norm(shin, axis=1)
        margin = np.minimum(angles - self.chain.lower, self.chain.upper - angles)
        inboard = (side * (hip[:, None, 1] - points[..., 1])).max(axis=1)
        turned = np.abs(wrap(angles - self.rest))
        knee_ahead = points[:, -2, 0] > (points[:, -3, 0] + foot[:, 0]) / 2
        slant = np.abs(foot[:, 0] - points[:, self._folding, 0])
        return (
            10 * np.maximum(0.1 - lowest, 0)
            + 3 * np.maximum(0.6 - steepness, 0)
            + 4 * np.maximum(self._stretch(points) - 0.76, 0)
            + 2 * np.maximum(inboard - 0.1, 0)
            + np.square(np.maximum(0.6 - margin, 0)).sum(axis=1)
            + 0.06 * np.square(turned).sum(axis=1)
            + (0.3 * np.square(turned[:, 0]) if self.sprawled else 0.25 * knee_ahead + slant)
            - 0.5 * (points[:, 1:-1, 2].mean(axis=1) - (hip[:, 2] + foot[:, 2]) / 2)
        )
