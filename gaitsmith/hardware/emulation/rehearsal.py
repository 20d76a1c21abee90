"""Emulated servos that move the PyBullet robot."""

import math
from dataclasses import replace

import numpy as np

from gaitsmith.body.model import Robot
from gaitsmith.hardware.bus_facts import FACTS
from gaitsmith.hardware.emulation.servo import VirtualServo
from gaitsmith.hardware.hardware_file import FORMAT_VERSION, Calibration, Hardware, JointEntry
from gaitsmith.hardware.poses import sitting_pose
from gaitsmith.physics.conditions import Conditions
from gaitsmith.physics.engine import JUDGE, engine, windowed_judge
from gaitsmith.physics.plant import Plant

TICK = 0.01
FAST_BAUDS = {"pca9685": 400_000, "ssc32u": 115_200, "dynamixel2": 1_000_000}


def scrambled(robot: Robot, bus: str, seed: int) -> Hardware:
    """The robot as someone might have built it: any ids, any directions, horns up to 15° off."""
    rng, facts, count = np.random.default_rng(seed), FACTS[bus], len(robot.actuators)
    ids = rng.permutation(min(facts.last_id, max(31, count)) + 1)[:count].tolist()
    joints = []
    for actuator, number in zip(robot.actuators, ids, strict=True):
        direction = int(rng.choice([-1, 1]))
        scale = direction * math.degrees(facts.units_per_degree)
        zero = round(sum(facts.units) / 2 - scale * (actuator.stance + rng.uniform(-0.26, 0.26)))
        ends = np.sort([zero + scale * actuator.lower, zero + scale * actuator.upper])
        low, high = np.clip(np.rint(ends), *facts.units).astype(int).tolist()
        joints.append(
            JointEntry(
                name=actuator.name, id=number, direction=direction, zero=zero, range=(low, high)
            )
        )
    return Hardware(
        format_version=FORMAT_VERSION,
        bus=bus,
        baud=FAST_BAUDS.get(bus),
        sensors=["imu"] if robot.has_imu else [],
        joints=joints,
    )


class Rehearsal:
    """A robot built as `hardware` says. It starts limp: sitting, or on a stand."""

    def __init__(
        self,
        robot: Robot,
        hardware: Hardware,
        conditions: Conditions,
        gui: bool,
        on_stand: bool = False,
    ) -> None:
        self._calibration = calibration = Calibration(hardware, robot)
        self._stall = np.array([motor.stall for motor in robot.motors])
        conditions = replace(conditions, scene=replace(conditions.scene, pinned=on_stand))
        self.plant = Plant(conditions, windowed_judge() if gui else engine(JUDGE), 1, TICK)
        self.servos = {i: VirtualServo(goal=0.0) for i in calibration.ids}
        if hardware.min_voltage:
            for servo in self.servos.values():
                servo.voltage = 1.15 * hardware.min_voltage
        self.goals_out_of_range = 0  # servo-ticks: only a damaged frame with no checksum does this
        if not on_stand:
            for pose in np.linspace(robot.stance, sitting_pose(robot, calibration.bounds), 60):
                self.plant.step(pose[None])
        self._report()

    @property
    def limp(self) -> bool:
        return not any(servo.torque for servo in self.servos.values())

    def step(self) -> None:
        """One `TICK`. A limp servo is one whose set point follows it, so it sinks slowly."""
        calibration = self._calibration
        goals, torque = np.array([(s.goal, s.torque) for s in self.servos.values()]).T
        beyond = np.maximum(calibration.lowest - goals, goals - calibration.highest)
        self.goals_out_of_range += int(((beyond > 5) & (torque > 0)).sum())  # 5: a PCA9685's step
        set_points = np.where(torque > 0, calibration.angles(goals), self._position)
        self.plant.step(set_points)
        self._report()

    def _report(self) -> None:
        self.sensors = sensors = self.plant.sense()
        assert sensors.position is not None and sensors.force is not None
        self._position = sensors.position
        units = self._calibration.zero + sensors.position[0] * self._calibration.scale
        loads = np.clip(sensors.force[0] / self._stall, -1, 1) * np.sign(self._calibration.scale)
        for servo, position, load in zip(
            self.servos.values(), units.tolist(), loads.tolist(), strict=True
        ):
            servo.position, servo.load = position, load * servo.torque
