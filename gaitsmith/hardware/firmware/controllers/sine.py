"""The constants of sine.c."""

import math

from gaitsmith.control.sine import SineWeights
from gaitsmith.hardware.firmware.controllers.port import FOLLOWING, Port, advance
from gaitsmith.hardware.firmware.cost import Cost


def sine_port(w: SineWeights, dt: float, _: bool) -> Port:
    waves = [
        {
            "stance": stance,
            "offset": offset,
            "of_sin": amplitude * math.cos(phase),
            "of_cos": amplitude * math.sin(phase),
        }
        for stance, offset, amplitude, phase in zip(
            w.stance, w.offsets, w.amplitudes, w.phases, strict=True
        )
    ]
    if w.force is not None:
        for wave, stiffness in zip(waves, w.stiffness or (), strict=True):
            wave["lead"] = w.force / stiffness
    weights = {"advance": advance(w.frequency, dt), "waves": waves}
    return FOLLOWING + Port(("sine",), {}, weights, Cost(5000 + 1000 * len(waves), 1500, 8))
