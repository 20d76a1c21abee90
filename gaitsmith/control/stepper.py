"""What controllers that place feet share: from a command to strides, and from feet to joints."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.arrays import Array
from gaitsmith.control.following import HEADING_SLACK, RAMP_SECONDS, Heading, clamp
from gaitsmith.control.interface import Command
from gaitsmith.control.leg_map import TERMS, monomials

FREQUENCIES = (0.2, 6.0)
HEADING_MEMORY = 1.0  # s, in which a steady heading error doubles its own correction
MAX_TRIM = 0.4  # of the turning stride


class Stepper(ABC):
    """A batch of gaits for one robot, whose weights have `legs` and `heading_gain`.

    A subclass supplies the rhythm. Per-leg arrays have shape (batch, legs).
    """

    _full: Array  # (batch, 3) the strides at full drive, m, which a subclass's `retune` sets

    def __init__(self, weights: Sequence[Any]) -> None:
        legs, batch = weights[0].legs, len(weights)
        self._x, self._y = np.reshape(legs.feet, (-1, 2)).T
        self._radius, self._scale = legs.radius, legs.scale
        along, aside, down, up = legs.reach
        self._box = np.array([-along, -aside, -down]), np.array([along, aside, up])
        self._stance = np.array(legs.stance)
        self._terms = np.reshape(legs.terms, (-1, len(TERMS)))
        self._leg_of_joint = np.repeat(np.arange(len(legs.joints)), legs.joints)
        self._slew = np.maximum([along, aside, along], 1e-3) * 2 / RAMP_SECONDS
        self._strides = np.zeros((batch, 3))  # forward, sideways and turning, m
        self._gate = np.zeros((batch, 1))  # 0 standing, 1 stepping
        self._heading = Heading(batch, HEADING_SLACK)
        self._trim = np.zeros(batch)
        self.retune(weights)

    def retune(self, weights: Sequence[Any]) -> None:
        fields = type(weights[0]).model_fields
        names = [name for name, field in fields.items() if field.annotation is float]
        self._w = {name: np.array([[getattr(w, name)] for w in weights]) for name in names}

    def step(self, sensors: Sensors, command: Command, dt: float) -> Array:
        moving = np.abs(command.drive).sum(axis=1) > 0
        drive = command.drive.copy()
        drive[:, 2] += self._hold_heading(sensors, command, moving, dt)
        change = clamp(drive, -1, 1) * self._full - self._strides
        self._strides += clamp(change, -self._slew * dt, self._slew * dt)
        rise = np.where(moving, 2.0, -1.0)[:, None] * (dt / RAMP_SECONDS)
        self._gate = clamp(self._gate + rise, 0, 1)
        offsets = clamp(self._move_feet(sensors, dt) * self._gate[..., None], *self._box)
        terms = monomials(offsets / self._scale)[:, self._leg_of_joint]
        # A contiguous product is summed in one order, whatever the size of the batch.
        return self._stance + np.multiply(terms, self._terms, order="C").sum(axis=2)

    @abstractmethod
    def _move_feet(self, sensors: Sensors, dt: float) -> Array:
        """Advance the rhythm, and give each foot's offset from the stance: (batch, legs, 3), m."""

    def _hold_heading(self, sensors: Sensors, command: Command, moving: Array, dt: float) -> Array:
        """Turning drive that makes the heading follow the commanded yaw rate."""
        if not self._heading.update(sensors.orientation, command.yaw_rate, moving, dt):
            return np.zeros(len(moving))
        correction = self._w["heading_gain"][:, 0] * self._heading.error
        trim = self._trim + correction * (dt / HEADING_MEMORY)
        self._trim = clamp(trim, -MAX_TRIM, MAX_TRIM) * moving
        return correction + self._trim

    def _on_strides(self, along: Array, height: Array) -> Array:
        """The offsets of feet that are `along` strides past the middle of their own stride."""
        turn = self._strides[:, 2:] / self._radius
        path = np.empty((*along.shape, 3))
        path[..., 0] = along * (self._strides[:, :1] - turn * self._y)
        path[..., 1] = along * (self._strides[:, 1:2] + turn * self._x)
        path[..., 2] = height
        return path

    def state(self) -> dict[str, float]:
        return {"gate": float(self._gate[0, 0]), "heading_error": float(self._heading.error[0])}
