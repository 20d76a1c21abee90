"""A running ROS 2 graph, reached through `ros/studio_node.py` in a child process."""

import json
import math
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from gaitsmith.body.frames import pose, rotation_of
from gaitsmith.body.kinematics import link_poses
from gaitsmith.body.robot_file import load_robot
from gaitsmith.control.interface import Speeds
from gaitsmith.control.steering import Velocity, share_of_top
from gaitsmith.errors import InputError
from gaitsmith.files.shipped import shipped
from gaitsmith.ros.graph import require_ros
from gaitsmith.studio.figure import Figure, Frame, rows_of
from gaitsmith.studio.folder import Folder

CAUTIOUS = Speeds.linear(0.1, 0.05, 0.5)  # for a controller that does not say how fast it can go
STALE_SECONDS = 1.0


class Attached:
    def __init__(self, folder: Folder) -> None:
        require_ros()
        self._folder, self._moving, self._heard = folder, False, -math.inf
        self.news: dict[str, Any] = {}  # the latest value of each key that the node has sent
        self.figure: Figure | None = None
        self._robot, self._problem = "", ""
        self._child = subprocess.Popen(
            [sys.executable, "-m", "gaitsmith.ros.studio_node"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert self._child.stdin
        self._orders, self._lock = self._child.stdin, threading.Lock()
        os.set_blocking(self._orders.fileno(), False)  # a hung node must not hang the server
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._child.stdout
        with self._child.stdout as lines:
            for line in lines:
                with suppress(ValueError, TypeError):  # a middleware may print there too
                    self._hear(dict(json.loads(line)))

    def _hear(self, news: dict[str, Any]) -> None:
        known = self.news
        if "positions" in news:
            if self.silent:  # it may be another robot now, with other sensors
                known = {k: v for k, v in known.items() if k not in ("place", "turn", "imu")}
            self._heard = time.monotonic()
        self.news = known | news

    @property
    def silent(self) -> bool:
        return time.monotonic() - self._heard > STALE_SECONDS

    @property
    def ended(self) -> bool:
        return self._child.poll() is not None

    def _send(self, **order: Any) -> None:
        """From any thread: a short write to a pipe is not split."""
        with self._lock, suppress(OSError, ValueError):
            os.write(self._orders.fileno(), json.dumps(order).encode() + b"\n")

    def drive(self, shares: Velocity) -> None:
        """Call it several times a second. At rest it leaves `cmd_vel` to others."""
        if any(shares) or self._moving:
            speeds = Speeds(**self.news["speeds"]) if "speeds" in self.news else CAUTIOUS
            self._send(cmd_vel=share_of_top(speeds, shares))
        self._moving = any(shares)

    def stop(self) -> None:
        self._send(call="stop")

    def release(self) -> None:
        self._send(call="release")

    @property
    def status(self) -> str:
        if self.ended:
            return "The ROS node has ended, so Stop cannot reach the robot. Attach again."
        if "driver" not in self.news:
            return "Looking for a driver"
        quiet = " No joint_states are coming." * self.silent
        return f"Driver: {self.news['driver'].rstrip('.')}.{quiet} {self._problem}".strip()

    def frame(self) -> Frame | None:
        """On level ground: a real robot does not know its height, nor its place."""
        news = self.news
        if (name := news.get("robot", "")) != self._robot:
            self._robot, self.figure, self._problem = name, None, ""
            try:
                path = shipped("robot").get(name.lower()) or self._folder.readable(Path(name))
                self.figure = Figure(load_robot(path).robot)
            except InputError as error:
                self._problem = f"Its robot cannot be drawn: {error}"
        if self.figure is None:
            return None
        robot, efforts = self.figure.robot, news.get("loads") or news.get("forces")
        poses = link_poses(robot.body, robot.stance_angles | news.get("positions", {}))
        trunk = pose(news.get("place", (0, 0, 0)))
        trunk[:3, :3] = rotation_of(np.array(news.get("turn") or news.get("imu", (0, 0, 0, 1))))
        trunk = trunk @ np.linalg.inv(poses[robot.trunk])
        links = rows_of(trunk @ np.array([poses[name] for name in robot.body.link]))
        loads = None  # of servos that report none
        if efforts:
            loads = np.array([abs(efforts.get(a.name, 0)) / a.motor.stall for a in robot.actuators])
        return Frame(self.figure.seated(links), loads)

    def close(self, stop: bool) -> None:
        """The node stops the robot unless it is told not to, as it would if the studio died."""
        self.drive((0, 0, 0))
        if not stop:
            self._send(leave=True)
        with self._lock:
            self._orders.close()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(10)
        self._child.kill()
        self._child.wait()
