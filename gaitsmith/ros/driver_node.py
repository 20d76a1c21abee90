"""`driver`: turns joint targets into limited set points and forces, and holds on any fault."""

import time

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState

from gaitsmith.actuators.law import SpringDamper
from gaitsmith.arrays import Array
from gaitsmith.body.robot_file import load_robot
from gaitsmith.hardware.guard import Guard
from gaitsmith.ros import messages
from gaitsmith.ros.base import ERROR, OK, WARN, BaseNode, Health, run_node
from gaitsmith.ros.settings import DriverSettings
from gaitsmith.ros.ticker import Ticker


class DriverNode(BaseNode):
    """It steps once for each tick of `joint_states`, however often targets come.

    The step waits for the target that answers the tick, unless the controller has gone quiet.
    """

    def __init__(self) -> None:
        super().__init__("driver")
        settings = self.take_settings(DriverSettings)
        robot = load_robot(settings.robot).robot
        self._names, self._law = robot.joint_names, SpringDamper(robot.motors)
        self._ticker = Ticker(settings.rate)
        self._guard = Guard(robot, self._ticker.tick, settings.target_timeout)
        self._stamp = 0  # of the last tick
        self._position: Array | None = None
        self._velocity: Array | None = None
        self._joints_time = 0.0
        self._due = 0  # ticks since the last step
        self._fresh = False  # a target has come that no step has used
        self._heard = False  # a target has come for the last tick
        self._target_stamp: int | None = None
        self._command = JointState(name=self._names)
        self._command_stamp: int | None = None
        self._commands = self.create_publisher(JointState, "joint_commands", 10)
        self.create_subscription(
            JointState, "joint_states", self._on_joints, qos_profile_sensor_data
        )
        self.create_subscription(JointState, "joint_targets", self._on_target, 10)
        self.offer("driver/stop", self._stop)
        self.offer("driver/release", self._release)

    def _stop(self) -> str:
        self._guard.latch("stopped by driver/stop", frozen=True)
        return "Holding still until driver/release."

    def _release(self) -> str:
        self._guard.release()
        return "Following targets again."

    def _on_joints(self, message: JointState) -> None:
        stamp = messages.nanoseconds(message)
        self._joints_time = time.monotonic()
        if not (ticks := self._ticker.advance(stamp)):
            if self._command_stamp == stamp:  # asked again
                self._commands.publish(self._command)
            return
        try:
            self._position, self._velocity, _ = messages.read_joints(message, self._names)
        except KeyError as name:
            self._guard.latch(f"joint_states has no {name}: it comes from another robot")
        answering = self._heard or self._guard.waiting
        self._stamp, self._due = stamp, self._due + ticks
        self._heard = self._target_stamp == stamp  # a target can overtake the states it answers
        if self._fresh or not answering:
            self._step()

    def _on_target(self, message: JointState) -> None:
        self._target_stamp = messages.nanoseconds(message)
        self._guard.offer(message.name, message.position)
        self._heard = True
        self._fresh = self._command_stamp != self._target_stamp
        if self._fresh and self._due:
            self._step()

    def _step(self) -> None:
        set_point, force = self._guard.step(self._due * self._ticker.tick), None
        self._due, self._fresh, self._command_stamp = 0, False, self._stamp
        if self._position is not None and self._velocity is not None:
            force = self._law.force(set_point, self._position, self._velocity)
        speed = self._guard.limiter.velocity
        messages.write_joints(self._command, self._stamp, set_point, speed, force)
        self._commands.publish(self._command)
        self.report_change()

    def health(self) -> Health:
        if fault := self._guard.fault:
            return Health(ERROR, f"holding: {fault}")
        if time.monotonic() - self._joints_time > 1.0:
            return Health(WARN, "waiting for joint_states")
        if self._guard.waiting:
            return Health(WARN, "waiting for joint_targets")
        return Health(OK, "following targets")


def main() -> int:
    return run_node(DriverNode)


if __name__ == "__main__":
    raise SystemExit(main())
