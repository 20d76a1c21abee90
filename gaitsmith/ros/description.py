"""The `robot_description` that RViz and robot_state_publisher read."""

from gaitsmith.body.robot_file import RobotSource, with_mesh_files
from gaitsmith.body.urdf_write import to_urdf
from gaitsmith.files.shipped import beside


def robot_description(source: RobotSource) -> str:
    """The URDF with locked joints fixed, since nothing publishes them, and meshes as file URIs."""
    body = source.robot.body
    files = {shape.file for link in body.links for shape in link.visuals if shape.kind == "mesh"}
    local = {file: beside(source.urdf_path, file).resolve() for file in files}
    uris = {file: path.as_uri() for file, path in local.items() if path.is_file()}
    return to_urdf(with_mesh_files(body, uris))
