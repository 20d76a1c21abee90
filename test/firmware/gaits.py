"""Gaits of every kind, as a search would first try them."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

from gaitsmith.body.robot_file import load_robot
from gaitsmith.control.gait import Walker, make_gait
from gaitsmith.control.kinds import KINDS
from gaitsmith.files.numbers import Numbers

from . import rig

# Besides the shipped robots, the tests know these by name.
_LOPSIDED = [{"left_leg": 1.3}, {"size": 0.8}, {"left_leg": 0.6}, {"right_leg": 1.0}]
LIZARDS = {
    "pwm_lizard": {"tail_segments": 2, "modules": 3},
    "lopsided": {"uniform": False, "layout": _LOPSIDED, "tail": False, "modules": 4},
    "centipede": {
        "uniform": False,
        "layout": [{"left_leg": 1.0, "right_leg": 1.0}] * 10,
        "tail_segments": 4,
        "modules": 10,
    },
}
_folder = TemporaryDirectory()


def robot_file(name, sensors=("imu", "odometry")):
    """What a command takes for that robot."""
    if name not in LIZARDS:
        return name
    path = Path(_folder.name, "-".join([name, *sensors])).with_suffix(".yaml")
    design = {"format_version": 1, "name": name, "servo": "mg996r", "sensors": list(sensors)}
    path.write_text(yaml.safe_dump(design | {"lizard": LIZARDS[name]}, sort_keys=False))
    return str(path)


@cache
def _source(name):
    return load_robot(robot_file(name))


@cache
def _space(robot, kind, options):
    return KINDS[kind].space(_source(robot).robot, json.loads(options))


def perturbed(robot, kind, seed=0, spread=0.1, rate=50.0, **options):
    """The first gait of a search, with noise on every gene."""
    space, source = _space(robot, kind, json.dumps(options)), _source(robot)
    genome = space.start + np.random.default_rng(seed).normal(0, spread, len(space.start))
    return Walker(make_gait(source.robot, kind, space.weights(genome), rate), source)


def with_weights(walker, **changes):
    weights = walker.gait.weights.model_copy(update=changes)
    return rig.with_gait(walker, weights=weights, sensors=weights.sensors())


def sluggish(walker):
    """On servos so slow to brake that the limiter takes its longest path."""
    actuators = [
        replace(actuator, motor=replace(actuator.motor, max_acceleration=3.0))
        for actuator in walker.robot.actuators
    ]
    robot = replace(walker.robot, actuators=tuple(actuators))
    return replace(walker, source=replace(walker.source, robot=robot))


def all_firing(walker, bias):
    """Every perceptron fires in every tick, which takes longest. `bias` is that input's column."""
    weights = walker.gait.weights
    rows = weights.input_weights.array.reshape(weights.perceptrons, -1).copy()
    rows[:, bias] = 3 * np.abs(rows).sum(axis=1) + 1
    outputs = np.random.default_rng(6).normal(0, 0.02, len(weights.output_weights))
    return with_weights(
        walker, input_weights=Numbers(rows.ravel()), output_weights=Numbers(outputs)
    )
