"""One walk or a race of several, with a clock that can pause, slow down and go back."""

import numpy as np

from gaitsmith.body.measures import size_of
from gaitsmith.control.gait import Walker
from gaitsmith.physics.terrain import Terrain, make_ground
from gaitsmith.studio.figure import Figure
from gaitsmith.studio.walk import HISTORY_SECONDS, Walk

LONGEST_STEP = 0.1  # s: a computer that cannot keep up plays more slowly


class Playback:
    def __init__(self, walkers: dict[str, Walker], terrain: Terrain = "flat") -> None:
        robots = [walker.robot for walker in walkers.values()]
        figures = list(map(Figure, robots))
        self.ground = make_ground(terrain, size_of(robots[0]), np.random.default_rng(0))
        width = 1.3 * max(figure.width for figure in figures) + 0.2 * figures[0].reach
        lanes = width * (np.arange(len(walkers)) - (len(walkers) - 1) / 2)
        self.walks = {
            name: Walk(walker, figure, self.ground, lane)
            for (name, walker), figure, lane in zip(walkers.items(), figures, lanes, strict=True)
        }
        self.span = float(np.ptp(lanes))
        self.time = self.latest = 0.0  # what is shown, and how far the simulation has come
        self.playing, self.speed = True, 1.0

    def advance(self, seconds: float) -> None:
        """After going back, it plays what was recorded until it has caught up."""
        if self.playing and not all(w.ending and w.time <= self.time for w in self.walks.values()):
            self.time += min(seconds, LONGEST_STEP) * self.speed
            self.latest = max(self.latest, self.time)
            for walk in self.walks.values():
                walk.run_until(self.time)

    def rewind(self, seconds: float) -> None:
        """Pause this long before the latest moment."""
        self.playing = False
        self.time = max(self.latest - float(np.clip(seconds, 0, HISTORY_SECONDS)), 0.0)

    def catch_up(self) -> None:
        """For whatever acts on the robot, which is only ever at the latest moment."""
        self.time, self.playing = self.latest, True
