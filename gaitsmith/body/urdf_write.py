"""A `Body` with one root, as URDF."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import rpy_of
from gaitsmith.body.model import Body, Joint, Link, Shape


def to_urdf(body: Body) -> str:
    """Ball joints and capsules use PyBullet's extensions; the rest is standard."""
    root = Element("robot", name=body.name)
    root.extend(_link(link) for link in body.links)
    root.extend(_joint(joint) for joint in body.joints)
    indent(root)
    return f'<?xml version="1.0"?>\n{tostring(root, encoding="unicode")}\n'


def _text(values: Iterable[float]) -> str:
    return " ".join(f"{round(float(value), 14) + 0.0:.9g}" for value in values)


def _origin(parent: Element, matrix: Array) -> None:
    SubElement(parent, "origin", xyz=_text(matrix[:3, 3]), rpy=_text(rpy_of(matrix)))


def _link(link: Link) -> Element:
    element = Element("link", name=link.name)
    if link.mass:
        inertial = SubElement(element, "inertial")
        SubElement(inertial, "origin", xyz=_text(link.centre_of_mass), rpy="0 0 0")
        SubElement(inertial, "mass", value=_text([link.mass]))
        entries = zip(*np.triu_indices(3), strict=True)
        moments = {f"i{'xyz'[i]}{'xyz'[j]}": _text([link.inertia[i, j]]) for i, j in entries}
        SubElement(inertial, "inertia", moments)
    element.extend(_shape("visual", shape) for shape in link.visuals)
    element.extend(_shape("collision", shape) for shape in link.collisions)
    return element


def _shape(tag: str, shape: Shape) -> Element:
    element = Element(tag)
    _origin(element, shape.pose)
    if shape.kind == "mesh":
        attributes = {"filename": shape.file, "scale": _text(shape.size)}
    elif shape.kind == "box":
        attributes = {"size": _text(shape.size)}
    else:
        attributes = {k: _text([v]) for k, v in zip(("radius", "length"), shape.size, strict=False)}
    SubElement(SubElement(element, "geometry"), shape.kind, attributes)
    if shape.colour and tag == "visual":
        name = "rgba_" + "".join(f"{round(255 * part):02x}" for part in shape.colour)
        SubElement(SubElement(element, "material", name=name), "color", rgba=_text(shape.colour))
    return element


def _joint(joint: Joint) -> Element:
    bounded = bool(np.isfinite([joint.lower, joint.upper]).all())
    kinds = {"ball": "spherical", "revolute": "revolute" if bounded else "continuous"}
    element = Element("joint", name=joint.name, type=kinds.get(joint.kind, joint.kind))
    SubElement(element, "parent", link=joint.parent)
    SubElement(element, "child", link=joint.child)
    _origin(element, joint.origin)
    if joint.kind != "fixed":  # PyBullet warns of a ball joint that has none
        SubElement(element, "axis", xyz=_text(joint.axis))
    if joint.kind in ("revolute", "prismatic"):
        limits = {"lower": joint.lower, "upper": joint.upper} if bounded else {}
        limits |= {"effort": joint.effort, "velocity": joint.speed}
        SubElement(element, "limit", {key: _text([value]) for key, value in limits.items()})
    if joint.friction:
        SubElement(element, "dynamics", friction=_text([joint.friction]))
    return element
