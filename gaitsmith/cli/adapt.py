"""`gaitsmith adapt`"""

import argparse
import itertools
import json
import math
import sys
import tempfile
import termios
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from gaitsmith.body.damage import find_damage
from gaitsmith.body.robot_file import copy_robot
from gaitsmith.cli import common
from gaitsmith.cli.walk import walk
from gaitsmith.control.gait import Gait, write_gait
from gaitsmith.errors import InputError
from gaitsmith.evolution.adaptation import Adaptation, Trial
from gaitsmith.evolution.run_directory import ROBOT_FILE, RunDirectory
from gaitsmith.evolution.seeds import Stream, entropy
from gaitsmith.files.text import read_text, require_empty, write_atomically
from gaitsmith.hardware.hardware_file import read_hardware, require_servos
from gaitsmith.physics.conditions import Draw
from gaitsmith.physics.engine import JUDGE, engine
from gaitsmith.physics.terrain import find_terrain

LOG = "trials.json"
FASTEST = 10.0  # m/s: a typed distance that means more was not in metres


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="RUN", help="a run of --optimizer map-elites")
    add("--out", type=Path, required=True, metavar="DIR", help="for the gait: new or empty")
    add("--trials", type=common.number(int, 1, 200), default=12, help="at most (default: 12)")
    add("--seconds", type=common.number(float, 0.5, 120), default=5.0, help="each (default: 5)")
    add("--resume", action="store_true", help="continue the trials in DIR")
    common.add_conditions(parser)
    add("--hardware", metavar="FILE", help="try the gaits on this robot, and not in simulation")
    add("--port", default="", help="in place of the hardware file's")
    add("--emulate", action="store_true", help="with --hardware: on emulated servos, in PyBullet")
    add("--typed", action="store_true", help="with --hardware: ask each distance, even with odom")


def run(arguments: argparse.Namespace) -> common.Answer:
    adaptation, out = (
        Adaptation(RunDirectory(arguments.directory), arguments.line),
        RunDirectory(arguments.out),
    )
    damage = list(map(str, find_damage(adaptation.source.robot, arguments.damage)))
    if not arguments.resume:
        require_empty(out.path, "Choose another --out, or continue those trials with --resume.")
    trials = _earlier(out.path / LOG, adaptation, damage) if arguments.resume else []
    measure = (_on_the_robot if arguments.hardware else _in_simulation)(arguments, adaptation)

    def save() -> dict[str, Any]:
        best = max(trials, key=lambda trial: trial.speed)
        data = {"gait": str(out.gait_path), "trials": len(trials), "speed": best.speed}
        data |= {"damage": damage, "history": list(map(vars, trials))}
        copy_robot(adaptation.source, (out.path / ROBOT_FILE).parent)
        out.write_gait(adaptation.gait(best.row, best.speed))
        write_atomically(out.path / LOG, json.dumps(data, indent=1) + "\n")
        return data

    left = max(arguments.trials - len(trials), 0)
    try:
        for trial in itertools.islice(adaptation.trials(measure, list(trials)), left):
            trials.append(trial)
            found = f"{trial.speed:.3f} m/s, where the map has {trial.expected:.3f}"
            print(f"Trial {len(trials)}: {found}.", file=sys.stderr)
            save()  # so that no trial is lost to an interruption or a fault
    except KeyboardInterrupt:
        advice = f"{out.gait_path} is the best so far. Continue with --resume."
        raise KeyboardInterrupt(advice * bool(trials)) from None
    if (data := save())["speed"] <= 0:
        common.warn("no trial went forward. Give more --trials with --resume, or a larger map.")
    text = f"The best of {len(trials)} trials made {data['speed']:.3f} m/s.\nGait: {out.gait_path}"
    return common.Answer(data, text)


def _earlier(path: Path, adaptation: Adaptation, damage: list[str]) -> list[Trial]:
    try:
        data = json.loads(read_text(path, 10_000_000))
        trials, own = TypeAdapter(list[Trial]).validate_python(data["history"]), data["damage"]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged. Restore it, or choose another --out.") from None
    if own != damage or not all(map(adaptation.holds, trials)):
        raise InputError(f"{path} holds trials of another map or damage. Choose another --out.")
    return trials


def _in_simulation(
    arguments: argparse.Namespace, adaptation: Adaptation
) -> Callable[[Gait], float]:
    """Every trial is of the same robot on the same ground."""
    if arguments.port or arguments.emulate or arguments.typed:
        raise InputError(
            "--port, --emulate and --typed are for a robot. Add --hardware, or leave them out."
        )
    engine(JUDGE)
    damage, terrain = (
        find_damage(adaptation.source.robot, arguments.damage),
        find_terrain(arguments.terrain),
    )
    draw = Draw(entropy(Stream.ADAPTATION, arguments.seed), terrain, arguments.nominal, damage)
    return partial(adaptation.simulated, draw=draw, seconds=arguments.seconds)


def _on_the_robot(arguments: argparse.Namespace, adaptation: Adaptation) -> Callable[[Gait], float]:
    """Each trial stands up, walks and sits down, so that the robot is limp when it is carried."""
    if (arguments.damage or arguments.seed) and not arguments.emulate:
        raise InputError("--damage and --seed do nothing to a real robot. Leave them out.")
    if arguments.terrain != "flat" or arguments.nominal:
        raise InputError(
            "--terrain and --nominal are for simulation. Leave them out with --hardware."
        )
    require_servos(adaptation.source.robot)
    read_hardware(arguments.hardware)
    driver = {key: getattr(arguments, key) for key in ("hardware", "port", "seconds")}
    emulator = {"damage": ",".join(arguments.damage), "seed": arguments.seed}

    def measure(gait: Gait) -> float:
        if not arguments.emulate:
            ahead = gait.speeds.top["forward"] * arguments.seconds
            _ask(f"Put the robot at its start, with {ahead:.1f} m clear ahead. Enter begins. ")
        with tempfile.TemporaryDirectory() as folder:
            write_gait(path := Path(folder) / "gait.yaml", gait)
            velocity = gait.speeds.top["forward"], 0.0, 0.0
            robot = str(adaptation.source.path)
            result = walk(
                str(path),
                robot,
                driver,
                emulator if arguments.emulate else None,
                velocity,
                may_tip=True,
            )
        if result["tipped"]:
            return 0.0
        if result["seconds"] < arguments.seconds - 1 / gait.rate:
            raise KeyboardInterrupt
        asks = arguments.typed or "travel" not in result
        return (_typed_distance(result["seconds"]) if asks else result["travel"]) / result[
            "seconds"
        ]

    return measure


def _ask(question: str) -> str:
    if sys.stdin.isatty():  # an Enter from before must not start the robot in someone's hands
        termios.tcflush(sys.stdin, termios.TCIFLUSH)
    print(question, end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise KeyboardInterrupt
    return line


def _typed_distance(seconds: float) -> float:
    while True:
        answer = _ask("How many metres forward did it go? Give 0 if it fell. ")
        try:
            distance = float(answer.strip().removesuffix("m").replace(",", ".").replace("−", "-"))
        except ValueError:
            distance = math.nan
        if abs(distance) <= FASTEST * seconds:
            return distance
        print("Give one number in metres, such as 1.25.", file=sys.stderr)
