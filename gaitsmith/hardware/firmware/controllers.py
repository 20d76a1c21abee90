"""The controllers that the C core has.

Another takes `firmware/controllers/NAME.c` and `NAME.h`, a function here, and an entry in `PORTS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitsmith.control import cpg, following
from gaitsmith.control.leg_map import TERMS


@dataclass(frozen=True)
class Port:
    """One gait's weights, as its controller's C file takes them."""

    macros: dict[str, int | float]  # for config.h
    weights: dict[str, Any]  # the `gs_weights` of its header
    cycles: int  # the most that a step with no sensors takes on an AVR


def _cpg(w: cpg.CpgWeights, dt: float) -> Port:
    legs = w.legs
    along, aside, down, up = legs.reach
    feet = np.reshape(legs.feet, (-1, 2)).tolist()
    gains = "heading_gain roll_gain pitch_gain roll_damping pitch_damping lean_gain load_gain"
    constants = "ATTRACTION COUPLING RAMP_SECONDS HEADING_SLACK HEADING_MEMORY MAX_TRIM"
    weights = {
        "tick_cos": np.cos(2 * np.pi * w.frequency * dt),
        "tick_sin": np.sin(2 * np.pi * w.frequency * dt),
        "duty": w.duty,
        "per_stance": 1 / w.duty,
        "per_swing": 1 / (1 - w.duty),
        "mid_stance_cos": np.cos(np.pi * w.duty),
        "mid_stance_sin": np.sin(np.pi * w.duty),
        "full": [w.stride, w.side_stride, w.turn_stride],
        "slew": [max(reach, 1e-3) * 2 / cpg.RAMP_SECONDS * dt for reach in (along, aside, along)],
        "lift": w.lift,
        "press": w.press,
        "stance_height": w.stance_height,
        "stance_shift": w.stance_shift,
        "shift_per_stride": w.drive_shift / max(w.stride, 1e-3),
        **{name: getattr(w, name) for name in gains.split()},
        "low": [-along, -aside, -down],
        "high": [along, aside, up],
        "per_scale": (1 / legs.scale).tolist(),
        "legs": [
            {
                "joints": joints,
                "cos": np.cos(2 * np.pi * phase),
                "sin": np.sin(2 * np.pi * phase),
                "x": x,
                "y": y,
                "turn_x": -y / legs.radius,
                "turn_y": x / legs.radius,
                "width": w.stance_width * np.sign(y),
            }
            for joints, phase, (x, y) in zip(legs.joints, w.phases, feet, strict=True)
        ],
        "stance": legs.stance,
        "terms": np.reshape(legs.terms, (-1, len(TERMS))).tolist(),
    }
    macros = {name: float(getattr(cpg, name)) for name in constants.split()}
    macros["HEADING_JUMP"] = following.HEADING_JUMP
    cycles = 4000 + 11_500 * len(feet) + 5400 * len(legs.stance)
    return Port({"LEGS": len(feet)} | macros, weights, cycles)


PORTS: dict[str, Callable[[Any, float], Port]] = {"cpg": _cpg}
