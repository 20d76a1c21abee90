"""The `robot_description` that RViz and robot_state_publisher read."""

from dataclasses import replace

import numpy as np

from gaitsmith.body.model import Joint, Link
from gaitsmith.body.urdf_robot import RobotSource, UrdfSource, with_mesh_files
from gaitsmith.body.urdf_write import to_urdf
from gaitsmith.files.shipped import beside


def robot_description(source: RobotSource) -> str:
    """Standard URDF, with meshes as file URIs. Whatever nothing publishes is fixed as built."""
    body, driven = source.robot.body, source.robot.joint_names
    joints = tuple(j if j.name in driven else replace(j, kind="fixed") for j in body.joints)
    inward = np.linalg.inv(body.placements.get(trunk := source.robot.trunk, np.eye(4)))
    joints += tuple(
        Joint(f"{root} (free)", "fixed", trunk, root, inward @ body.placements[root])
        for root in body.roots[1:]
    )
    body = replace(body, links=tuple(map(_without_capsules, body.links)), joints=joints)
    if not isinstance(source, UrdfSource):
        return to_urdf(body)
    files = {shape.file for link in body.links for shape in link.visuals if shape.kind == "mesh"}
    local = {file: beside(source.urdf_path, file).resolve() for file in files}
    uris = {file: path.as_uri() for file, path in local.items() if path.is_file()}
    return to_urdf(with_mesh_files(body, uris))


def _without_capsules(link: Link) -> Link:
    collisions, visuals = (
        tuple(replace(s, kind="cylinder") if s.kind == "capsule" else s for s in shapes)
        for shapes in (link.collisions, link.visuals)
    )
    return replace(link, collisions=collisions, visuals=visuals)
