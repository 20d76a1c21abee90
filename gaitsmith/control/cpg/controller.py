"""`cpg`: coupled Hopf oscillators, one for each leg, whose phases place the feet on a path.

docs/cpg.md gives the equations. The firmware's C core mirrors `Cpg.step`.
"""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.arrays import Array
from gaitsmith.body.frames import tilt_of
from gaitsmith.control.interface import Speeds
from gaitsmith.control.leg_map import LegMap
from gaitsmith.control.stepper import FREQUENCIES, Stepper
from gaitsmith.files.schema import Schema

ATTRACTION = 5.0  # 1/s, of each oscillator to the unit circle
COUPLING = 5.0  # 1/s, of each oscillator to the pattern
_ByLeg = list[Annotated[float, Field(ge=-5, le=5)]] | None


def _number(description: str, low: float, high: float) -> Any:
    return Field(description=description, ge=low, le=high)


class CpgWeights(Schema):
    """Everything that one CPG gait is."""

    frequency: float = _number("Steps a second", *FREQUENCIES)
    duty: float = _number("Share of the cycle that a foot is on the ground", 0.2, 0.95)
    phases: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        description="Each leg's lead in the cycle, 0 to 1"
    )
    stride: float = _number("A foot's travel at full forward drive, m", 0, 5)
    side_stride: float = _number("A foot's travel at full sideways drive, m", 0, 5)
    turn_stride: float = _number("The outermost foot's travel at full turning drive, m", 0, 5)
    lift: float = _number("Height of a swinging foot, m", 0, 5)
    press: float = _number("Depth to which a standing foot pushes down, m", -5, 5)
    stance_height: float = _number("Rise of the trunk while walking, m", -5, 5)
    stance_width: float = _number("Outward shift of the feet while walking, m", -5, 5)
    stance_shift: float = _number("Forward shift of the feet while walking, m", -5, 5)
    drive_shift: float = _number("Their further shift at full forward drive, m", -5, 5)
    heading_gain: float = _number("Turning drive for a radian of heading error", 0, 20)
    roll_gain: float = _number("Share of a roll that the legs level out", -5, 5)
    pitch_gain: float = _number("Share of a pitch that the legs level out", -5, 5)
    roll_damping: float = _number("The same against the rate of roll, s", -1, 1)
    pitch_damping: float = _number("The same against the rate of pitch, s", -1, 1)
    lean_gain: float = _number("Shift of the feet downhill for a radian of tilt, m", -5, 5)
    load_gain: float = _number("How hard a loaded leg is held in stance, 1/(N·s)", -100, 100)
    leg_shifts: _ByLeg = Field(default=None, description="Each foot's own forward shift, m")
    leg_rises: _ByLeg = Field(default=None, description="Each foot's own rise, m")
    legs: LegMap

    @model_validator(mode="after")
    def _one_phase_a_leg(self) -> "CpgWeights":
        count = len(self.legs.joints)
        for name in ("phases", "leg_shifts", "leg_rises"):
            if (values := getattr(self, name)) is not None and len(values) != count:
                raise ValueError(f"{name} should hold {count} numbers, one for each leg.")
        return self

    def outputs(self) -> int:
        return len(self.legs.stance)

    def sensors(self) -> list[str]:
        tilt = (self.roll_gain, self.pitch_gain, self.roll_damping, self.pitch_damping)
        used = {
            "imu": any((self.heading_gain, self.lean_gain, *tilt)),
            "joint_load": self.load_gain,
        }
        return [name for name, needed in used.items() if needed]

    def speeds(self) -> Speeds:
        """What the foot path gives if nothing slips or lags."""
        rate = self.frequency / self.duty
        turn = self.turn_stride / self.legs.radius
        return Speeds.linear(self.stride * rate, self.side_stride * rate, turn * rate)

    def live(self) -> dict[str, tuple[float, float]]:
        return {"frequency": FREQUENCIES, "stride": (0.0, max(2 * self.legs.reach[0], self.stride))}


class Cpg(Stepper):
    """A batch of CPG gaits for one robot. Per-leg arrays have shape (batch, legs)."""

    def __init__(self, weights: Sequence[CpgWeights]) -> None:
        super().__init__(weights)
        self._first_joints = np.cumsum([0, *weights[0].legs.joints[:-1]])
        self._u, self._v = self._pattern
        self._drive_unit = np.maximum(self._w["stride"], 1e-3)  # kept, so that a retune is smooth

    def retune(self, weights: Sequence[CpgWeights]) -> None:
        super().retune(weights)
        self._full = np.hstack([self._w[name] for name in ("stride", "side_stride", "turn_stride")])
        phases = 2 * np.pi * np.array([w.phases for w in weights])
        self._pattern = np.cos(phases), np.sin(phases)
        self._shifts, self._rises = (
            np.array([getattr(w, name) or [0.0] * len(w.phases) for w in weights])
            for name in ("leg_shifts", "leg_rises")
        )
        self._mid_stance = np.cos(np.pi * self._w["duty"]), np.sin(np.pi * self._w["duty"])

    def _move_feet(self, sensors: Sensors, dt: float) -> Array:
        self._oscillate(sensors, dt)
        return self._foot_path() + self._posture(sensors)

    def _oscillate(self, sensors: Sensors, dt: float) -> None:
        """ż = iωz + α(1 − |z|²)z + K(the pattern's z − z) + load, with z = u + iv."""
        u, v = self._u, self._v
        cos, sin = self._pattern
        legs = u.shape[1]
        mean_u = (u * cos + v * sin).sum(axis=1, keepdims=True) / legs
        mean_v = (v * cos - u * sin).sum(axis=1, keepdims=True) / legs
        growth = ATTRACTION * (1 - u * u - v * v) - COUPLING
        du = growth * u + COUPLING * (mean_u * cos - mean_v * sin)
        dv = growth * v + COUPLING * (mean_u * sin + mean_v * cos)
        if sensors.force is not None:
            pull = self._w["load_gain"] * self._load(sensors.force) * self._gate
            pull = np.minimum(np.maximum(pull, -ATTRACTION), ATTRACTION)
            du, dv = du + pull * self._mid_stance[0], dv + pull * self._mid_stance[1]
        u, v = u + du * dt, v + dv * dt
        angle = self._w["frequency"] * (2 * np.pi * dt)
        cos, sin = np.cos(angle), np.sin(angle)
        self._u, self._v = u * cos - v * sin, u * sin + v * cos

    def _load(self, force: Array) -> Array:
        """On each leg, N. By virtual work, a joint adds its torque times its angle per metre."""
        lifting = force * (self._terms[:, 2] / self._scale[2])
        return np.maximum(-np.add.reduceat(lifting, self._first_joints, axis=1), 0)

    def _phase(self) -> Array:
        """0 at touch-down, `duty` at lift-off."""
        return np.arctan2(self._v, self._u) / (2 * np.pi) % 1

    def _foot_path(self) -> Array:
        """Back at an even speed in stance; an arch forward in swing."""
        phase, duty = self._phase(), self._w["duty"]
        swing = np.maximum(phase - duty, 0) / (1 - duty)
        stance = np.minimum(phase / duty, 1)
        along = 0.5 - stance + swing * swing * (3 - 2 * swing)
        rise = self._w["lift"] * swing * (1 - swing) - self._w["press"] * stance * (1 - stance)
        return self._on_strides(along, 4 * rise)

    def _posture(self, sensors: Sensors) -> Array:
        w = self._w
        drive = self._strides[:, :1] / self._drive_unit
        x = w["stance_shift"] + w["drive_shift"] * drive
        y, z = w["stance_width"] * np.sign(self._y), -w["stance_height"]
        if sensors.orientation is not None and sensors.angular_velocity is not None:
            roll, pitch = (tilt[:, None] for tilt in tilt_of(sensors.orientation))
            rates = sensors.angular_velocity
            x, y = x + w["lean_gain"] * pitch, y - w["lean_gain"] * roll
            roll = w["roll_gain"] * roll + w["roll_damping"] * rates[:, :1]
            pitch = w["pitch_gain"] * pitch + w["pitch_damping"] * rates[:, 1:2]
            z = z + roll * self._y - pitch * self._x
        posture = np.empty((*self._u.shape, 3))
        posture[..., 0], posture[..., 1], posture[..., 2] = x + self._shifts, y, z + self._rises
        return posture

    def state(self) -> dict[str, float]:
        phases = {f"phase_{i}": phase for i, phase in enumerate(self._phase()[0].tolist())}
        return super().state() | phases
