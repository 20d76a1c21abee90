"""Placeholders are replaced and listed; what is plausible is left alone."""

from dataclasses import replace

import numpy as np
import pytest
from robots.builder import walker, with_joints, with_links
from robots.checks import assert_stands, imported

from gaitsmith.body.frames import GRAVITY
from gaitsmith.body.measures import size_of, standing_load
from gaitsmith.body.model import Shape

PLAIN = walker("upright", joints=2)


def test_a_sound_file_keeps_its_figures(tmp_path):
    robot, result = imported(PLAIN, tmp_path, "urdf")
    assert not result.warnings
    assert not [repair for repair in result.repairs if repair.startswith(("Replaced", "Scaled"))]
    for link in PLAIN.links:
        assert robot.body.link[link.name].mass == pytest.approx(link.mass)
        assert robot.body.link[link.name].inertia == pytest.approx(link.inertia, abs=1e-10)
    assert {(motor.stall, motor.max_speed) for motor in robot.motors} == {(2, 6)}


def test_each_bad_mass_and_inertia_is_repaired_and_named(tmp_path):
    faults = {
        "leg0_0_link": {"mass": 1e-5},
        "leg0_1_link": {"mass": 1000.0},
        "leg1_0_link": {"mass": 0.0},
        "leg1_1_link": {"inertia": np.eye(3)},
        "leg2_0_link": {"inertia": np.zeros((3, 3))},
        "leg2_1_link": {"inertia": np.diag([1e-6, 1e-6, 2e-5])},
        "leg3_0_link": {"inertia": 1e-12 * np.eye(3)},
        "leg3_1_link": {"centre_of_mass": np.array([0, 40.0, 0])},
    }
    body = PLAIN
    for name, change in faults.items():
        body = with_links(body, name, **change)
    robot, result = imported(body, tmp_path, mass=1.2)
    assert robot.body.mass == pytest.approx(1.2)
    for name in faults:
        link, true = robot.body.link[name], PLAIN.link[name]
        assert any(name in repair for repair in result.repairs)
        assert 1 / 3 < link.mass / true.mass < 3
        assert 1 / 4 < np.trace(link.inertia) / np.trace(true.inertia) < 4
        assert link.centre_of_mass == pytest.approx(true.centre_of_mass, abs=0.01)


@pytest.mark.parametrize("mass", [0.0, 1.0])
def test_with_no_real_masses_the_total_is_an_estimate(tmp_path, mass):
    robot, result = imported(with_links(PLAIN, mass=mass), tmp_path)
    assert 0.5 < robot.body.mass / PLAIN.mass < 2
    assert robot.body.link["trunk"].mass > 0.5 * robot.body.mass
    assert any("--mass" in warning for warning in result.warnings)


def test_masses_in_grams(tmp_path):
    links = tuple(replace(k, mass=1000 * k.mass, inertia=1000 * k.inertia) for k in PLAIN.links)
    robot, _ = imported(replace(PLAIN, links=links), tmp_path)
    assert robot.body.mass == pytest.approx(PLAIN.mass)


@pytest.mark.parametrize("figure", [0.0, 1000.0])
def test_placeholder_limits_become_modest_ones(tmp_path, figure):
    body = with_joints(PLAIN, lower=-figure, upper=figure, effort=figure, speed=figure)
    robot, result = imported(body, tmp_path, "urdf")
    assert_stands(robot)
    assert robot.motors[0].stall < 0.35 * PLAIN.mass * GRAVITY * 0.16
    assert robot.motors[0].max_speed == 6
    assert 0.1 < standing_load(robot)[1] < 1 / 3
    assert any("no usable effort or velocity limits" in warning for warning in result.warnings)
    assert any(f"effort limit of {figure:g} " in repair for repair in result.repairs)


def test_a_range_is_narrowed_to_the_servos_travel_inside_the_files(tmp_path):
    robot, _ = imported(with_joints(PLAIN, lower=-0.9, upper=2.5), tmp_path, "mg996r")
    lower, upper = robot.bounds
    assert upper - lower == pytest.approx(2.09)
    assert lower.min() >= -0.9
    assert_stands(robot)


def test_a_placeholder_trunk_does_not_shrink_the_body_length(tmp_path):
    body = with_links(PLAIN, "trunk", collisions=(Shape("sphere", (0.01,)),))
    robot, _ = imported(body, tmp_path)
    assert size_of(robot).length == pytest.approx(0.28)


def test_a_bare_skeleton_gets_feet_and_says_they_are_guessed(tmp_path):
    robot, result = imported(with_links(PLAIN, collisions=()), tmp_path)
    assert_stands(robot)
    assert any("where the foot is" in warning for warning in result.warnings)
