"""The baseline: PyBullet as people script it, at 250 Hz, with two calls a joint at each step."""

import math
import time
from functools import cache
from typing import Any

import numpy as np
import pybullet as pb
import pybullet_data
from common import workspace

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.body.robot_file import load_robot
from gaitsmith.body.solids import fuse_body
from gaitsmith.body.urdf_write import to_urdf
from gaitsmith.control.cpg.controller import Cpg
from gaitsmith.control.interface import Command

RATE, STALL, START = 250, 2.11, (0, 0, 0.12)


@cache
def hexapod() -> int:
    """One world for the life of the process."""
    pb.connect(pb.DIRECT)
    pb.setGravity(0, 0, -9.81)
    pb.setTimeStep(1 / RATE)
    pb.loadURDF(f"{pybullet_data.getDataPath()}/plane.urdf")
    with workspace() as folder:  # PyBullet would give the massless IMU link a kilogram
        (folder / "robot.urdf").write_text(to_urdf(fuse_body(load_robot("hexapod").robot.body)))
        return pb.loadURDF(str(folder / "robot.urdf"), START, flags=pb.URDF_USE_INERTIA_FROM_FILE)


def step(robot: int, targets: list[float]) -> None:
    for joint, target in enumerate(targets):
        pb.setJointMotorControl2(robot, joint, pb.POSITION_CONTROL, target, force=STALL)
        pb.getJointState(robot, joint)
    pb.stepSimulation()


def rate(seconds: float = 60.0) -> float:
    """Simulated seconds a second, on one core."""
    robot, began = hexapod(), time.perf_counter()
    leads = [math.pi * (joint // 3 + joint // 6) + joint % 3 * math.pi / 2 for joint in range(18)]
    for number in range(int(RATE * seconds)):
        step(robot, [0.2 * math.sin(math.tau * 1.5 * number / RATE + lead) for lead in leads])
    return seconds / (time.perf_counter() - began)


def distance(weights: Any, seconds: float = 4.0) -> float:
    """Metres forward, less metres aside, of a `cpg` gait at 50 Hz."""
    robot, controller = hexapod(), Cpg([weights])
    pb.resetBasePositionAndOrientation(robot, START, (0, 0, 0, 1))
    for joint in range(18):
        pb.resetJointState(robot, joint, 0)
    forward = Command(np.array([[1.0, 0, 0]]), np.zeros(1))
    for _ in range(int(50 * seconds)):
        turned, spin = pb.getBasePositionAndOrientation(robot)[1], pb.getBaseVelocity(robot)[1]
        targets = controller.step(Sensors(np.array([turned]), np.array([spin])), forward, 0.02)
        for _ in range(RATE // 50):
            step(robot, targets[0].tolist())
    x, y, _ = pb.getBasePositionAndOrientation(robot)[0]
    return x - abs(y)
