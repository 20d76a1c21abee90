"""A spot check of the shipped gaits in the judge. benchmarks/ measures them in full."""

import pytest

from gaitsmith.control.gait import load_walker
from gaitsmith.control.steering import share_of_top
from gaitsmith.evolution.evaluation import Evaluation
from gaitsmith.evolution.workers import Workers

pytestmark = pytest.mark.parametrize("name", ["hexapod", "quadruped"])


def figures(name, **settings):
    return Evaluation(load_walker(name), episodes=1, seconds=5, **settings).figures(Workers(1))


def test_it_walks_alike_in_both_engines(name):
    judged, fast = figures(name), figures(name, engine="mujoco")
    assert (
        judged["body_lengths_per_second"] > {"hexapod": 2, "quadruped": 0.8}[name]
        and not judged["falls"]
    )
    assert fast["speed"] == pytest.approx(judged["speed"], rel=0.15)


@pytest.mark.parametrize(("axis", "share"), [(0, 0.5), (0, -0.5), (1, -0.5), (2, 0.5)])
def test_it_follows_a_command(name, axis, share):
    shares = tuple(share * (i == axis) for i in range(3))
    velocity = share_of_top(load_walker(name).gait.speeds, shares)
    made = figures(name, cmd_vel=velocity)[("forward_speed", "lateral_speed", "yaw_rate")[axis]]
    assert made == pytest.approx(velocity[axis], rel=0.25)


def test_it_stands_on_a_zero_command(name):
    # PyBullet's feet creep by a millimetre or two a second even under a robot that holds still.
    assert figures(name, cmd_vel=(0, 0, 0), nominal=True)["speed"] < 0.002
