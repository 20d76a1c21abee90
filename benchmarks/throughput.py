"""Simulated seconds per core: `evolve`, end to end, beside the plain PyBullet script."""

import json
import math
import subprocess
import time
from contextlib import suppress

import psutil
import pybullet as pb
import pybullet_data
from common import COMMAND, header, parser, row, workspace

from gaitsmith.body.robot_file import load_robot
from gaitsmith.body.solids import fuse_body
from gaitsmith.body.urdf_write import to_urdf


def plain_script(seconds: float = 60.0) -> float:
    """As people write it: 250 Hz, the default solver, two calls for each joint at each step."""
    pb.connect(pb.DIRECT)
    pb.setGravity(0, 0, -9.81)
    pb.setTimeStep(1 / 250)
    pb.loadURDF(f"{pybullet_data.getDataPath()}/plane.urdf")
    with workspace() as folder:  # PyBullet would give the massless IMU link a kilogram
        (folder / "robot.urdf").write_text(to_urdf(fuse_body(load_robot("hexapod").robot.body)))
        robot = pb.loadURDF(
            str(folder / "robot.urdf"), (0, 0, 0.12), flags=pb.URDF_USE_INERTIA_FROM_FILE
        )
    began = time.perf_counter()
    for step in range(int(250 * seconds)):
        for joint in range(pb.getNumJoints(robot)):
            leg, part = divmod(joint, 3)
            phase = 2 * math.pi * 1.5 * step / 250 + math.pi * (leg + leg // 2) + part * math.pi / 2
            pb.setJointMotorControl2(
                robot, joint, pb.POSITION_CONTROL, 0.2 * math.sin(phase), force=2.11
            )
            pb.getJointState(robot, joint)
        pb.stepSimulation()
    rate = seconds / (time.perf_counter() - began)
    pb.disconnect()
    return rate


def evolution(minutes: float, out: str) -> tuple[float, float]:
    """The rate per core from process start to exit, and the largest process's memory in MB."""
    words = ["evolve", "hexapod", "--minutes", str(minutes), "--out", out, "--json"]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, *(p.memory_info().rss for p in [process, *process.children()]))
        time.sleep(0.2)
    result = json.load(process.stdout)
    return result["simulated_seconds"] / (time.perf_counter() - began) / result[
        "workers"
    ], peak / 1e6


def main() -> None:
    arguments = parser(__doc__, minutes=2).parse_args()
    plain = plain_script()
    with workspace(arguments.keep) as folder:
        rate, megabytes = evolution(arguments.minutes, str(folder / "throughput"))
    header("Program", "Simulated s per second and core", "Ratio", "Largest process")
    row(["plain PyBullet script", f"{plain:.1f}", "1", ""])
    row(["`evolve hexapod`", f"{rate:.0f}", f"{rate / plain:.1f}", f"{megabytes:.0f} MB"])


if __name__ == "__main__":
    main()
