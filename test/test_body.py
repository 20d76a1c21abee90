"""The shipped robots and the body model."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import cKDTree

from gaitsmith.body.frames import heading_of, pose, quaternion_of, rotation_of, tilt_of, transform
from gaitsmith.body.kinematics import LegChain, link_poses
from gaitsmith.body.measures import size_of, standing_load, strength_warning
from gaitsmith.body.model import Shape
from gaitsmith.body.solids import fuse, solid, weld
from gaitsmith.body.urdf_read import parse_urdf
from gaitsmith.body.urdf_write import to_urdf
from gaitsmith.physics.conditions import Draw, realise
from gaitsmith.physics.engine import ENGINES, engine
from gaitsmith.physics.plant import Plant


@pytest.fixture(params=["hexapod", "quadruped"])
def robot(request):
    return request.getfixturevalue(request.param)


def test_the_shipped_robots_are_as_described(hexapod, quadruped):
    assert (len(hexapod.actuators), len(quadruped.actuators)) == (18, 12)
    assert hexapod.body.mass == pytest.approx(0.62 + 6 * 0.05 + 18 * 0.060)
    assert quadruped.body.mass == pytest.approx(0.55 + 4 * 0.06 + 12 * 0.055)
    assert size_of(hexapod).length == pytest.approx(0.24)
    assert hexapod.sensors == ["imu"]
    assert quadruped.sensors == ["imu", "joint_position", "joint_load"]


def test_no_pose_within_the_joint_ranges_makes_legs_touch(robot):
    clouds = []
    for leg in robot.legs:
        chain, points = LegChain(robot.body, leg), []
        names = [robot.body.joint[name].child for name in leg.joints[1:]] + [leg.foot.link]
        for angles in itertools.product(*np.linspace(chain.lower, chain.upper, 5).T):
            poses = link_poses(robot.body, dict(zip(leg.joints, angles, strict=True)))
            hip, knee, foot = (poses[name][:3, 3] for name in names)
            points += [*np.linspace(hip, knee, 8), *np.linspace(knee, foot, 10)]
        clouds.append(points)
    gaps = [cKDTree(a).query(b)[0].min() for a, b in itertools.combinations(clouds, 2)]
    assert min(gaps) > 0.022  # a foot's radius, and half a servo's width


def test_welded_halves_have_the_inertia_of_the_whole():
    turned = pose((0.1, 0.2, 0.3), (0.3, -0.8, 1.1))
    whole = solid(Shape("box", (0.4, 0.2, 0.1), turned), 2.0)
    halves = [
        solid(Shape("box", (0.2, 0.2, 0.1), turned @ pose((x, 0, 0))), 1.0) for x in (-0.1, 0.1)
    ]
    assert weld("both", halves).inertia == pytest.approx(whole.inertia)
    assert weld("both", halves).centre_of_mass == pytest.approx([0.1, 0.2, 0.3])


def test_quaternion_helpers_agree_with_euler_angles():
    matrix = pose(rpy=(0.2, -0.3, 2.5))
    quaternion = quaternion_of(matrix)
    assert rotation_of(quaternion) == pytest.approx(matrix[:3, :3])
    assert heading_of(quaternion) == pytest.approx(2.5)
    assert tilt_of(quaternion) == pytest.approx((np.sin(0.2) * np.cos(0.3), np.sin(-0.3)))


def test_a_urdf_survives_writing_and_reading(robot):
    again = parse_urdf(to_urdf(robot.body), "text")
    for before, after in zip(robot.body.links, again.links, strict=True):
        assert after.inertia == pytest.approx(before.inertia, abs=1e-11)
        for a, b in zip(before.visuals, after.visuals, strict=True):
            assert b.pose == pytest.approx(a.pose, abs=1e-7)


@pytest.mark.parametrize("name", ENGINES)
def test_our_kinematics_are_the_engines(robot, name):
    rng = np.random.default_rng(0)
    bent = replace(
        robot,
        actuators=tuple(replace(a, stance=rng.uniform(a.lower, a.upper)) for a in robot.actuators),
    )
    plant = Plant(realise(bent, Draw((0,), nominal=True)), engine(name), 1, 0.02)
    feet = plant.state.foot_position[0] - plant.state.position[0]
    links = plant.world.link_poses()[:, :3] - plant.state.position[0]
    plant.close()
    poses = link_poses(bent.body, bent.stance_angles)
    assert links == pytest.approx(
        np.array([poses[link.name][:3, 3] for link in fuse(bent).body.links]), abs=1e-6
    )
    for leg, foot in zip(bent.legs, feet, strict=True):
        angles = np.array([[bent.stance_angles[joint] for joint in leg.joints]])
        assert LegChain(bent.body, leg).forward(angles)[0][0] == pytest.approx(foot, abs=1e-6)
        assert transform(poses[leg.foot.link], leg.foot.point) == pytest.approx(foot, abs=1e-6)


@pytest.mark.parametrize("name", ENGINES)
def test_a_standing_robots_feet_carry_its_weight(robot, name):
    plant = Plant(realise(robot, Draw((0,), nominal=True)), engine(name), 1, 0.02)
    for _ in range(50):
        plant.step(robot.stance[None])
    plant.close()
    assert plant.state.foot_force.sum() == pytest.approx(robot.body.mass * 9.81, rel=0.02)
    assert plant.state.trunk_force[0] == 0
    assert plant.state.position[0, 2] == pytest.approx(size_of(robot).origin_height, abs=0.005)


def test_weak_servos_are_named_with_the_shortfall(hexapod):
    assert strength_warning(hexapod) is None
    needed = standing_load(hexapod)[1] * 2.11
    weak = tuple(replace(a, motor=replace(a.motor, stall=needed / 1.5)) for a in hexapod.actuators)
    assert "too weak to stand, by a factor of 1.5" in strength_warning(
        replace(hexapod, actuators=weak)
    )
