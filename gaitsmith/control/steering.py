"""From `cmd_vel`, in m/s and rad/s, to the drive that gives that velocity."""

from collections.abc import Sequence

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.control.interface import LEVELS, Command, Speeds

Velocity = tuple[float, float, float]  # forward, left, turning left


def _curves(speeds: Speeds, velocity: Sequence[float] | Array) -> list[list[float]]:
    return [speeds.forward if velocity[0] >= 0 else speeds.backward, speeds.sideways, speeds.turn]


def share_of_top(speeds: Speeds, shares: Velocity) -> Velocity:
    """The velocity that is these signed shares of each top speed."""
    x, y, turn = (s * curve[-1] for s, curve in zip(shares, _curves(speeds, shares), strict=True))
    return x, y, turn


def attainable(speeds: Speeds, velocity: Velocity) -> Array:
    """`velocity`, slowed on all axes alike to what the gait can do, so that its curve is kept."""
    tops = np.array([curve[-1] for curve in _curves(speeds, velocity)])
    wanted = np.where(tops > 0, np.clip(velocity, -1e6, 1e6), 0.0)
    return wanted / max(1.0, float(np.linalg.norm(wanted / np.maximum(tops, 1e-9))))


def steer(speeds: Sequence[Speeds], velocities: Sequence[Velocity]) -> Command:
    """One row for each pair of a gait's speeds and a velocity."""
    rows = []
    for gait_speeds, velocity in zip(speeds, velocities, strict=True):
        wanted = attainable(gait_speeds, velocity)
        drive = [
            np.sign(part) * np.interp(abs(part), [0, *curve], np.arange(len(curve) + 1) / LEVELS)
            for part, curve in zip(wanted, _curves(gait_speeds, wanted), strict=True)
        ]
        rows.append([*drive, wanted[2]])
    table = np.array(rows)
    return Command(table[:, :3], table[:, 3])
