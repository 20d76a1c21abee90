"""What a simulated robot publishes besides its joints: its other sensors, and where it is."""

from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import Imu, Range
from std_msgs.msg import String

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.arrays import Array
from gaitsmith.body.frames import GRAVITY, rotation_of
from gaitsmith.body.model import Robot
from gaitsmith.body.urdf_robot import RANGE_LINK, RobotSource
from gaitsmith.physics.engine import State
from gaitsmith.ros import messages
from gaitsmith.ros.description import robot_description

try:
    from tf2_msgs.msg import TFMessage
except ImportError:  # the PyPI wheels do not have it
    TFMessage = None


def publish_description(node: Node, source: RobotSource) -> None:
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    publisher = node.create_publisher(String, "robot_description", latched)
    publisher.publish(String(data=robot_description(source)))


class BodyTopics:
    def __init__(self, node: Node, robot: Robot, tick: float) -> None:
        self._trunk, self._tick = robot.trunk, tick
        self._imu_frame = "imu_link" if "imu_link" in robot.body.link else robot.trunk
        self._last_velocity = np.zeros(3)
        self._imu = node.create_publisher(Imu, "imu/data", 10) if robot.has_imu else None
        self._odom = node.create_publisher(Odometry, "odom", 10)
        self._has_odometry = robot.has_odometry
        self._range = (
            node.create_publisher(Range, "range", 10) if "range" in robot.sensors else None
        )
        self._readings: list[tuple[Any, Any]] = []  # each with its publisher
        self._tf = TFMessage and node.create_publisher(TFMessage, "/tf", 100)

    def read(self, stamp: int, sensors: Sensors, state: State) -> None:
        """Call it once a tick: the acceleration is the change since the last call."""
        felt = (state.velocity[0] - self._last_velocity) / self._tick + (0, 0, GRAVITY)
        self._last_velocity, self._readings = state.velocity[0], []
        if self._imu:
            felt = felt @ rotation_of(state.orientation[0])
            self._readings.append((self._imu, messages.imu(stamp, self._imu_frame, sensors, felt)))
        if self._has_odometry and sensors.place is not None:
            self._readings.append((self._odom, self._odometry(stamp, sensors.place[0], state)))
        if self._range and sensors.beam is not None:
            self._readings.append(
                (self._range, messages.beam(stamp, RANGE_LINK, sensors.beam[0].item()))
            )

    def publish_readings(self) -> None:
        for publisher, message in self._readings:
            publisher.publish(message)

    def _odometry(self, stamp: int, place: Array, state: State) -> Odometry:
        linear = state.velocity[0] @ rotation_of(state.orientation[0])
        twist = np.concatenate([linear, state.angular_velocity[0]])
        return messages.odometry(stamp, self._trunk, np.append(place, state.orientation[0]), twist)

    def publish_pose(self, stamp: int, state: State) -> None:
        """The truth. On a robot that has odometry, `odom` carries that sensor's reading instead."""
        pose = np.concatenate([state.position[0], state.orientation[0]])
        if not self._has_odometry and self._odom.get_subscription_count():
            self._odom.publish(self._odometry(stamp, state.position[0], state))
        if self._tf:
            self._tf.publish(
                TFMessage(transforms=[messages.odom_transform(stamp, self._trunk, pose)])
            )
