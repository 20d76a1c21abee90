"""Bishop's spider: its geometry, its linkages in both engines, and his world."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from gaitsmith.body.frames import pose, transform
from gaitsmith.body.kinematics import link_poses
from gaitsmith.body.linkage import Mobility, Struts, built_lengths, standing_poses
from gaitsmith.body.measures import size_of, standing_feet
from gaitsmith.body.robot_file import copy_robot, load_robot
from gaitsmith.body.solids import fuse
from gaitsmith.body.symmetry import FRONT_BACK, LEFT_RIGHT, mirror_of
from gaitsmith.body.urdf_read import read_urdf
from gaitsmith.errors import InputError
from gaitsmith.physics.conditions import Draw, realise
from gaitsmith.physics.engine import ENGINES, Scene, engine
from gaitsmith.physics.terrain import Ground, make_ground
from gaitsmith.ros.description import robot_description

TICK = 0.012


def driven(robot, name, set_points, pinned=True):
    """The state after each tick."""
    world = engine(name)([Scene(fuse(robot), Ground(), 0.8, pinned)], TICK)
    states = []
    for row in set_points:
        world.step(row[None], np.ones(1, dtype=bool))
        states.append(world.state())
    world.close()
    return states


def test_the_first_leg_is_where_his_table_puts_it(spider):
    """Worked by hand from the middles of Table 4.2."""
    hip, out = np.array([0.1125, 0.1125, -0.1]), np.array([1, 1, 0]) / math.sqrt(2)
    thigh = math.cos(0.275) * out + (0, 0, math.sin(0.275))
    shin = math.cos(1.225) * out - (0, 0, math.sin(1.225))
    assert standing_feet(spider)[0] == pytest.approx(hip + 0.315 * thigh + 0.245 * shin)
    swing = np.linalg.norm(hip + 0.245 * thigh - (0.245, 0.02, 0.1))
    slider = 0.315 + 0.1 * math.cos(1.5) - math.sqrt(0.2**2 - (0.1 * math.sin(1.5)) ** 2)
    lengths = built_lengths(spider)
    assert lengths[[0, 1, 3]] == pytest.approx([swing, swing, slider])
    assert spider.bounds[1] == pytest.approx(lengths / 3) == -spider.bounds[0]
    assert [motor.stiffness for motor in spider.motors] == [1100, 1100, 1100, 1500] * 4


def test_each_leg_is_the_last_turned_by_a_quarter(spider):
    lines = Struts(spider).lines(standing_poses(spider))
    for points in (lines.start, lines.end):
        assert transform(pose(rpy=(0, 0, math.pi / 2)), points[:-4]) == pytest.approx(points[4:])


def test_it_weighs_what_its_parts_do(spider):
    tubes = 0.2 * (0.2 + 4 * (0.245 + 0.145))
    actuators = 8 * (0.46 + 0.105) + 4 * (0.4 + 0.0885)
    assert spider.body.mass == pytest.approx(2 + 1 + tubes + 4 * (0.49 + 0.195) + actuators)


def test_each_episode_draws_another_body_within_the_table(spider):
    bodies = [realise(spider, Draw((seed,))).scene.robot for seed in range(30)]
    lengths = [size_of(robot).length for robot in bodies]
    assert 0.44 <= min(lengths) < 0.46 and 0.52 < max(lengths) <= 0.54
    assert max(motor.stiffness for robot in bodies for motor in robot.motors) <= 1500
    assert realise(spider, Draw((3,))).scene.robot.body.mass == bodies[3].body.mass
    assert realise(spider, Draw((3,), nominal=True)).scene.robot.body.mass == spider.body.mass


def test_the_knees_lever_is_the_slope_of_its_sliders_path(spider):
    def slider(angle):
        poses = link_poses(spider.body, {"left_front_hinge": angle})
        return Struts(spider).lines(np.array([poses[name] for name in spider.body.link])).length[3]

    mobility, foot = Mobility(spider), standing_feet(spider)[0]
    swept = mobility.displacement(2, foot)[3] - mobility.displacement(1, foot)[3]
    per_radian = (slider(1e-6) - slider(-1e-6)) / 2e-6
    assert np.linalg.norm(swept) == pytest.approx(0.245 / abs(per_radian))


def test_both_engines_move_its_legs_alike(spider):
    times = np.arange(120)[:, None] * TICK
    set_points = 0.6 * spider.bounds[1] * np.sin(5 * times) * np.cos(np.arange(16))
    fast, judged = (driven(spider, name, set_points) for name in ENGINES)
    for field, tolerance in (("actuator_position", 0.005), ("foot_position", 0.02)):
        one, other = (np.array([getattr(s, field)[0] for s in own]) for own in (fast, judged))
        assert np.ptp(one, axis=0).max() > 10 * tolerance
        assert np.abs(one - other).max() < tolerance


@pytest.mark.parametrize("name", ENGINES)
def test_its_actuators_have_end_stops(spider, name):
    for way in (1, -1):
        beyond = np.linspace(0, 1.6, 100)[:, None] * spider.bounds[1] * way
        shares = driven(spider, name, beyond)[-1].actuator_position[0] / spider.bounds[1] * way
        assert shares[0::4].min() > 0.95 and shares[3::4].min() > 0.95 and shares.max() < 1.15


def test_it_stands_on_its_springs_alike_in_both_engines(spider):
    fast, judged = (driven(spider, name, np.zeros((200, 16)), False)[-1] for name in ENGINES)
    for state in (fast, judged):
        assert state.foot_force.sum() == pytest.approx(9.81 * spider.body.mass, rel=0.02)
        assert 0.02 < size_of(spider).origin_height - state.position[0, 2] < 0.07
    assert fast.position == pytest.approx(judged.position, abs=0.006)


@pytest.mark.parametrize("name", ENGINES)
def test_its_actuators_cannot_push_it_along_in_free_fall(spider, name):
    """A wrench in a wrong frame would. The trunk is turned, so that no two frames agree."""
    body = replace(spider.body, placements={spider.trunk: pose(rpy=(0.5, 0.9, 2))})
    scene = Scene(replace(spider, body=body), Ground(drop=50))
    world = engine(name)([scene], TICK)
    before = world.link_poses()[0, 3:]
    for tick in range(150):  # out and back along one path, which leaves no turn
        reach = math.sin(math.pi * min(tick / 100, 1)) * 0.5
        world.step(reach * spider.bounds[1] * np.cos(np.arange(16))[None], np.ones(1, dtype=bool))
    after = world.link_poses()[0]
    world.close()
    assert np.abs(after[:2]).max() < 0.01 and abs(before @ after[3:]) > math.cos(0.02)


@pytest.mark.parametrize("name", ["spider", "hexapod", "braga"])
def test_a_mirrored_command_moves_the_feet_to_their_mirror_image(name):
    robot = load_robot(name).robot
    set_points = np.tile(0.15 * robot.bounds[1] * np.cos(3 * np.arange(len(robot.stance))), (90, 1))
    rest = driven(robot, "mujoco", 0 * set_points)[-1].foot_position[0]
    moved = driven(robot, "mujoco", set_points)[-1].foot_position[0] - rest
    for axis in (LEFT_RIGHT, FRONT_BACK):
        mirror, flip = mirror_of(robot, axis), np.where(np.arange(3) == axis, -1, 1)
        assert (mirror(mirror(set_points)) == set_points).all()
        image = driven(robot, "mujoco", mirror(set_points))[-1].foot_position[0] - rest
        twins = [np.linalg.norm(rest - foot * flip, axis=1).argmin() for foot in rest]
        # The spider's twisting actuators make it only nearly symmetric.
        slack = 0.5 if name == "spider" else 0.02
        assert np.linalg.norm(image - moved[twins] * flip) < slack * np.linalg.norm(moved)


def test_his_terrain_is_the_same_size_for_any_robot(spider, hexapod):
    grounds = [
        make_ground("bishop", size_of(robot), np.random.default_rng(seed))
        for seed, robot in enumerate([spider, hexapod])
    ]
    for ground in grounds:
        assert ground.heights.shape == (256, 256) and ground.extent == pytest.approx([50, 50])
        assert np.percentile(ground.heights, [0, 50, 100]) == pytest.approx(
            [0, 0.065, 0.13], abs=1e-3
        )
        assert np.abs(ground.corner + 25).max() <= 5
    assert (grounds[0].corner != grounds[1].corner).all()


def test_its_description_is_standard_urdf(tmp_path):
    for name in ("spider", "braga"):
        text = robot_description(load_robot(name))
        assert not re.search("spherical|capsule", text)
        (tmp_path / "a.urdf").write_text(text)
        assert read_urdf(tmp_path / "a.urdf").mass == pytest.approx(
            load_robot(name).robot.body.mass
        )


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("rise: [0.18, 0.22]", "rise: [0.22, 0.18]", "lower limit first"),
        ("rise: [0.18, 0.22]", "rize: [0.18, 0.22]", "Did you mean 'rise'"),
        ("rise: [0.18, 0.22]", "rise: [18, 22]", "less than or equal to 2"),
        ("knee_crank: [0.09, 0.11]", "knee_crank: 0.2", "the knee jams"),
        ("knee_bend: [1.3, 1.7]", "knee_bend: 2.5", "runs off the thigh"),
        ("shin_length: [0.22, 0.27]", "shin_length: 0.05", "do not reach"),
        ("ball_distance: [0.22, 0.27]", "ball_distance: 0.5", "no longer than"),
        ("spider:", "spyder:", "Did you mean 'spider'"),
    ],
)
def test_a_slip_in_its_file_is_named(refused, tmp_path, old, new, said):
    path = copy_robot(load_robot("spider"), tmp_path)
    path.write_text(path.read_text().replace(old, new))
    message = refused("check", path)
    assert re.search(rf"{re.escape(str(path))}:\d+:", message) and said in message


def test_its_file_cut_off_anywhere_is_refused(tmp_path):
    path = copy_robot(load_robot("spider"), tmp_path)
    text = path.read_text().rstrip()
    for length in range(0, len(text), 3):
        path.write_text(text[:length])
        with pytest.raises(InputError):
            load_robot(path)


def test_a_controller_for_servo_legs_is_refused(refused, tmp_path):
    message = refused("evolve", "spider", "--controller", "cpg", "--out", tmp_path / "run")
    assert "--controller perceptron" in message and not (tmp_path / "run").exists()
