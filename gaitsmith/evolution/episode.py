"""One episode for a batch of gaits: the same controller, limits and plant as in the ROS graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitsmith.actuators.limits import Limiter
from gaitsmith.arrays import Array
from gaitsmith.body.measures import size_of
from gaitsmith.body.model import Robot
from gaitsmith.control.interface import Command
from gaitsmith.control.kinds import KINDS
from gaitsmith.physics.conditions import Draw, realise
from gaitsmith.physics.engine import State, engine
from gaitsmith.physics.plant import Plant
from gaitsmith.physics.posture import FallDetector


@dataclass(frozen=True)
class Episode:
    """Everything about an episode but the gaits."""

    robot: Robot
    controller: str
    rate: float
    engine: str
    draw: Draw
    seconds: float
    stop_on_fall: bool = True
    directed: bool = True  # false if travel in any direction counts as speed


@dataclass(frozen=True)
class Trace:
    """What happened. A copy's samples count up to its own `ticks`."""

    episode: Episode
    states: State  # every array has shape (samples, batch, ...)
    forces: Array  # (samples, batch, actuators)
    ticks: Array  # (batch,)
    fell: Array  # (batch,)
    broken: Array  # (batch,) the simulation blew up
    poses: Array | None  # (samples, links, 7) of the first copy, when filmed


def run_episode(
    episode: Episode, weights: Sequence[Any], command: Command, film: bool = False
) -> Trace:
    """A copy stops early when it blows up, reaches the edge of the terrain or, as a rule, falls."""
    robot, tick, batch = episode.robot, 1 / episode.rate, len(weights)
    kind = KINDS[episode.controller]
    controller = kind.build(weights)
    limiter = Limiter(robot.motors, *robot.bounds, np.tile(robot.stance, (batch, 1)))
    conditions = realise(robot, episode.draw)
    ground, margin, sensors = conditions.scene.ground, size_of(robot).length, robot.sensors
    falls = FallDetector(batch, tick)
    ticks, fell = np.zeros(batch, dtype=int), np.zeros(batch, dtype=bool)
    plant = Plant(conditions, engine(episode.engine), batch, tick)
    try:
        states, forces = [plant.state], [plant.force]
        poses = [plant.world.link_poses()] if film else []
        with np.errstate(all="ignore"):  # a copy that has blown up carries NaN to the end
            while plant.ticks < max(1, round(episode.seconds / tick)) and plant.active.any():
                targets = controller.step(plant.sense().only(sensors), command, tick)
                plant.step(limiter.step(targets, tick))
                states.append(plant.state)
                forces.append(plant.force)
                if film and not plant.broken[0]:
                    poses.append(plant.world.link_poses())
                ticks += plant.active
                fell |= falls.update(plant.state) & plant.active
                plant.active &= ground.holds(plant.state.position, margin)
                if episode.stop_on_fall:
                    plant.active &= ~fell
    finally:
        plant.close()
    stacked = State(*map(np.array, zip(*(vars(state).values() for state in states), strict=True)))
    filmed = np.array(poses) if film else None
    return Trace(episode, stacked, np.array(forces), ticks, fell, plant.broken, filmed)
