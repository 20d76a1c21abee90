"""How long the controller node takes to load Bishop's largest network, and whether it keeps time.

The shipped spider gait, with 1,326 weights, is the baseline.
"""

import os
import subprocess
import sys
from pathlib import Path

from common import gaitsmith, header, row, workspace

from gaitsmith.body.robot_file import load_robot
from gaitsmith.control.gait import load_gait, make_gait, write_gait
from gaitsmith.control.kinds import KINDS

LARGEST = {"perceptrons": 150, "history": 150, "wiring": "random"}
SENSES = ["position", "load", "direction"]
# The node's whole start, in a new process. ROS 2's own is timed apart.
START = """
import sys, time
began = time.monotonic()
import rclpy
from gaitsmith.ros.controller_node import ControllerNode
rclpy.init(args=["controller", "--ros-args", "--params-file", sys.argv[2]])
imported = time.monotonic()
ControllerNode()
print(time.monotonic() - imported, time.monotonic() - began)
"""


def start_seconds(gait: Path) -> list[float]:
    environment = os.environ | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    script = gait.with_name("start.py")
    script.write_text(START)
    words = [sys.executable, script, "--params-file", gait]
    done = subprocess.run(words, env=environment, capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()]


def main() -> None:
    robot, small = load_robot("spider").robot, load_gait("spider")
    space = KINDS["perceptron"].space(robot, LARGEST | {"senses": SENSES})
    large = make_gait(robot, "perceptron", space.weights(space.start), small.rate)
    header("Weights", "Node made, s", "With imports, s", "Latency, ms", "99th", "Ticks missed")
    with workspace() as folder:
        for gait in (small, large):
            write_gait(path := folder / "gait.yaml", gait)
            count = len(gait.weights.input_weights) + len(gait.weights.output_weights)
            made = gaitsmith("sim", path, "--seconds", 30, "--cmd-vel", 1, 0, 0)
            latency = made["latency_median_ms"], made["latency_p99_ms"]
            missed = f"{made['missed_ticks']} of {made['ticks']}"
            row([f"{count:,}", *start_seconds(path), *latency, missed])


if __name__ == "__main__":
    main()
