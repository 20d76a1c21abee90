"""The C core against Python, and the real sketch on emulated boards. Needs .ci/packages."""

import sys
from pathlib import Path

import common
import numpy as np

from gaitsmith.control.gait import Walker, load_walker
from gaitsmith.hardware.firmware.boards import BOARDS, CLOCK
from gaitsmith.hardware.firmware.build import build
from gaitsmith.hardware.firmware.constants import make_core
from gaitsmith.hardware.firmware.sketch import make_sketch
from gaitsmith.hardware.firmware.toolchain import find_toolchain
from gaitsmith.hardware.hardware_file import Calibration, read_hardware

# The rigs are the tests' own.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
from firmware import emulator, rig

CASES = (
    ("hexapod", "mega2560", "pca9685"),
    ("hexapod", "mega2560", "pins"),
    ("hexapod", "uno", "pca9685"),
    ("quadruped", "uno", "pins"),
)


def cores(walkers: dict[str, Walker], folder: Path) -> None:
    errors = ("Worst error in 60 s, with sensors", "Open loop")
    common.header("Gait", *errors, "Cortex-M0+ code and weights")
    for name, walker in walkers.items():
        hardware = rig.wire(walker.robot)
        core = make_core(walker, Calibration(hardware, walker.robot))
        host = rig.HostCore(core.files(), len(walker.gait.joints), folder / name)
        worst = [rig.core_error(host, walker, hardware, sensed)[0] for sensed in (True, False)]
        size = rig.compile_for_cortex(core, folder / name)[0]
        common.row([name, *(f"{error:.4f}°" for error in worst), f"{size:,} B"])


def boards(walkers: dict[str, Walker], chips: emulator.Emulator, seconds: float) -> None:
    common.header(
        *("Gait", "Board", "Output", "Flash, B", "RAM, B", "Stack used, B", "Rate, Hz"),
        *("Longest tick, cycles", "Worst pulse error"),
    )
    for name, board, bus in CASES:
        walker, chip = rig.without_load(walkers[name]), BOARDS[board].chip
        hardware = rig.wire(walker.robot, bus, list(emulator.PINS[chip]) if bus == "pins" else None)
        image = build(make_sketch(walker, hardware, BOARDS[board]), find_toolchain(upload=False))
        flash, ticks = emulator.binary(image.hex), round(seconds * walker.gait.rate)
        trace, errors = emulator.walk(chips, chip, flash, walker, hardware, ticks)
        sizes = (f"{image.flash:,}", f"{image.ram:,}", trace.stack)
        timing = (CLOCK / np.diff(trace.starts).mean(), f"{max(trace.busy):,}")
        error = f"{errors.max():.2f} steps of {trace.step:.2f} µs"
        common.row([name, board, bus, *sizes, *timing, error])


def upload(chips: emulator.Emulator) -> None:
    common.header("Upload through avrdude", "Bytes", "Checksum", "State", "Fault")
    core, hardware = find_toolchain(upload=True).core, "hexapod_pca9685"
    with chips.on_terminal("atmega2560", core, read_hardware(hardware)) as port:
        answer = common.gaitsmith(
            "flash", "hexapod", "--hardware", hardware, "--board", "mega2560", "--port", port
        )
    report = (answer[key] for key in ("checksum", "state", "fault"))
    common.row(["hexapod, mega2560", f"{answer['flash_bytes']:,}", *report])


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of walking on each board")
    seconds = parser.parse_args().seconds
    walkers = {name: load_walker(name) for name in ("hexapod", "quadruped")}
    with common.workspace() as folder:
        cores(walkers, folder)
        chips = emulator.Emulator(folder)
        boards(walkers, chips, seconds)
        upload(chips)


if __name__ == "__main__":
    main()
