"""`sine`: every joint follows a sinusoid of its own (Braga, and Krčah).

docs/braga.md gives the equation. The firmware's C core mirrors `Sine.step`.
"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.arrays import Array
from gaitsmith.control.following import clamp, ramp
from gaitsmith.control.interface import Command, Speeds
from gaitsmith.files.schema import NotNegative, Positive, Schema

FREQUENCIES = (0.05, 30.0)  # Braga's speed boat is at 29 Hz
Frequency = Annotated[float, Field(ge=FREQUENCIES[0], le=FREQUENCIES[1])]


class SineWeights(Schema):
    """The lists have one number for each actuator, in rad or m."""

    frequency: Frequency = Field(description="Cycles a second")
    tempos: list[Annotated[float, Field(ge=0, le=30)]] | None = Field(
        default=None,
        description="Each joint's frequency over `frequency`; it then starts at full swing",
    )
    amplitudes: list[NotNegative] = Field(description="Half of each joint's swing")
    offsets: list[float] = Field(description="The middle of each swing, from the stance")
    phases: list[float] = Field(description="Each joint's lead, rad")
    force: NotNegative | None = Field(default=None, description="The most that a joint may exert")
    stiffness: list[Positive] | None = Field(default=None, description="Of each servo, for `force`")
    pace: Positive = Field(description="The speed that is assumed until one is measured, m/s")
    stance: list[float] = Field(description="Standing positions", min_length=1)

    @model_validator(mode="after")
    def _whole(self) -> "SineWeights":
        names = ["amplitudes", "offsets", "phases", *["stiffness"] * (self.force is not None)]
        for name in names + ["tempos"] * (self.tempos is not None):
            if len(getattr(self, name) or ()) != len(self.stance):
                raise ValueError(f"{name} should hold {len(self.stance)} numbers, one a joint.")
        return self

    def outputs(self) -> int:
        return len(self.stance)

    def sensors(self) -> list[str]:
        return [] if self.force is None else ["joint_position"]

    def speeds(self) -> Speeds:
        return Speeds.linear(self.pace, 0, 0)

    def live(self) -> dict[str, tuple[float, float]]:
        return {"frequency": (FREQUENCIES[0], max(6.0, self.frequency))}


class Sine:
    """Forward drive scales the whole motion, and a backward one plays it in reverse."""

    def __init__(self, weights: Sequence[SineWeights]) -> None:
        self._stance = np.array(weights[0].stance)
        self._amplitudes, self._offsets, self._phases = (
            np.array([getattr(w, name) for w in weights])
            for name in ("amplitudes", "offsets", "phases")
        )
        self._lead = None  # how far a target may be from its joint, for the spring to give `force`
        if weights[0].force is not None:
            self._lead = np.array([(w.force or 0.0) / np.array(w.stiffness) for w in weights])
        self._sudden = weights[0].tempos is not None
        self._drive, self._cycle = np.zeros((2, len(weights), 1))
        self.retune(weights)

    def retune(self, weights: Sequence[SineWeights]) -> None:
        self._frequency = np.array([w.frequency * np.array(w.tempos or [1]) for w in weights])

    def step(self, sensors: Sensors, command: Command, dt: float) -> Array:
        wanted = clamp(command.drive[:, :1], -1, 1)
        if self._sudden:  # such waves begin in the stance, so they need no ramp
            resting = np.abs(self._drive) <= 1e-5
            self._drive, self._cycle = (
                np.where(resting, wanted, self._drive),
                self._cycle * ~resting,
            )
        self._drive = ramp(self._drive, wanted, dt)
        way = np.sign(self._drive) * (np.abs(self._drive) > 1e-5)  # not a ramp's rounding, at zero
        self._cycle = (self._cycle + way * self._frequency * dt) % 1
        wave = self._offsets + self._amplitudes * np.sin(math.tau * self._cycle + self._phases)
        targets = self._stance + np.abs(self._drive) * wave
        if self._lead is None or sensors.position is None:
            return targets
        limited = clamp(targets, sensors.position - self._lead, sensors.position + self._lead)
        return targets + np.abs(self._drive) * (limited - targets)  # it stands at full strength

    def state(self) -> dict[str, float]:
        return {"gate": abs(float(self._drive[0, 0])), "phase": float(self._cycle[0, 0])}
