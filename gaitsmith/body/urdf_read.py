"""URDF to a `Body`, as written: placeholders and meshes are kept for the caller to judge."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.frames import pose
from gaitsmith.body.model import Body, Joint, JointKind, Link, Shape
from gaitsmith.errors import suggest
from gaitsmith.files.text import read_text
from gaitsmith.files.xml_read import MAX_BYTES, Tree, parse_xml

MAX_JOINTS = 500
_KINDS: dict[str, JointKind] = {
    "fixed": "fixed",
    "floating": "fixed",  # as people use it, from a dummy root to the trunk
    "planar": "fixed",
    "revolute": "revolute",
    "continuous": "revolute",
    "prismatic": "prismatic",
    "spherical": "ball",
}


def read_urdf(path: Path) -> Body:
    return parse_urdf(read_text(path, MAX_BYTES), str(path))


def parse_urdf(text: str, source: str) -> Body:
    """`source` names the text in messages."""
    return _Reader(parse_xml(text, source)).body()


class _Reader:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._colours: dict[str | None, Element] = {}

    def body(self) -> Body:
        root, error = self._tree.root, self._tree.error
        if root.tag != "robot":
            raise error(root, f"a URDF starts with <robot>, not <{root.tag}>. Give the URDF.")
        links, joints = self._named("link"), self._named("joint")
        if not links:
            raise error(root, "there is no <link>. Give the file that describes the whole robot.")
        if max(len(joints), len(links) - 1) > MAX_JOINTS:
            raise error(root, f"over the limit of {MAX_JOINTS} joints. Remove some parts.")
        for material in root.iter("material"):
            if (colour := material.find("color")) is not None:
                self._colours.setdefault(material.get("name"), colour)
        body = Body(
            root.get("name", "").strip() or "robot",
            tuple(self._link(name, element) for name, element in links.items()),
            tuple(self._joint(name, element, links) for name, element in joints.items()),
        )
        for joint in body.joints:
            if (other := body.joint_above[joint.child]) is not joint:
                raise error(
                    joints[joint.name],
                    f"link '{joint.child}' is the child of both '{joint.name}' and "
                    f"'{other.name}'. URDF is a tree: remove one.",
                )
        reached = {joint.name for name in body.roots for joint in body.joints_below(name)}
        for name in joints.keys() - reached:
            raise error(joints[name], f"joint '{name}' hangs from a loop. Remove a joint of it.")
        return body

    def _named(self, tag: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in self._tree.root.findall(tag):
            name = self._attribute(element, "name")
            if name in found:
                line = self._tree.lines[found[name]]
                raise self._tree.error(
                    element, f"{tag} '{name}' is repeated from line {line}. Rename one."
                )
            found[name] = element
        return found

    def _attribute(self, element: Element, key: str) -> str:
        if value := element.get(key, "").strip():
            return value
        raise self._tree.error(element, f'<{element.tag}> needs {key}="...". Add it.')

    def _child(self, element: Element, tag: str) -> Element:
        if (child := element.find(tag)) is None:
            raise self._tree.error(element, f"<{element.tag}> needs a <{tag}>. Add it.")
        return child

    def _numbers(self, element: Element | None, key: str, default: list[float]) -> list[float]:
        """As many numbers as `default` has."""
        if element is None or not element.get(key, "").strip():
            return default
        text = element.attrib[key]
        try:
            values = [float(word) for word in text.replace("−", "-").split()]
        except ValueError:
            values = []
        if len(values) != len(default) or not np.isfinite(values).all():
            wanted = "a number" if len(default) == 1 else f"{len(default)} numbers between spaces"
            raise self._tree.error(
                element,
                f'<{element.tag} {key}="{text[:60]}"> should be {wanted}, with a point for '
                "decimals and no units.",
            )
        return values

    def _number(self, element: Element | None, key: str, default: float = 0.0) -> float:
        return self._numbers(element, key, [default])[0]

    def _origin(self, element: Element) -> Array:
        origin = element.find("origin")
        for key in () if origin is None else origin.attrib.keys() - {"xyz", "rpy"}:
            raise self._tree.error(
                element, f"<origin> has no attribute '{key}'. {suggest(key, ['xyz', 'rpy'])}"
            )
        zero = [0.0] * 3
        return pose(self._numbers(origin, "xyz", zero), self._numbers(origin, "rpy", zero))

    def _link(self, name: str, element: Element) -> Link:
        collisions = tuple(filter(None, map(self._shape, element.findall("collision"))))
        visuals = tuple(filter(None, map(self._shape, element.findall("visual"))))
        if (inertial := element.find("inertial")) is None:
            return Link(name, collisions=collisions, visuals=visuals)
        xx, xy, xz, yy, yz, zz = (
            self._number(inertial.find("inertia"), key)
            for key in ("ixx", "ixy", "ixz", "iyy", "iyz", "izz")
        )
        origin = self._origin(inertial)
        inertia = origin[:3, :3] @ [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]] @ origin[:3, :3].T
        mass = self._number(inertial.find("mass"), "value")
        return Link(name, mass, origin[:3, 3], inertia, collisions, visuals)

    def _shape(self, element: Element) -> Shape | None:
        form = element.find("geometry/*")
        if form is None:
            return None
        colour = element.find("material/color")
        if colour is None and (material := element.find("material")) is not None:
            colour = self._colours.get(material.get("name"))
        rgba = None if colour is None else tuple(self._numbers(colour, "rgba", [0.7] * 3 + [1.0]))
        origin = self._origin(element)
        if form.tag == "mesh":
            single = len(form.get("scale", "").split()) == 1
            scale = self._numbers(form, "scale", [1.0] * (1 if single else 3)) * (
                3 if single else 1
            )
            return Shape("mesh", tuple(scale), origin, rgba, self._attribute(form, "filename"))
        if form.tag == "box":
            return Shape("box", tuple(self._numbers(form, "size", [0.0] * 3)), origin, rgba)
        if form.tag == "sphere":
            return Shape("sphere", (self._number(form, "radius"),), origin, rgba)
        if form.tag in ("cylinder", "capsule"):
            size = (self._number(form, "radius"), self._number(form, "length"))
            return Shape("capsule" if form.tag == "capsule" else "cylinder", size, origin, rgba)
        forms = ["box", "sphere", "cylinder", "capsule", "mesh"]
        raise self._tree.error(form, f"unknown shape <{form.tag}>. {suggest(form.tag, forms)}")

    def _joint(self, name: str, element: Element, links: dict[str, Element]) -> Joint:
        kind = self._attribute(element, "type").lower()
        if kind not in _KINDS:
            raise self._tree.error(element, f"unknown joint type '{kind}'. {suggest(kind, _KINDS)}")
        parent, child = (
            self._attribute(self._child(element, t), "link") for t in ("parent", "child")
        )
        for link in (parent, child):
            if link not in links:
                raise self._tree.error(
                    element, f"joint '{name}' names no link '{link}'. {suggest(link, links)}"
                )
        axis = np.array(self._numbers(element.find("axis"), "xyz", [1.0, 0.0, 0.0]))
        if not axis.any() and _KINDS[kind] in ("revolute", "prismatic"):
            raise self._tree.error(element, f"joint '{name}' has a zero <axis>. Give a direction.")
        limit = element.find("limit")
        bounded = kind in ("revolute", "prismatic")
        return Joint(
            name,
            _KINDS[kind],
            parent,
            child,
            self._origin(element),
            axis / (np.linalg.norm(axis) or 1.0),
            lower=self._number(limit, "lower") if bounded else -np.inf,
            upper=self._number(limit, "upper") if bounded else np.inf,
            effort=self._number(limit, "effort"),
            speed=self._number(limit, "velocity"),
            friction=self._number(element.find("dynamics"), "friction"),
        )
