"""The 3D view. To follow a robot it moves the world, which leaves the camera to the user."""

from collections.abc import Sequence

import numpy as np
import trimesh
import viser
from scipy.spatial.transform import Rotation

from gaitsmith.arrays import Array
from gaitsmith.physics.terrain import Ground
from gaitsmith.studio.figure import KINDS, Solids
from gaitsmith.views.floor import lay_floor, round_length
from gaitsmith.views.look import LOOK

LEVEL = Ground()
HORIZON = 14  # radii of the robot
_FLOOR = np.array([186, 198, 216])
_SHADES = np.arange(0.67, 1.08, 0.04)  # the floor is a mesh for each
_FROM = np.array([0.52, -0.74, 0.43])  # the way to the camera
_FIELD = 0.6  # rad
_MOST_LABELS = 100


def _unit(kind: str) -> tuple[Array, Array]:
    if kind != "cylinder":
        mesh = trimesh.creation.box() if kind == "box" else trimesh.creation.icosphere(2, 0.5)
        return mesh.vertices, mesh.faces
    mesh = trimesh.creation.cylinder(0.5, 1.0, sections=20)
    ends = np.abs(mesh.face_normals[:, 2:]) > 0.5  # with vertices of their own, for sharp rims
    return np.tile(mesh.vertices, (2, 1)), mesh.faces + ends * len(mesh.vertices)


class View:
    def __init__(self, server: viser.ViserServer) -> None:
        self._server, self._scene = server, server.scene
        self.focus, self._reach, self._distance = np.zeros(3), 1.0, 0.0
        self._ground, self._laid_at = LEVEL, np.full(3, np.inf)
        self._floor = self._scene.add_frame("/floor", show_axes=False)
        self._labels: list[viser.LabelHandle] = []
        self.batches = [
            self._scene.add_batched_meshes_simple(
                f"/{kind}",
                *_unit(kind),
                np.eye(4)[:1],
                np.zeros((1, 3)),
                batched_scales=np.zeros((1, 3)),
                batched_colors=np.zeros((1, 3), dtype=np.uint8),
                lod="off",
                flat_shading=kind == "box",
            )
            for kind in KINDS
        ]
        self._scene.set_background_image(np.full((2, 2, 3), LOOK.sky, dtype=np.uint8), "png")
        self._scene.configure_environment_map(None)
        self._scene.configure_default_lights(True, cast_shadow=True)
        self._scene.add_light_hemisphere("/sky", ground_color=(150, 150, 160), intensity=1.6)
        server.initial_camera.fov, server.initial_camera.near = _FIELD, 0.02

    def stage(self, ground: Ground, reach: float, focus: Array, span: float = 0.0) -> None:
        """Aim every camera at something of this radius, or at a row of them `span` long."""
        self._ground, self._reach, self.focus = ground, reach + span / 4, np.array(focus)
        self._laid_at, self._distance = np.full(3, np.inf), 0.0
        clients = self._server.get_clients().values()
        cameras: list[viser.CameraHandle | viser.InitialCameraConfig]
        cameras = [self._server.initial_camera, *(client.camera for client in clients)]
        for camera in cameras:
            camera.position = _FROM * (4.0 * reach + 1.3 * span)
            camera.look_at = np.zeros(3)

    def follow(self, point: Array, seconds: float) -> None:
        """Slowly in height, so that the ground does not bob with the robot."""
        self.focus += (point - self.focus) * (1 - np.exp(-seconds / np.array([0.08, 0.08, 0.6])))

    def draw(self, solids: Solids, labels: Sequence[tuple[str, Array]] = ()) -> None:
        scales = np.maximum(np.linalg.norm(solids.matrices[:, :3, :3], axis=1), 1e-9)
        colours = (255 * (solids.colours / 255) ** 2.2).astype(np.uint8)  # instances' are linear
        with self._server.atomic():
            self._draw_floor()
            for kind, batch in enumerate(self.batches):
                own = solids.kinds == kind
                batch.visible = bool(own.any())
                if batch.visible:
                    turns = Rotation.from_matrix(solids.matrices[own, :3, :3] / scales[own, None])
                    batch.batched_wxyzs = np.roll(turns.as_quat(), 1, axis=1)
                    batch.batched_positions = solids.matrices[own, :3, 3] - self.focus
                    batch.batched_scales = scales[own].round(5)
                    batch.batched_colors = colours[own]
            self._draw_labels(labels[:_MOST_LABELS])

    def _draw_labels(self, labels: Sequence[tuple[str, Array]]) -> None:
        while len(self._labels) > len(labels):
            self._labels.pop().remove()
        for index, (text, point) in enumerate(labels):
            if index == len(self._labels):
                name = f"/label{index}"
                self._labels.append(self._scene.add_label(name, text, anchor="bottom-center"))
            self._labels[index].text, self._labels[index].position = text, point - self.focus

    def _draw_floor(self) -> None:
        self._floor.position = -self.focus
        if np.linalg.norm(self.focus - self._laid_at) < HORIZON / 5 * self._reach:
            return
        self._laid_at = self.focus.copy()
        tile = round_length(self._reach / 1.5)
        floor = lay_floor(self._ground, self.focus[None], HORIZON * self._reach, tile)
        vertices = np.stack([*np.meshgrid(floor.x, floor.y), floor.heights], axis=-1)
        at = np.arange(floor.heights.size).reshape(floor.heights.shape)
        cells = np.stack([at[:-1, :-1], at[:-1, 1:], at[1:, 1:], at[1:, :-1]], axis=-1)
        bands = np.abs(floor.shades[..., None] - _SHADES).argmin(axis=-1)
        for band, shade in enumerate(_SHADES):
            faces = cells[bands == band][:, [0, 1, 2, 0, 2, 3]]
            used, corners = np.unique(faces if faces.size else [0, 0, 0], return_inverse=True)
            self._scene.add_mesh_simple(
                f"/floor/{band}",
                vertices.reshape(-1, 3)[used],
                corners.reshape(-1, 3),
                color=(_FLOOR * shade**1.6).astype(np.uint8),
                flat_shading=True,
                cast_shadow=False,
            )

    def fade(self, wanted: bool = True) -> None:
        """The floor's edge into the sky, from however far the camera is.

        It must be off while solids can be clicked: viser fails to outline one in fog.
        """
        if not wanted:
            self._scene.configure_fog(0, 1, enabled=False)
            return
        clients = self._server.get_clients().values()
        distance = max((float(np.linalg.norm(c.camera.position)) for c in clients), default=0.0)
        if abs(distance - self._distance) > 0.1 * self._distance:
            self._distance, (red, green, blue) = distance, LOOK.sky
            near, far = distance + 1.5 * self._reach, distance + 0.7 * HORIZON * self._reach
            self._scene.configure_fog(near, far, color=(red, green, blue))
