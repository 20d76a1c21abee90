"""Gaits of every kind, as a search would first try them."""

import json
from dataclasses import replace
from functools import cache

import numpy as np

from gaitsmith.body.robot_file import load_robot
from gaitsmith.control.gait import Walker, make_gait
from gaitsmith.control.kinds import KINDS
from gaitsmith.files.numbers import Numbers

from . import rig

_source = cache(load_robot)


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
