"""The pose in which a robot can safely go limp."""

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.kinematics import LegChain
from gaitsmith.body.measures import leg_stance, size_of, standing_feet
from gaitsmith.body.model import Robot
from gaitsmith.body.solids import fuse_body, hull


def sitting_pose(robot: Robot, bounds: tuple[Array, Array]) -> Array:
    """The trunk lowered straight down, to the ground or as far as `bounds` let every leg fold."""
    centres, radii = hull(fuse_body(robot.body).link[robot.trunk].collisions)
    clearance = size_of(robot).origin_height + (centres[:, 2] - radii).min()
    drops = np.linspace(0, max(clearance, 0), 25)[:, None] * np.array([0, 0, 1])
    poses, usable = np.tile(robot.stance, (len(drops), 1)), np.ones(len(drops), dtype=bool)
    for index, (leg, foot) in enumerate(zip(robot.legs, standing_feet(robot), strict=True)):
        chain, columns = LegChain(robot.body, leg), [robot.joint_names.index(j) for j in leg.joints]
        chain.lower, chain.upper = bounds[0][columns], bounds[1][columns]
        poses[:, columns] = chain.inverse(foot + drops, leg_stance(robot, index))
        miss = chain.forward(poses[:, columns])[0] - foot - drops
        # The feet may slide a little, but must stay level.
        usable &= (np.abs(miss) < chain.length * np.array([0.15, 0.15, 0.02])).all(axis=1)
    return poses[max(0, int(np.logical_and.accumulate(usable).sum()) - 1)]
