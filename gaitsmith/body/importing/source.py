"""A URDF or xacro file as one tree of links."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gaitsmith.body.importing.macros import expand
from gaitsmith.body.importing.notes import Notes
from gaitsmith.body.importing.paths import Finder
from gaitsmith.body.model import Body
from gaitsmith.body.urdf_read import parse_urdf
from gaitsmith.files.text import read_text
from gaitsmith.files.xml_read import MAX_BYTES, Tree, parse_xml


def read_source(
    path: Path, arguments: Mapping[str, str], finder: Finder, notes: Notes
) -> tuple[Body, set[str]]:
    """The body, and the names of its joints that mimic others."""
    text, label = read_text(path, MAX_BYTES), str(path)
    tree = parse_xml(text, label)
    if path.suffix.lower() == ".xacro" or _uses_xacro(tree):
        text, label = expand(path, arguments, finder, notes), f"{path}, as xacro expands it"
        tree = parse_xml(text, label)
    elif arguments:
        raise notes.error("this is plain URDF, which takes no arguments. Leave out --arg.")
    joints = tree.root.findall("joint")
    mimics = {joint.get("name", "").strip() for joint in joints if joint.find("mimic") is not None}
    return _largest_tree(parse_urdf(text, label), notes), mimics


def _uses_xacro(tree: Tree) -> bool:
    """Some files named .urdf have macros, or expressions where numbers belong."""
    return any(
        element.tag.startswith("xacro:") or "$" in element.get("xyz", "") + element.get("rpy", "")
        for element in tree.root.iter()
    )


def _largest_tree(body: Body, notes: Notes) -> Body:
    root = max(body.roots, key=lambda name: len(body.joints_below(name)))
    kept = {root, *(joint.child for joint in body.joints_below(root))}
    if loose := [link.name for link in body.links if link.name not in kept]:
        notes.repair("Left out links that no joint ties to the robot", *loose)
    return replace(
        body,
        links=tuple(link for link in body.links if link.name in kept),
        joints=tuple(joint for joint in body.joints if joint.child in kept),
    )
