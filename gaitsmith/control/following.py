"""What controllers share in following a command: a gentle start, and a heading to hold."""

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import heading_of, wrap

RAMP_SECONDS = 0.43  # from standing to a full stride, and back
HEADING_SLACK = 0.4  # rad: the most heading error that is remembered
HEADING_JUMP = 0.7  # rad in a tick: more is a reset of the IMU, not a turn


def clamp(values: Array, low: Array | float, high: Array | float) -> Array:
    """`np.clip`, in a third of its time."""
    return np.minimum(np.maximum(values, low), high)


def ramp(level: Array, wanted: Array, dt: float) -> Array:
    """A tick's move toward `wanted`, which it reaches exactly."""
    return clamp(wanted, level - dt / RAMP_SECONDS, level + dt / RAMP_SECONDS)


class Heading:
    """How far each robot should turn left to face where the commanded yaw rates have led."""

    def __init__(self, batch: int, slack: float) -> None:
        """`slack` is the most error, in radians, that is remembered."""
        self.error: Array = np.zeros(batch)
        self._slack = slack
        self._last: Array | None = None

    def update(self, orientation: Array | None, yaw_rate: Array, moving: Array, dt: float) -> bool:
        """False, with the error unchanged, unless this tick and the last had an orientation."""
        last, self._last = self._last, None if orientation is None else heading_of(orientation)
        if last is None or self._last is None:
            return False
        turned = wrap(self._last - last)
        error = self.error + yaw_rate * dt - turned * (np.abs(turned) < HEADING_JUMP)
        self.error = clamp(error, -self._slack, self._slack) * moving
        return True
