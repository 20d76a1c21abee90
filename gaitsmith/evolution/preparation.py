"""An experiment's parts, made for its robot. Whatever does not fit together is refused here."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.measures import size_of
from gaitsmith.body.robot_file import RobotSource
from gaitsmith.control.gait import load_walker
from gaitsmith.control.interface import Space
from gaitsmith.control.kinds import KINDS
from gaitsmith.errors import InputError
from gaitsmith.evolution.experiment import Experiment
from gaitsmith.evolution.optimizers import Optimizer, Problem, make_optimizer
from gaitsmith.physics.terrain import find_terrain, make_ground


@dataclass(frozen=True)
class Parts:
    space: Space
    optimizer: Optimizer
    start: Any  # the weights that the search begins from


def prepare(experiment: Experiment, source: RobotSource) -> Parts:
    for name in experiment.terrain:
        make_ground(find_terrain(name), size_of(source.robot), np.random.default_rng(0))
    space = KINDS[experiment.controller].space(source.robot, experiment.controller_options)
    first = _first_genome(experiment, source, space)
    problem = Problem(first, experiment.population, bool(experiment.start), space)
    optimizer = make_optimizer(experiment.optimizer_name, problem, experiment.optimizer_options)
    return Parts(space, optimizer, space.weights(first))


def _first_genome(experiment: Experiment, source: RobotSource, space: Space) -> Array:
    if not experiment.start:
        return space.start
    gait = load_walker(experiment.start, str(source.path)).gait
    takers = [name for name, kind in KINDS.items() if gait.controller in (name, *kind.starts_from)]
    problem = f"it is a {gait.controller} gait. Give --controller {' or '.join(takers)}"
    if experiment.controller in takers:
        try:
            return space.genome(gait.weights)
        except ValueError as error:
            problem = str(error)
    raise InputError(f"This search cannot start from {experiment.start}: {problem}.")
