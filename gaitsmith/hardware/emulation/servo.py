"""An emulated servo: what a device's bytes act on, and what the physics moves."""

from dataclasses import dataclass


@dataclass
class VirtualServo:
    """Positions are in the bus's own units. A device sets the first two, and reports the rest."""

    goal: float
    torque: bool = False
    position: float = 0.0
    load: float = 0.0  # in stalls, positive toward higher positions
    voltage: float = 7.4
    temperature: float = 35.0
    overloaded: bool = False  # raises the servo's own alarm, where it has one
    silent: bool = False  # unplugged: it neither hears nor answers
