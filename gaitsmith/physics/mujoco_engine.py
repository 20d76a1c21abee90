"""MuJoCo, the fast path for evolution."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

import mujoco
import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import GRAVITY, pose, pose_between, quaternion_of
from gaitsmith.body.linkage import built_lengths
from gaitsmith.body.model import Link, Shape, Site
from gaitsmith.physics.engine import Scene, State, World

LONGEST_STEP = 0.01
LONGEST_STRUT_STEP = 0.0125  # with only linear actuators, which `Scene.substeps` weighs exactly
# PyBullet's friction is a cone too. With a handful of contacts, PGS is the fastest solver.
_SOLVER = {"cone": "elliptic", "solver": "PGS", "tolerance": 1e-4}
_JOINTS = {"revolute": "hinge", "prismatic": "slide", "ball": "ball"}

# A blow-up is reported through `State`; MuJoCo's own report is a log file in the current folder.
mujoco.set_mju_user_warning(lambda _: None)


def build(scene: Scene, batch: int, tick: float) -> World:
    return _World(scene, batch, tick)


class _World:
    def __init__(self, scene: Scene, batch: int, tick: float) -> None:
        self._scene, self._tick = scene, tick
        struts = all(actuator.ends for actuator in scene.robot.actuators)
        self._substeps = scene.substeps(tick, LONGEST_STRUT_STEP if struts else LONGEST_STEP)
        self._model = model = compile_scene(scene, tick / self._substeps)
        robot = scene.robot
        self._copies = [mujoco.MjData(model) for _ in range(batch)]
        joints = [joint.name for joint in robot.body.joints]
        for data in self._copies:
            for name, angle in robot.stance_angles.items():
                data.joint(f"j{joints.index(name)}").qpos[0] = angle
            mujoco.mj_forward(model, data)
        count = len(robot.actuators)  # the controls after these belong to dampers
        self._views = [(d, d.ctrl[:count], d.qpos, d.qvel, d.sensordata) for d in self._copies]
        self._built = built_lengths(robot)
        self._legs = len(robot.legs)
        # Sensors lag a physics step behind, so joints are read from the state itself.
        self._rows = np.zeros((batch, model.nq + model.nv + model.nsensordata))
        self._sensed = model.nq + model.nv
        spare = iter(range(self._sensed + 1 + 4 * self._legs, self._rows.shape[1]))
        columns = [
            (next(spare), next(spare))
            if a.ends
            else (
                (joint := model.joint(f"j{joints.index(a.name)}")).qposadr[0],
                model.nq + joint.dofadr[0],
            )
            for a in robot.actuators
        ]
        self._position_columns, self._velocity_columns = np.array(columns).T
        self._ticks = 0
        for row, (_, _, *parts) in zip(self._rows, self._views, strict=True):
            np.concatenate(parts, out=row)

    def step(self, set_points: Array, active: Array) -> None:
        self._ticks += 1
        due = (self._ticks - 0.01) * self._tick
        controls = set_points + self._built
        for i in np.flatnonzero(active).tolist():
            data, control, *parts = self._views[i]
            control[:] = controls[i]
            mujoco.mj_step(self._model, data, self._substeps)
            np.concatenate(parts, out=self._rows[i])
            if data.time < due:  # MuJoCo restarts a simulation that has blown up
                self._rows[i, :3] = np.nan

    def state(self) -> State:
        rows, sensed, legs = self._rows.copy(), self._sensed, self._legs
        if self._scene.pinned:
            place = np.tile([0, 0, self._scene.start_height(), 1.0, 0, 0, 0], (len(rows), 1))
            motion = np.zeros((len(rows), 6))
        else:
            place, motion = rows, rows[:, self._model.nq :]
        return State(
            position=place[:, :3],
            orientation=place[:, [4, 5, 6, 3]],
            velocity=motion[:, :3],
            angular_velocity=motion[:, 3:6],
            actuator_position=rows[:, self._position_columns] - self._built,
            actuator_velocity=rows[:, self._velocity_columns],
            trunk_force=rows[:, sensed],
            foot_force=rows[:, sensed + 1 : sensed + 1 + legs],
            foot_position=rows[:, sensed + 1 + legs : sensed + 1 + 4 * legs].reshape(
                len(rows), legs, 3
            ),
        )

    def push(self, velocity: Array) -> None:
        model = self._model
        for address in model.jnt_dofadr[model.jnt_type == mujoco.mjtJoint.mjJNT_FREE]:
            for data in self._copies:
                data.qvel[address : address + 3] += velocity

    def link_poses(self) -> Array:
        data = self._copies[0]
        mujoco.mj_kinematics(self._model, data)
        links = [data.body(f"l{i}") for i in range(len(self._scene.robot.body.links))]
        return np.array([[*link.xpos, *np.roll(link.xquat, -1)] for link in links])

    def close(self) -> None:
        self._views.clear()
        self._copies.clear()


def compile_scene(scene: Scene, step: float) -> mujoco.MjModel:
    """The scene as a model. Parts are named by index, so users' names never reach MuJoCo."""
    root = Element("mujoco")
    _add(root, "compiler", angle="radian", inertiafromgeom="false")
    _add(root, "size", memory="2M")
    option = _add(root, "option", timestep=step, gravity=(0, 0, -GRAVITY), **_SOLVER)
    if any(actuator.ends for actuator in scene.robot.actuators):
        # Soft struts push the feet apart all the time, and soft friction would let them creep.
        option.set("noslip_iterations", "3")
    _add(option, "flag", eulerdamp="disable")  # `_add_links` makes the damper implicit
    default = _add(root, "default")
    stiffest = (2 * step, 1)
    _add(default, "geom", friction=(scene.friction, 0, 0), solref=stiffest, conaffinity=0)
    for limited in ("joint", "tendon"):
        _add(default, limited, solreflimit=stiffest)
    world = _add(root, "worldbody")
    _add_ground(root, world, scene)
    links = _add_links(world, scene, step)
    _add_actuators_and_sensors(root, links, scene)
    model = mujoco.MjModel.from_xml_string(tostring(root, encoding="unicode"))
    if (heights := scene.ground.heights) is not None:
        model.hfield_data[:] = ((heights - heights.min()) / (np.ptp(heights) or 1.0)).ravel()
    return model


def _text(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return " ".join(repr(float(part)) for part in value)
    return str(value)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, {key: _text(value) for key, value in attributes.items()})


def _placed(matrix: Array) -> dict[str, object]:
    return {"pos": matrix[:3, 3], "quat": np.roll(quaternion_of(matrix), 1)}


def _add_ground(root: Element, world: Element, scene: Scene) -> None:
    ground = scene.ground
    solid = {"contype": 0, "conaffinity": 1}
    _add(world, "geom", type="plane", size=(0, 0, 1), pos=(0, 0, ground.floor), **solid)
    if ground.heights is not None:
        rows, columns = ground.heights.shape
        size = (*(ground.extent / 2), np.ptp(ground.heights) or 1e-6, 0.1)
        _add(_add(root, "asset"), "hfield", name="ground", nrow=rows, ncol=columns, size=size)
        centre = (*(ground.corner + ground.extent / 2), ground.heights.min())
        _add(world, "geom", type="hfield", hfield="ground", pos=centre, **solid)


def _add_links(world: Element, scene: Scene, step: float) -> dict[str, Element]:
    body = scene.robot.body
    motors = {actuator.name: actuator.motor for actuator in scene.robot.actuators}
    names = [link.name for link in body.links]
    lift = pose((0, 0, scene.start_height()))
    elements = {}
    for name in body.roots:
        place = _placed(lift @ body.placements.get(name, np.eye(4)))
        elements[name] = _add(world, "body", name=f"l{names.index(name)}", **place)
        if not (scene.pinned and name == scene.robot.trunk):
            _add(elements[name], "freejoint")
        for joint in body.joints_below(name):
            label = f"l{names.index(joint.child)}"
            child = _add(elements[joint.parent], "body", name=label, **_placed(joint.origin))
            elements[joint.child] = child
            settings: dict[str, object] = {"type": _JOINTS[joint.kind], "axis": joint.axis}
            if np.isfinite(joint.upper - joint.lower):
                settings["range"] = (joint.lower, joint.upper)
            if motor := motors.get(joint.name):
                # An explicit damper on an inertia of J + step·d is the implicit damper on J.
                settings["armature"] = motor.inertia + step * motor.damping
                settings["damping"] = motor.damping
            _add(child, "joint", name=f"j{body.joints.index(joint)}", **settings)
    for link in body.links:
        _add_solid(elements[link.name], link)
    return elements


def _add_solid(element: Element, link: Link) -> None:
    moments = link.inertia[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    _add(element, "inertial", pos=link.centre_of_mass, mass=link.mass, fullinertia=moments)
    for shape in link.collisions:
        _add(element, "geom", type=shape.kind, size=_half_sizes(shape), **_placed(shape.pose))


def _half_sizes(shape: Shape) -> list[float]:
    radius_first = shape.kind != "box"
    return [size if radius_first and i == 0 else size / 2 for i, size in enumerate(shape.size)]


def _add_actuators_and_sensors(root: Element, links: dict[str, Element], scene: Scene) -> None:
    robot = scene.robot
    tendons, actuators, sensors = (_add(root, tag) for tag in ("tendon", "actuator", "sensor"))

    def site(name: str, at: Site, axis: Array | None = None) -> str:
        # A touch sensor counts its link's contacts inside the site, so the site takes in all.
        place = np.eye(4) if axis is None else pose_between(-axis, axis)
        place[:3, 3] = at.point
        _add(links[at.link], "site", name=name, size=10, **_placed(place))
        return name

    for i, at in enumerate([Site(robot.trunk), *(leg.foot for leg in robot.legs)]):
        _add(sensors, "touch", site=site(f"touch{i}", at))
    for i in range(len(robot.legs)):
        _add(sensors, "framepos", objtype="site", objname=f"touch{i + 1}")
    joints = [joint.name for joint in robot.body.joints]
    dampers, built = [], built_lengths(robot)
    for i, actuator in enumerate(robot.actuators):
        motor = actuator.motor
        target: dict[str, object]
        if actuator.ends and actuator.crank:
            target = {
                "slidersite": site(f"t{i}_0", actuator.ends[0], actuator.crank.axis),
                "cranksite": site(f"t{i}_1", actuator.ends[1]),
                "cranklength": actuator.crank.rod,
            }
            dampers.append({"kv": motor.damping, **target})
            _add(sensors, "actuatorpos", actuator=f"a{i}")
            _add(sensors, "actuatorvel", actuator=f"a{i}")
        elif actuator.ends:
            stops = built[i] + actuator.lower, built[i] + actuator.upper
            tendon = _add(tendons, "spatial", name=f"t{i}", damping=motor.damping, range=stops)
            for end, at in enumerate(actuator.ends):
                _add(tendon, "site", site=site(f"t{i}_{end}", at))
            target = {"tendon": f"t{i}"}
            _add(sensors, "tendonpos", **target)
            _add(sensors, "tendonvel", **target)
        else:
            target = {"joint": f"j{joints.index(actuator.name)}"}
        limits = (-motor.stall, motor.stall)
        _add(actuators, "position", name=f"a{i}", kp=motor.stiffness, forcerange=limits, **target)
    for damper in dampers:  # each on its own, since the force limit is the spring's alone
        _add(actuators, "velocity", **damper)
