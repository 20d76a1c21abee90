"""All that the C core knows of one gait on one robot: config.h and gait.c."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitsmith import __version__
from gaitsmith.actuators.limits import Limiter
from gaitsmith.actuators.sensors import Sensors
from gaitsmith.arrays import Array
from gaitsmith.control.gait import Walker
from gaitsmith.control.interface import LEVELS
from gaitsmith.control.steering import Velocity, share_of_top, steer
from gaitsmith.files.shipped import share
from gaitsmith.hardware.firmware.c_source import comment, initializer, literal, packed
from gaitsmith.hardware.firmware.controllers import PORTS
from gaitsmith.hardware.guard import GENTLE
from gaitsmith.hardware.hardware_file import Calibration
from gaitsmith.hardware.poses import sitting_pose

KNOWN_SHARES = (0.6, 0.4, -0.5)  # of the top speeds: the input of the test at boot
KNOWN_TICKS = 12


@dataclass(frozen=True)
class Core:
    """The portable part of the firmware."""

    controller: str
    notes: list[str]  # for the head of config.h
    macros: dict[str, int | float | str]
    constants: dict[str, Any]  # `gs_constants` in gait.h
    cycles: int  # the most that a tick takes on an AVR

    @property
    def checksum(self) -> int:
        return zlib.crc32(packed(self.constants))

    def files(self, more_macros: Mapping[str, int | str] | None = None) -> dict[str, str]:
        """Its whole source, by file name."""
        folder = share() / "firmware"
        paths = [*folder.glob("core/*.[ch]"), *folder.glob(f"controllers/{self.controller}.[ch]")]
        source = (
            f'#include "gait.h"\n\nGS_ROM gs_constants gs_gait = {initializer(self.constants)};'
        )
        macros = {**self.macros, **(more_macros or {}), "CHECKSUM_WANTED": f"{self.checksum:#x}ul"}
        config = [
            *map(comment, self.notes),
            "#ifndef GS_CONFIG_H\n#define GS_CONFIG_H\n",
            *(
                f"#define GS_{name} {value if isinstance(value, str) else literal(value)}"
                for name, value in macros.items()
            ),
            "\n#endif\n",
        ]
        warning = comment("Written by gaitsmith. An edit here fails the checksum: export again.")
        return {path.name: path.read_text(encoding="utf-8") for path in sorted(paths)} | {
            "config.h": "\n".join(config),
            "gait.c": f"{warning}\n{source}\n",
        }


def make_core(walker: Walker, calibration: Calibration) -> Core:
    gait, dt = walker.gait, 1 / walker.gait.rate
    port = PORTS[gait.controller](gait.weights, dt)
    velocity = share_of_top(gait.speeds, KNOWN_SHARES)
    constants = {
        **{
            name: {"points": len(curve), "speeds": curve + [0.0] * (LEVELS - len(curve))}
            for name, curve in gait.speeds
        },
        "known_velocity": list(velocity),
        "joints": _joints(walker, calibration, velocity),
        "weights": port.weights,
    }
    macros: dict[str, int | float | str] = {
        "CONTROLLER_HEADER": f'"{gait.controller}.h"',
        "JOINTS": len(gait.joints),
        "DT": dt,
        "TICK_US": f"{round(dt * 1e6)}ul",
        "GENTLE": GENTLE,
        "KNOWN_TICKS": KNOWN_TICKS,
    }
    notes = [
        f"Written by gaitsmith {__version__}: a {gait.controller} gait for {walker.robot.name}",
        *([f"Made by: {gait.made.command}"] if gait.made.command else []),
        *(f"id {id_}: {name}" for id_, name in zip(calibration.ids, gait.joints, strict=True)),
    ]
    # Steering, then each joint's limits and calibration. The tests hold the emulated chip to this.
    cycles = port.cycles + 10_000 + 4300 * len(gait.joints)
    return Core(gait.controller, notes, macros | port.macros, constants, cycles)


def _joints(walker: Walker, calibration: Calibration, velocity: Velocity) -> list[dict[str, Any]]:
    robot, dt, bounds = walker.robot, 1 / walker.gait.rate, calibration.bounds
    stance = np.clip(robot.stance, *bounds)
    limiter = Limiter(robot.motors, *bounds, stance)
    controller, command = walker.gait.start(), steer([walker.gait.speeds], [velocity])
    for _ in range(KNOWN_TICKS):
        limiter.step(controller.step(Sensors(), command, dt)[0], dt)
    columns: dict[str, Array] = {
        "stance": stance,
        "sitting": np.clip(sitting_pose(robot, bounds), *bounds),
        "lower": bounds[0],
        "upper": bounds[1],
        "max_speed": limiter.max_speed,
        "change": limiter.max_acceleration * dt,
        "per_change": 1 / (limiter.max_acceleration * dt * dt),
        "zero": calibration.zero,
        "scale": calibration.scale,
        "lowest": calibration.lowest,
        "highest": calibration.highest,
        "id": np.array(calibration.ids),
        "known_pulse": np.array(list(calibration.goals(limiter.position).values())),
    }
    return [{key: column[j].item() for key, column in columns.items()} for j in range(len(stance))]
