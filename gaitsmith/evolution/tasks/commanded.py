"""Tasks: which commands a gait is given, and what it scores for following them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gaitsmith.actuators.servos import SUSTAINED
from gaitsmith.body.measures import Size
from gaitsmith.control.steering import Velocity
from gaitsmith.evolution.outcome import Outcome

WORST = -100.0  # a simulation that blows up
FALL = 2.0
STRIKES = 3.0
SLIP = 0.3
STRAIN = 5.0
ROCKING = 2.0


@dataclass(frozen=True)
class Task:
    episodes: int  # for each candidate in a generation, unless the experiment says otherwise
    shares: Callable[[int, np.random.Generator], Velocity]  # episode n's command, of top speed
    score: Callable[[Outcome, Size, float], float]  # the third is the `ceiling` of caution.py


def travel_score(outcome: Outcome, size: Size, ceiling: float, tracking: float = 0.0) -> float:
    """Body lengths a second as commanded, less penalties. docs/evolution.md explains each."""
    if outcome.broken:
        return WORST
    # A turn counts as the travel of a point half a body length from the centre.
    scale = np.array([1 / size.length, 1 / size.length, 0.5])
    asked = np.array(outcome.commanded) * scale
    made = np.array([outcome.forward_speed, outcome.lateral_speed, outcome.yaw_rate]) * scale
    direction = asked / max(np.linalg.norm(asked), 1e-9)
    progress = made @ direction
    credit = min(progress, ceiling)
    # In proportion to the travel, so that it weighs the same on a slow robot as on a fast one.
    overwork = 1 - np.exp(-STRAIN * max(0.0, outcome.strain - SUSTAINED) ** 2)
    penalties = (
        np.linalg.norm(made - progress * direction),
        tracking * abs(np.linalg.norm(asked) - progress),
        FALL * outcome.fell,
        STRIKES * outcome.strikes,
        SLIP * outcome.slip / size.length,
        overwork * (max(credit, 0.0) + 0.2),
        ROCKING * outcome.rocking,
    )
    return float(credit - sum(penalties))


def _steering(episode: int, rng: np.random.Generator) -> Velocity:
    """Every other episode is full speed ahead; between them come the other directions."""
    if episode % 2 == 0:
        return 1.0, 0.0, 0.0
    share, side = rng.uniform(0.4, 1.0), float(rng.choice([-1, 1]))
    turning = (0.0, 0.0, side * share) if rng.random() < 0.5 else (0.6 * share, 0.0, side * 0.4)
    return [(-share, 0.0, 0.0), (0.0, side * share, 0.0), turning][episode // 2 % 3]


TASKS = {
    "forward": Task(2, lambda episode, rng: (1.0, 0.0, 0.0), travel_score),
    "steering": Task(6, _steering, partial(travel_score, tracking=0.3)),
}
