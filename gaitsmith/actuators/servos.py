"""The servo library: datasheet figures, and estimates for what datasheets leave out."""

import math
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from gaitsmith.actuators.law import Feedback, Motor
from gaitsmith.errors import InputError, suggest
from gaitsmith.files.schema import Name, NotNegative, Positive, Schema, parse
from gaitsmith.files.shipped import share
from gaitsmith.files.yaml_read import read_yaml

# Rhoban's BAM fits (arXiv 2410.08650) of the STS3215 and XL330 have mechanical time constants of
# 47 and 44 ms, though their torques differ fourfold, and the STS3215 saturates at 6° of error.
TIME_CONSTANT = 0.045
SATURATION_ERROR = math.radians(6)
BACKLASH = math.radians(0.9)  # as measured on the STS3215
PWM_LATENCY = 0.02  # half a 50 Hz frame, plus the wire
BUS_LATENCY = 0.01
SUSTAINED = 1 / 3  # the share of stall torque that Feetech rates for continuous use
_ESTIMATED = ("stiffness", "rotor_inertia", "latency", "backlash")


class Servo(Schema):
    """A servo as users describe it, in SI units. Figures left out are estimated."""

    name: Name
    stall_torque: Annotated[float, Field(ge=1e-3, le=1e4)]
    no_load_speed: Annotated[float, Field(ge=0.05, le=200)]
    mass: Positive | None = None
    travel: Annotated[float, Field(gt=0, le=6.3)] | None = None
    feedback: Feedback = "none"
    stiffness: Positive | None = None
    rotor_inertia: Positive | None = None
    latency: Annotated[float, Field(ge=0, le=0.5)] | None = None
    backlash: NotNegative | None = None
    source: str | None = None

    @property
    def estimates(self) -> list[str]:
        """The names of the figures that `motor` has to estimate."""
        return [name for name in _ESTIMATED if getattr(self, name) is None]

    def motor(self) -> Motor:
        damping = self.stall_torque / self.no_load_speed
        inertia = self.rotor_inertia or damping * TIME_CONSTANT
        latency = PWM_LATENCY if self.feedback == "none" else BUS_LATENCY
        return Motor(
            name=self.name,
            stall=self.stall_torque,
            stiffness=self.stiffness or self.stall_torque / SATURATION_ERROR,
            damping=damping,
            max_speed=self.no_load_speed,
            max_acceleration=self.stall_torque / inertia,
            inertia=inertia,
            latency=latency if self.latency is None else self.latency,
            backlash=BACKLASH if self.backlash is None else self.backlash,
            feedback=self.feedback,
        )


class ServoFile(Schema):
    """The shipped library, or a user's own file."""

    format_version: Annotated[int, Field(ge=1)]
    servos: Annotated[list[Servo], Field(min_length=1)]


def read_servos(path: Path) -> list[Servo]:
    return parse(read_yaml(path), ServoFile, newest_version=1).servos


@cache
def library() -> dict[str, Servo]:
    return {servo.name: servo for servo in read_servos(share() / "config/servos.yaml")}


def own_servos(servo: Servo | None) -> list[Servo]:
    """What a robot file must spell out, because the library does not have it."""
    return [servo] if servo and servo != library().get(servo.name) else []


def find_servo(name: str) -> Servo | Literal["urdf"]:
    """A library name in any case, the path of a file with one servo, or `urdf`."""
    if name.lower() == "urdf":
        return "urdf"
    if name.lower() in library():
        return library()[name.lower()]
    if Path(name).suffix.lower() not in (".yaml", ".yml"):
        raise InputError(
            f"There is no servo '{name}'. {suggest(name, [*library(), 'urdf'])} "
            "Or give a servo file of your own."
        )
    servos = read_servos(Path(name))
    if len(servos) > 1:
        raise InputError(f"{name} lists {len(servos)} servos. Keep the one that you use.")
    return servos[0]
