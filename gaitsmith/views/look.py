"""The light, colours and camera. The report's viewer gets the same record as JSON."""

from dataclasses import dataclass

import numpy as np

from gaitsmith.arrays import Array


@dataclass(frozen=True)
class Look:
    """Lengths are in radii of the robot, angles in radians, and colours from 0 to 255."""

    sky: tuple[int, ...] = (238, 242, 247)
    floor: tuple[int, ...] = (208, 218, 230)
    shadow: tuple[int, ...] = (30, 42, 66)
    shadow_opacity: float = 0.3
    sun: tuple[float, ...] = (0.28, -0.1, 0.955)  # a unit vector toward it
    ambient: float = 0.5
    sunlight: float = 0.38
    headlight: float = 0.3  # from the camera, so that no side that is in view is flat
    horizon: float = 3.8  # the floor has faded into the sky at this distance
    distance: float = 5.0  # of the camera: beyond the horizon, so that nothing is behind it
    azimuth: float = -1.0
    elevation: float = 0.4
    width: float = 2.65  # the picture is at least this wide and high at the robot
    height: float = 1.65


LOOK = Look()


def lit(colours: Array, normals: Array, toward_camera: Array) -> Array:
    """Colours, shape (n, 3), of faces with these unit normals."""
    sun, head = np.maximum(normals @ LOOK.sun, 0), np.maximum(normals @ toward_camera, 0)
    light = LOOK.ambient + LOOK.sunlight * sun + LOOK.headlight * head
    return np.minimum(colours * light[:, None], 255)
