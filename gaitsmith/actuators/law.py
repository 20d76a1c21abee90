"""The one actuator model, for rotary (rad, N·m) and linear (m, N) actuators alike.

    force = clip(stiffness · (set point − position), ±stall) − damping · velocity

A servo is a DC motor under a clipped proportional voltage. With damping = stall / no-load speed,
the saturated law is the motor's torque-speed line. The rotor's inertia adds to the joint's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gaitsmith.arrays import Array

Feedback = Literal["none", "position", "load"]


@dataclass(frozen=True)
class Motor:
    """One actuator's figures, at its output, in SI units."""

    name: str
    stall: float
    stiffness: float
    damping: float
    max_speed: float
    max_acceleration: float
    inertia: float = 0.0
    latency: float = 0.0
    backlash: float = 0.0  # total play
    feedback: Feedback = "load"  # "load" includes position


class SpringDamper:
    """The law over a row of motors. Arguments broadcast against shape (motors,)."""

    def __init__(self, motors: Sequence[Motor]) -> None:
        self.stall = np.array([motor.stall for motor in motors])
        self.stiffness = np.array([motor.stiffness for motor in motors])
        self.damping = np.array([motor.damping for motor in motors])

    def force(self, set_point: Array, position: Array, velocity: Array) -> Array:
        spring = self.stiffness * (set_point - position)
        return np.minimum(np.maximum(spring, -self.stall), self.stall) - self.damping * velocity
