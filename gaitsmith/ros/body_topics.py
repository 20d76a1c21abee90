"""What a simulated robot publishes besides its joints: its IMU, and where it really is."""

import numpy as np
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import Imu
from std_msgs.msg import String

from gaitsmith.actuators.sensors import Sensors
from gaitsmith.body.frames import GRAVITY, rotation_of
from gaitsmith.body.model import Robot
from gaitsmith.body.urdf_robot import RobotSource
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
        self._tf = TFMessage and node.create_publisher(TFMessage, "/tf", 100)

    def imu_message(self, stamp: int, sensors: Sensors, state: State) -> Imu:
        """Call it once a tick: the acceleration is the change since the last call."""
        felt = (state.velocity[0] - self._last_velocity) / self._tick + (0, 0, GRAVITY)
        self._last_velocity = state.velocity[0]
        return messages.imu(
            stamp, self._imu_frame, sensors, felt @ rotation_of(state.orientation[0])
        )

    def publish_imu(self, message: Imu) -> None:
        if self._imu:
            self._imu.publish(message)

    def publish_pose(self, stamp: int, state: State) -> None:
        pose = np.concatenate([state.position[0], state.orientation[0]])
        if self._odom.get_subscription_count():
            linear = state.velocity[0] @ rotation_of(state.orientation[0])
            twist = np.concatenate([linear, state.angular_velocity[0]])
            self._odom.publish(messages.odometry(stamp, self._trunk, pose, twist))
        if self._tf:
            self._tf.publish(
                TFMessage(transforms=[messages.odom_transform(stamp, self._trunk, pose)])
            )
