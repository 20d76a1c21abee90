"""Scores gaits on an experiment's task. In one round, all face the same draws and commands."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.measures import size_of
from gaitsmith.body.model import Robot
from gaitsmith.control.interface import LEVELS, Speeds
from gaitsmith.control.kinds import KINDS
from gaitsmith.control.steering import Velocity, share_of_top
from gaitsmith.evolution.caution import HIGHEST, next_ceiling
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

ENOUGH_DRAWS, FAST_DRAWS = 5, 9  # of the speed curves, in the judge and in the fast engine
JUDGE_SPEED = 6.0  # simulated seconds a second on one core, for a hexapod


class Arena:
    def __init__(self, experiment: Experiment, robot: Robot, workers: Workers) -> None:
        self._experiment, self._robot, self._workers = experiment, robot, workers
        self._task, self._kind = TASKS[experiment.task], KINDS[experiment.controller]
        self._terrains = [find_terrain(name) for name in experiment.terrain]
        self._size = size_of(robot)
        self.ceiling = HIGHEST

    def search_round(self, weights: Sequence[Any], guess: Any, generation: int) -> Array:
        """The scores of `weights`. The optimiser's best `guess` comes along, to set the ceiling."""
        e = self._experiment
        outcomes = self._round([*weights, guess], e.engine, Stream.SEARCH, generation, e.episodes)
        scores = self._scores(outcomes)[:-1]
        self.ceiling = next_ceiling(self.ceiling, outcomes, self._size.length)
        return scores

    def final_round(self, weights: Sequence[Any]) -> Array:
        episodes = self._experiment.final_episodes
        return self._scores(self._round(weights, JUDGE, Stream.FINALS, 0, episodes))

    def _round(
        self, weights: Sequence[Any], engine: str, stream: Stream, number: int, episodes: int | None
    ) -> list[list[Outcome]]:
        experiment, jobs = self._experiment, []
        speeds = [self._kind.speeds(w) for w in weights]
        for index in range(episodes or 1):
            seed = entropy(stream, experiment.seed, number, index)
            shares = self._task.shares(index, np.random.default_rng(seed))
            # Skipping one every other episode keeps a terrain from always meeting one command.
            terrain = self._terrains[(number + index - index // 2) % len(self._terrains)]
            draw = Draw(seed, terrain, experiment.nominal)
            pairs = zip(weights, speeds, strict=True)
            entrants = [Entrant(w, s, share_of_top(s, shares)) for w, s in pairs]
            jobs.append(Job(self._episode(engine, draw), entrants))
        return self._workers.run(jobs)

    def _scores(self, outcomes: list[list[Outcome]]) -> Array:
        """Each gait's mean score; the worst there is if any of its simulations blew up."""
        score = self._task.score
        scores = np.array([[score(o, self._size, self.ceiling) for o in job] for job in outcomes])
        return np.where((scores > WORST).all(axis=0), scores.mean(axis=0), WORST)

    def _episode(self, engine: str, draw: Draw) -> Episode:
        e = self._experiment
        return Episode(self._robot, e.controller, e.rate, engine, draw, e.seconds)

    def measure_speeds(self, weights: Any, warn: Callable[[str], None]) -> Speeds:
        """The median speed at each level of drive, on the level, once up to speed.

        The judge is slow. Where the finals allow it few draws, the search's engine gives the
        medians, and the judge scales each curve by what it made of the same draws.
        """
        experiment, draws = self._experiment, self._judged_draws()
        speeds, fell = self._sweep(weights, JUDGE, draws)
        curves = np.median(speeds, axis=0)
        if experiment.engine != JUDGE and draws < ENOUGH_DRAWS:
            fast, fast_fell = self._sweep(weights, experiment.engine, FAST_DRAWS)
            upright = ~(fell | fast_fell[:draws])
            judged, own = (
                np.abs(s[:draws] * upright).sum(axis=(0, 2)) + 1e-9 for s in (speeds, fast)
            )
            # So few draws cannot be trusted with a larger correction.
            curves = np.median(fast, axis=0) * np.clip(judged / own, 0.8, 1.25)[:, None]
            fell = np.concatenate([fell, fast_fell])
        risks = fell.mean(axis=0)
        unsafe = (risks > risks.min(axis=1, keepdims=True)) | (risks > 0.25)
        measured = {axis: _curve(curves[i], unsafe[i]) for i, axis in enumerate(_AXES)}
        for (axis, curve), risk in zip(measured.items(), risks, strict=True):
            if risk[: len(curve)].any():
                warn(
                    f"This gait can fall on a {axis} command. Evolve longer, with --task steering."
                )
        return Speeds(**measured)

    def _judged_draws(self) -> int:
        return max(1, (self._experiment.final_episodes or 1) // 3)

    def finishing_seconds(self) -> float:
        """A guess at the wall time of the finals, the speed curves and the report."""
        experiment = self._experiment
        finals = experiment.finalists * (experiment.final_episodes or 1)
        simulated = (finals + self._judged_draws() * len(_AXES) * LEVELS) * experiment.seconds
        return 7 + simulated / (JUDGE_SPEED * self._workers.count)

    def _sweep(self, weights: Any, engine: str, draws: int) -> tuple[Array, Array]:
        """Speeds and falls, each of shape (draws, axes, levels)."""
        experiment, promised = self._experiment, self._kind.speeds(weights)
        entrants = [
            Entrant(weights, promised, share_of_top(promised, (x * part, y * part, turn * part)))
            for x, y, turn in _AXES.values()
            for part in np.arange(1, LEVELS + 1) / LEVELS
        ]
        seeds = [entropy(Stream.CALIBRATION, experiment.seed, 0, index) for index in range(draws)]
        episodes = [self._episode(engine, Draw(seed, "flat", experiment.nominal)) for seed in seeds]
        jobs = [Job(episode, entrants, skip=experiment.seconds / 4) for episode in episodes]
        outcomes = [outcome for job in self._workers.run(jobs) for outcome in job]
        speeds = [(o.yaw_rate if o.commanded[2] else o.speed) * any(o.commanded) for o in outcomes]
        shape = (draws, len(_AXES), LEVELS)
        return np.reshape(speeds, shape), np.reshape([o.fell for o in outcomes], shape)


def _curve(speeds: Array, unsafe: Array) -> list[float]:
    """Never decreasing, and cut off at the fastest level at which the robot stays up."""
    rising = np.maximum.accumulate([0.0, *np.where(unsafe, 0.0, speeds).round(4)])
    return rising[1 : rising.argmax() + 1].tolist() or [0.0]
