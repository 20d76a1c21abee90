"""Scores gaits on an experiment's task. In one round, all face the same draws and commands."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.measures import size_of
from gaitsmith.body.model import Robot
from gaitsmith.control.interface import LEVELS, Speeds
from gaitsmith.control.kinds import KINDS
from gaitsmith.control.steering import Velocity, share_of_top
from gaitsmith.evolution.episode import Episode
from gaitsmith.evolution.experiment import Experiment
from gaitsmith.evolution.outcome import Outcome
from gaitsmith.evolution.seeds import Stream, entropy
from gaitsmith.evolution.tasks import TASKS, WORST
from gaitsmith.evolution.workers import Entrant, Job, Workers
from gaitsmith.physics.conditions import Draw
from gaitsmith.physics.engine import JUDGE
from gaitsmith.physics.terrain import find_terrain

_AXES: dict[str, Velocity] = {
    "forward": (1, 0, 0),
    "backward": (-1, 0, 0),
    "sideways": (0, 1, 0),
    "turn": (0, 0, 1),
}


class Arena:
    def __init__(self, experiment: Experiment, robot: Robot, workers: Workers) -> None:
        self._experiment, self._robot, self._workers = experiment, robot, workers
        self._task, self._kind = TASKS[experiment.task], KINDS[experiment.controller]
        self._terrains = [find_terrain(name) for name in experiment.terrain]
        self._size = size_of(robot)

    def search_round(self, weights: Sequence[Any], generation: int) -> Array:
        experiment = self._experiment
        return self._round(weights, experiment.engine, Stream.SEARCH, generation, experiment.episodes)

    def final_round(self, weights: Sequence[Any]) -> Array:
        return self._round(weights, JUDGE, Stream.FINALS, 0, self._experiment.final_episodes)

    def _round(
        self, weights: Sequence[Any], engine: str, stream: Stream, number: int, episodes: int | None
    ) -> Array:
        """Each gait's mean score; the worst there is if any of its simulations blew up."""
        experiment, jobs = self._experiment, []
        speeds = [self._kind.speeds(w) for w in weights]
        for index in range(episodes or 1):
            seed = entropy(stream, experiment.seed, number, index)
            shares = self._task.shares(index, np.random.default_rng(seed))
            # Skipping one every other episode keeps a terrain from always meeting one command.
            terrain = self._terrains[(number + index - index // 2) % len(self._terrains)]
            draw = Draw(seed, terrain, "random" if experiment.randomise else "nominal")
            pairs = zip(weights, speeds, strict=True)
            entrants = [Entrant(w, s, share_of_top(s, shares)) for w, s in pairs]
            jobs.append(Job(self._episode(engine, draw), entrants))
        outcomes = self._workers.run(jobs)
        scores = np.array([[self._task.score(o, self._size) for o in job] for job in outcomes])
        return np.where((scores > WORST).all(axis=0), scores.mean(axis=0), WORST)

    def _episode(self, engine: str, draw: Draw) -> Episode:
        e = self._experiment
        return Episode(self._robot, e.controller, e.rate, engine, draw, e.seconds)

    def measure_speeds(self, weights: Any) -> Speeds:
        """The true speed at each level of drive: in the judge, on the level, once up to speed."""
        experiment, promised = self._experiment, self._kind.speeds(weights)
        entrants = [
            Entrant(weights, promised, share_of_top(promised, (x * part, y * part, turn * part)))
            for x, y, turn in _AXES.values()
            for part in np.arange(1, LEVELS + 1) / LEVELS
        ]
        seed = entropy(Stream.CALIBRATION, experiment.seed)
        draw = Draw(seed, "flat", "typical" if experiment.randomise else "nominal")
        (outcomes,) = self._workers.run(
            [Job(self._episode(JUDGE, draw), entrants, skip=experiment.seconds / 4)]
        )
        return Speeds(**{a: _curve(outcomes[i * LEVELS :][:LEVELS]) for i, a in enumerate(_AXES)})


def _curve(outcomes: Sequence[Outcome]) -> list[float]:
    """Never falling, and cut off at the fastest level before any that made the robot fall."""
    speeds = [0.0]
    for outcome in outcomes:
        if outcome.fell or not any(outcome.commanded):
            break
        measured = outcome.yaw_rate if outcome.commanded[2] else outcome.speed
        speeds.append(max(speeds[-1], round(measured, 4)))
    return speeds[1 : int(np.argmax(speeds)) + 1] or [0.0]
