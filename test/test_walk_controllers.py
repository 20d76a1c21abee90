"""Each kind of gait through the driver's session, real bytes and emulated servos, in lockstep."""

from dataclasses import replace

import numpy as np
import pytest
from firmware.gaits import perturbed

from gaitsmith.control.gait import load_walker, make_gait, write_gait
from gaitsmith.control.kinds import KINDS
from gaitsmith.control.steering import share_of_top, steer
from gaitsmith.hardware.emulation.rehearsal import TICK, Rehearsal, scrambled
from gaitsmith.hardware.emulation.wire import Wire
from gaitsmith.hardware.hardware_file import write_hardware
from gaitsmith.hardware.preflight import needed_feedback
from gaitsmith.hardware.session import open_session
from gaitsmith.physics.conditions import Draw, realise


def rehearse(walker, bus, seconds):
    """From limp to limp. Gives the trunk's travel, and the joints' angles while it walked."""
    gait, robot, tick = walker.gait, walker.robot, 1 / walker.gait.rate
    hardware = scrambled(robot, bus, 3)
    rehearsal = Rehearsal(robot, hardware, realise(robot, Draw((0,), nominal=True)), gui=False)
    controller, command = gait.start(), steer([gait.speeds], [share_of_top(gait.speeds, (1, 0, 0))])
    angles, owed = [], 0.0
    with Wire(hardware, rehearsal.servos) as wire:
        session = open_session(hardware, wire.port, robot, needed_feedback(gait.sensors), tick, 0.1)
        while not session.torque:
            position, load = session.sense()
            if len(angles) * tick >= seconds:
                session.finish()
            elif session.phase == "walking":
                force = None if load is None else load[None]
                sensors = replace(rehearsal.sensors, position=position[None], force=force)
                targets = controller.step(sensors.only(gait.sensors), command, tick)
                session.guard.offer(gait.joints, targets[0])
                angles.append(rehearsal.sensors.position[0])
            session.step(tick)
            owed += tick
            while owed >= TICK:
                rehearsal.step()
                owed -= TICK
        session.close()
    travel = rehearsal.plant.state.position[0, :2].copy()
    rehearsal.plant.close()
    assert (session.trouble, session.torque, rehearsal.limp) == (None, "off", True)
    assert rehearsal.goals_out_of_range == 0
    return travel, np.array(angles)


@pytest.mark.parametrize("kind", ["neural_cpg", "perceptron", "hybrid"])
def test_a_gait_walks_forward_on_bus_servos(kind):
    travel, _ = rehearse(perturbed("hexapod", kind, spread=0.01), "feetech", 1.5)
    assert travel[0] > 0.05


def test_bragas_trot_reads_its_joints_at_125_hz():
    _, angles = rehearse(load_walker("braga_trot"), "feetech", 1.0)
    assert np.degrees(np.ptp(angles, axis=0)).max() > 20


def test_bragas_trot_is_refused_on_a_bus_that_cannot_serve_it(refused, tmp_path):
    write_hardware(tmp_path / "h.yaml", scrambled(load_walker("braga_trot").robot, "maestro", 0))
    message = refused("walk", "braga_trot", "--hardware", tmp_path / "h.yaml", "--dry-run")
    assert "reads each joint's position" in message


def test_linear_actuators_are_refused_alike_by_every_command(refused, spider, tmp_path):
    space = KINDS["sine"].space(spider)
    write_gait(tmp_path / "gait.yaml", make_gait(spider, "sine", space.weights(space.start)))
    hardware = ("--hardware", tmp_path / "new.yaml")
    (message,) = {
        refused("walk", tmp_path, *hardware, "--emulate"),
        refused("flash", tmp_path, *hardware, "--board", "mega2560"),
        refused("calibrate", "spider", *hardware, "--bus", "feetech", "--emulate"),
    }
    assert "spider has linear actuators" in message and message.count("\n") == 1
    assert not (tmp_path / "new.yaml").exists()
