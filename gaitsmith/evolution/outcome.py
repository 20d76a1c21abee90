"""One gait's episode, boiled down to figures."""

import math
from dataclasses import dataclass, field

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import heading_of, tilt_of
from gaitsmith.control.steering import Velocity
from gaitsmith.evolution.episode import Trace
from gaitsmith.evolution.referee import ARRIVED, TRAPPED

PATH_POINTS = 201
LANDING = 1.5  # body weights: more force than this from the ground is a landing


@dataclass(frozen=True)
class Outcome:
    """Means over the episode, in SI units. The clock runs on after a fall that ends it."""

    commanded: Velocity
    simulated_seconds: float
    fell: bool
    broken: bool = False  # the simulation blew up, and the figures below are void
    distance: float = 0.0  # from start to end, seen from above
    forward_speed: float = 0.0
    lateral_speed: float = 0.0  # to the left
    yaw_rate: float = 0.0
    speed: float = 0.0  # along the commanded direction; with none, distance over time
    cross_speed: float = 0.0  # across the commanded direction; with none, distance over time
    strikes: float = 0.0  # share of the time with the trunk on the ground
    slip: float = 0.0  # speed of the feet that are on the ground
    strain: float = 0.0  # the highest root-mean-square force of any actuator, in stalls
    rocking: float = 0.0  # standard deviation of roll and pitch together
    impacts: int = 0  # of the trunk on the ground, counting at most one a second
    upside_down: bool = False  # at the end
    ending: str = ""  # of referee.py
    seconds_left: float = 0.0  # of an episode that ended early
    farthest: float = 0.0  # from the start at any time, height included
    # The peak force of the ground in each landing, in body weights, where the task watches.
    landings: tuple[float, ...] = ()
    contact: tuple[float, ...] = ()  # each foot's share of the time on the ground
    # The trunk's position in the world, at even intervals from start to end.
    path: Array = field(default_factory=lambda: np.zeros((1, 3)), compare=False, repr=False)

    @property
    def breached(self) -> bool:
        """It went beyond a stability limit."""
        return self.ending not in ("", TRAPPED, ARRIVED)

    @property
    def travel(self) -> Array:
        """x and y from start to end. The robot starts out facing +x."""
        return self.path[-1, :2] - self.path[0, :2]


def summarise(trace: Trace, row: int, commanded: Velocity, skip: float = 0.0) -> Outcome:
    """The figures of one copy. The first `skip` seconds are left out if it gets past them."""
    episode, ticks = trace.episode, int(trace.ticks[row])
    simulated, fell = ticks / episode.rate, bool(trace.fell[row])
    if trace.broken[row] or not ticks:
        return Outcome(commanded, simulated, fell=True, broken=True)

    first = round(skip * episode.rate) if skip < simulated else 0

    def own(samples: Array) -> Array:
        return np.ascontiguousarray(samples[first : ticks + 1, row])

    states, robot, rules, ending = trace.states, episode.robot, episode.rules, trace.endings[row]
    stopped = (fell and rules.stop_on_fall) or ending not in ("", ARRIVED)
    seconds = (episode.seconds if stopped else simulated) - first / episode.rate
    # An organism has no front, and goes by the world's axes.
    heading = np.unwrap(heading_of(own(states.orientation))) * (not robot.framework)
    places, struck = own(states.centre), (own(states.trunk_force) > 0) & robot.stands
    dx, dy = np.diff(places[:, :2], axis=0).T
    # Sent straight, travel is measured along the starting heading, so that veering shows as drift.
    # Sent round a curve, it is measured along the heading of the moment.
    facing = heading[1:] if commanded[2] else heading[0]
    forward = float((dx * np.cos(facing) + dy * np.sin(facing)).sum()) / seconds
    lateral = float((dy * np.cos(facing) - dx * np.sin(facing)).sum()) / seconds
    distance = math.hypot(dx.sum(), dy.sum())
    along = across = distance / seconds
    if rules.directed and (asked := math.hypot(*commanded[:2])):
        along = (forward * commanded[0] + lateral * commanded[1]) / asked
        across = abs(lateral * commanded[0] - forward * commanded[1]) / asked
    touching = own(states.foot_force) > 0
    planted = touching[1:] & touching[:-1]
    slid = np.linalg.norm(np.diff(own(states.foot_position)[..., :2], axis=0), axis=2)
    stall = np.array([motor.stall for motor in robot.motors])
    return Outcome(
        commanded,
        simulated,
        fell,
        distance=distance,
        forward_speed=forward,
        lateral_speed=lateral,
        yaw_rate=float(heading[-1] - heading[0]) / seconds,
        speed=along,
        cross_speed=across,
        strikes=float(struck.mean()),
        slip=float((slid * planted).sum() / max(planted.sum(), 1)) * episode.rate,
        strain=float(np.sqrt(np.square(own(trace.forces) / stall).mean(axis=0)).max()),
        rocking=float(np.hypot(*np.std(tilt_of(own(states.orientation)), axis=1)))
        * (not robot.framework),
        impacts=count_impacts(struck, episode.rate),
        upside_down=bool(np.square(states.orientation[ticks, row, :2]).sum() > 0.5),
        ending=ending,
        seconds_left=max(episode.seconds - simulated, 0.0),
        farthest=float(np.linalg.norm(places - places[0], axis=1).max()),
        landings=landings(places[:, 2], episode.rate, robot.gravity) if rules.watched else (),
        contact=tuple(touching.mean(axis=0).tolist()),
        path=states.centre[np.linspace(first, ticks, PATH_POINTS).round().astype(int), row],
    )


def landings(heights: Array, rate: float, gravity: float) -> tuple[float, ...]:
    """From the height of the centre of mass, which tells of a blow to any part in any engine."""
    force = 1 + np.diff(heights, 2) * rate**2 / gravity
    starts = np.flatnonzero(np.diff((force > LANDING).astype(int), prepend=0) > 0)
    return tuple(np.maximum.reduceat(force, starts).round(3).tolist()) if starts.size else ()


def count_impacts(touching: Array, rate: float) -> int:
    """From whether the trunk touches at each tick. After an impact, none counts for a second."""
    count, deaf_until = 0, 0.0
    for tick in np.flatnonzero(touching).tolist():
        if tick >= deaf_until:
            count, deaf_until = count + 1, tick + rate
    return count
