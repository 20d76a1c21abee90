"""What every task provides."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from gaitsmith.body.measures import Size
from gaitsmith.control.steering import Velocity
from gaitsmith.evolution.caution import HIGHEST
from gaitsmith.evolution.episode import Episode
from gaitsmith.evolution.outcome import Outcome
from gaitsmith.files.schema import Schema

WORST = -100.0  # a simulation that blows up


@dataclass(frozen=True)
class Scoring:
    """What a score may depend on, besides the episode."""

    size: Size
    ceiling: float = HIGHEST  # of caution.py
    generation: int = 0


class Task(Schema):
    """Which commands a gait is given, and what it scores. Its fields are its `task_options`."""

    stop_on_fall: bool = True

    episodes: ClassVar[int] = 1  # for each candidate in a generation, by default
    directed: ClassVar[bool] = True  # false if any direction will do
    cautious: ClassVar[bool] = False  # its score heeds the ceiling
    meaning: ClassVar[str]  # of its score, for the report

    def shares(self, episode: int, rng: np.random.Generator, generation: int) -> Velocity:
        """That episode's command, as shares of the top speeds."""
        return 1.0, 0.0, 0.0

    def governing(self, episode: Episode) -> Episode:
        """The episode under this task's rules."""
        return replace(episode, stop_on_fall=self.stop_on_fall, directed=self.directed)

    def score(self, outcome: Outcome, scoring: Scoring) -> float:
        return WORST if outcome.broken else max(self.merit(outcome, scoring), WORST + 1)

    def merit(self, outcome: Outcome, scoring: Scoring) -> float:
        """The score of an episode that did not blow up."""
        raise NotImplementedError
