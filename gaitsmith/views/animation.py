"""A stage as the JSON that page/viewer.js plays."""

import base64
import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.views.charts.markup import Markup
from gaitsmith.views.look import LOOK
from gaitsmith.views.stage import Stage

_MAX_POSES = 15_000  # of 32 bytes each. Beyond it frames are dropped, and the viewer interpolates.


def animation_data(stage: Stage) -> Markup:
    """Safe inside a script element, as it holds only numbers and base 64."""
    frames, parts = stage.poses.shape[:2]
    kept = np.linspace(0, frames - 1, min(frames, max(2, _MAX_POSES // parts)))
    poses, targets = _sampled(stage.poses, kept), _sampled(stage.targets, kept)
    mesh, floor = stage.mesh, stage.floor()
    arrays = {
        "vertices": mesh.vertices,
        "parts": mesh.parts,
        "triangles": mesh.triangles,
        "colours": mesh.colours.astype(int),
        "rotations": poses[..., :3, :3],
        "positions": poses[..., :3, 3] - targets[:, None],
        "targets": targets,
        "floorX": floor.x,
        "floorY": floor.y,
        "heights": floor.heights,
        "shades": floor.shades,
    }
    data = {
        "look": asdict(LOOK),
        "reach": stage.reach,
        "tile": floor.tile,
        "frames": len(kept),
        "seconds": (frames - 1) / stage.rate,
        "arrays": {name: _packed(array) for name, array in arrays.items()},
    }
    return Markup(json.dumps(data, allow_nan=False))


def _sampled(frames: Array, places: Array) -> Array:
    before = places.astype(int)
    after = np.minimum(before + 1, len(frames) - 1)
    share = (places - before).reshape(-1, *[1] * (frames.ndim - 1))
    return frames[before] + share * (frames[after] - frames[before])


def _packed(array: Array) -> dict[str, Any]:
    """Each value is `low + step · n`, for a little-endian n of `width` bytes."""
    low, span = float(array.min()), float(np.ptp(array))
    whole = array.dtype.kind == "i"
    step = 1.0 if whole or not span else span / 0xFFFF
    width = math.ceil(math.log2(span + 2) / 8) if whole else 2
    counts = np.round((array.ravel() - low) / step).astype("<u4")
    content = counts.view(np.uint8).reshape(-1, 4)[:, :width].tobytes()
    return {"low": low, "step": step, "width": width, "bytes": base64.b64encode(content).decode()}
