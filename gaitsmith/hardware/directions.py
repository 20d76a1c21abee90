"""A joint's pose and motion, in words that a person can check against the robot."""

import math
from dataclasses import dataclass

import numpy as np

from gaitsmith.body.frames import transform
from gaitsmith.body.kinematics import LegChain, link_poses
from gaitsmith.body.measures import standing_feet
from gaitsmith.body.model import Robot

_WORDS = (("forward", "backward"), ("outward", "inward"), ("up", "down"))


@dataclass(frozen=True)
class JointGuide:
    leg: str
    level: int  # 0 at the hip
    mover: str  # what to watch
    motions: tuple[str, str]  # where it goes when the angle rises, and when it falls
    pose: str  # how the part after the joint points in the stance


def guides(robot: Robot) -> dict[str, JointGuide]:
    poses, found = link_poses(robot.body, robot.stance_angles), {}
    middle = standing_feet(robot)[:, 1].mean()
    for leg in robot.legs:
        foot, length = (
            transform(poses[leg.foot.link], leg.foot.point),
            LegChain(robot.body, leg).length,
        )
        frames = [poses[robot.body.joint[name].child] for name in leg.joints]
        mirror = np.array([1, 1 if foot[1] > middle else -1, 1])  # so that +y is outward
        for level, (name, frame) in enumerate(zip(leg.joints, frames, strict=True)):
            axis, pivot = frame[:3, :3] @ robot.body.joint[name].axis, frame[:3, 3]
            # The next joint is the thing to watch, unless it lies on this one's axis.
            ends = [("the next joint", later[:3, 3]) for later in frames[level + 1 : level + 2]]
            ends = [
                end for end in ends if np.linalg.norm(np.cross(axis, end[1] - pivot)) > 0.1 * length
            ]
            mover, end = ends[0] if ends else ("the foot", foot)
            motion = np.cross(axis, end - pivot) * mirror
            main = int(np.abs(motion).argmax())
            rising, falling = _WORDS[main] if motion[main] > 0 else _WORDS[main][::-1]
            pose = f"the line from this joint to {mover} points {_pointing((end - pivot) * mirror)}"
            found[name] = JointGuide(leg.name, level, mover, (rising, falling), pose)
    return found


def _pointing(line: np.ndarray) -> str:
    x, y, z = line
    rise = round(math.degrees(math.atan2(z, math.hypot(x, y))))
    if abs(rise) == 90:
        return "straight up" if rise > 0 else "straight down"
    slope = f"{abs(rise)}° {'above' if rise > 0 else 'below'} level" if rise else "level"
    swing = round(math.degrees(math.atan2(x, abs(y))))
    ahead, aside = _WORDS[0][swing < 0], _WORDS[1][bool(y < 0)]
    if abs(swing) in (0, 90):
        return f"{slope}, straight {ahead if swing else aside}"
    return f"{slope}, {aside} and {abs(swing)}° {ahead}"
