"""Scores gaits on an experiment's task. In a round, all face the same commands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.measures import size_of
from gaitsmith.body.model import Robot
from gaitsmith.control.interface import LEVELS, Speeds
from gaitsmith.control.steering import Velocity, share_of_top
from gaitsmith.evolution.caution import HIGHEST, next_ceiling
from gaitsmith.evolution.episode import Episode
from gaitsmith.evolution.experiment import Experiment
from gaitsmith.evolution.outcome import Outcome
from gaitsmith.evolution.seeds import Stream, entropy
from gaitsmith.evolution.tasks import WORST, Scoring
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
LONGEST_SWEEP = 8.0  # s of an episode of the speed curves, where the task only counts metres
JUDGE_SPEED = 6.0  # simulated seconds a second on one core, for a hexapod


@dataclass(frozen=True)
class Round:
    """Each gait's mean over its episodes."""

    scores: Array  # the worst there is if any of its simulations blew up
    travels: Array  # (2,) x and y, m


class Arena:
    def __init__(self, experiment: Experiment, robot: Robot, workers: Workers) -> None:
        self._experiment, self._robot, self._workers = experiment, robot, workers
        self._task = experiment.rules
        self._terrains = [find_terrain(name) for name in experiment.terrain]
        self._size = size_of(robot)
        longest = experiment.seconds if self._task.cautious else LONGEST_SWEEP
        self._sweep_seconds = min(experiment.seconds, longest)
        self.ceiling = HIGHEST

    def search_round(self, weights: Sequence[Any], guess: Any, generation: int) -> Round:
        """For a cautious task, the optimiser's best `guess` comes along to set the ceiling."""
        e, cautious = self._experiment, self._task.cautious
        entered = [*weights, *[guess] * cautious]
        episodes = [
            self._jobs(entered, e.engine, Stream.SEARCH, generation, index, generation)
            for index in range(e.episodes or 1)
        ]
        outcomes = self._run(episodes)
        result = self._judge([episode[: len(weights)] for episode in outcomes], generation)
        if cautious:
            self.ceiling = next_ceiling(self.ceiling, outcomes, self._size.length)
        return result

    def final_round(self, weights: Sequence[Any], generation: int) -> Array:
        episodes = [
            self._jobs(weights, JUDGE, Stream.FINALS, 0, index, generation)
            for index in range(self._experiment.final_episodes or 1)
        ]
        return self._judge(self._run(episodes), generation).scores

    def _jobs(
        self,
        weights: Sequence[Any],
        engine: str,
        stream: Stream,
        number: int,
        index: int,
        generation: int,
    ) -> list[Job]:
        """Episode `index` of a round: one job or, where each has a draw of its own, one a gait."""
        experiment = self._experiment
        seed = entropy(stream, experiment.seed, number, index)
        shares = self._task.shares(index, np.random.default_rng(seed), generation)
        # Skipping one every other episode keeps a terrain from always meeting one command.
        terrain = self._terrains[(number + index - index // 2) % len(self._terrains)]
        entrants = [Entrant(w, speeds := w.speeds(), share_of_top(speeds, shares)) for w in weights]
        groups = {seed: entrants}
        if stream == Stream.SEARCH and not experiment.shared_draws:
            groups = {(*seed, i + 1): [entrant] for i, entrant in enumerate(entrants)}
        draws = {Draw(own, terrain, experiment.nominal): group for own, group in groups.items()}
        return [Job(self._episode(engine, d, experiment.seconds), g) for d, g in draws.items()]

    def _run(self, episodes: list[list[Job]]) -> list[list[Outcome]]:
        """Each episode's outcomes, by gait."""
        results = iter(self._workers.run([job for jobs in episodes for job in jobs]))
        return [[outcome for _ in jobs for outcome in next(results)] for jobs in episodes]

    def _judge(self, outcomes: list[list[Outcome]], generation: int) -> Round:
        scoring = Scoring(self._size, self.ceiling, generation)
        scores = np.array([[self._task.score(o, scoring) for o in episode] for episode in outcomes])
        travels = np.mean([[o.travel for o in episode] for episode in outcomes], axis=0)
        return Round(np.where((scores > WORST).all(axis=0), scores.mean(axis=0), WORST), travels)

    def _episode(self, engine: str, draw: Draw, seconds: float) -> Episode:
        e = self._experiment
        return self._task.governing(
            Episode(self._robot, e.controller, e.rate, engine, draw, seconds)
        )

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
        unsafe &= self._task.stop_on_fall  # a gait that was free to fall is still let go
        measured = {axis: _curve(curves[i], unsafe[i]) for i, axis in enumerate(_AXES)}
        for (axis, curve), risk in zip(measured.items(), risks, strict=True):
            if risk[: len(curve)].any():
                advice = " Evolve longer, with --task steering." * self._task.stop_on_fall
                warn(f"This gait can fall on a {axis} command.{advice}")
        return Speeds(**measured)

    def _judged_draws(self) -> int:
        return max(1, (self._experiment.final_episodes or 1) // 3)

    def finishing_seconds(self, promised: Speeds) -> float:
        """A guess at the wall time of the finals, the speed curves and the report."""
        experiment = self._experiment
        finals = experiment.finalists * (experiment.final_episodes or 1)
        sweeps = self._judged_draws() * LEVELS * len(self._axes(promised))
        simulated = finals * experiment.seconds + sweeps * self._sweep_seconds
        return 7 + simulated / (JUDGE_SPEED * self._workers.count)

    def _axes(self, promised: Speeds) -> list[str]:
        """Those that a gait takes commands on. With no direction to keep, forward just means go."""
        return [a for a in _AXES if promised.top[a] and (self._task.directed or a == "forward")]

    def _sweep(self, weights: Any, engine: str, draws: int) -> tuple[Array, Array]:
        """Speeds and falls, each of shape (draws, axes, levels)."""
        experiment, promised, seconds = self._experiment, weights.speeds(), self._sweep_seconds
        axes = self._axes(promised)
        entrants = [
            Entrant(weights, promised, share_of_top(promised, (x * part, y * part, turn * part)))
            for x, y, turn in map(_AXES.__getitem__, axes)
            for part in np.arange(1, LEVELS + 1) / LEVELS
        ]
        seeds = [entropy(Stream.CALIBRATION, experiment.seed, 0, index) for index in range(draws)]
        jobs = [
            Job(
                self._episode(engine, Draw(s, "flat", experiment.nominal), seconds),
                entrants,
                seconds / 4,
            )
            for s in seeds
        ]
        outcomes = [outcome for job in self._workers.run(jobs) for outcome in job]
        figures = [(o.yaw_rate if o.commanded[2] else o.speed, o.fell) for o in outcomes]
        table = np.zeros((draws, len(_AXES), LEVELS, 2))
        table[:, [axis in axes for axis in _AXES]] = np.reshape(figures, (draws, -1, LEVELS, 2))
        return table[..., 0], table[..., 1] > 0


def _curve(speeds: Array, unsafe: Array) -> list[float]:
    """Never decreasing, and cut off at the fastest level at which the robot stays up."""
    rising = np.maximum.accumulate([0.0, *np.where(unsafe, 0.0, speeds).round(4)])
    return rising[1 : rising.argmax() + 1].tolist() or [0.0]
