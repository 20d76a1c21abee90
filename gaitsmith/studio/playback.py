"""One walk or a race of several, with a clock that can pause, slow down and go back."""

from collections.abc import Iterator

import numpy as np

from gaitsmith.body.frames import pose
from gaitsmith.body.measures import size_of
from gaitsmith.body.model import Shape
from gaitsmith.control.gait import Walker
from gaitsmith.physics.terrain import Ground, Terrain, make_ground
from gaitsmith.studio.figure import Figure, Solids
from gaitsmith.studio.walk import HISTORY_SECONDS, Walk

LONGEST_STEP = 0.1  # s: a computer that cannot keep up plays more slowly
_FLAG = (225, 35, 35)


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
        shapes = (shape for walk in self.walks.values() for shape in _flag(walk, self.ground))
        self.flags = Solids.of((shape, _FLAG) for shape in shapes)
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


def _flag(walk: Walk, ground: Ground) -> Iterator[Shape]:
    """If it has one: a pole, a cloth, and a ring of pegs within which it is reached."""
    if walk.goal is None:
        return
    size, turns = walk.figure.reach, np.linspace(0, 2 * np.pi, 24, endpoint=False)
    offsets = walk.goal.radius * np.column_stack([np.cos(turns), np.sin(turns)])
    places = walk.start[:2] + walk.goal.flag + np.vstack([(0, 0), offsets])
    foot, *pegs = np.column_stack([places, ground.height(*places.T)])
    yield Shape("cylinder", (0.015 * size, 1.6 * size), pose(foot + size * np.array([0, 0, 0.8])))
    cloth = pose(foot + size * np.array([0.25, 0, 1.45]))
    yield Shape("box", (0.5 * size, 0.01 * size, 0.3 * size), cloth)
    yield from (Shape("sphere", (0.025 * size,), pose(peg)) for peg in pegs)
