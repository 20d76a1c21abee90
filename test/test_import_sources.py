"""Packages, meshes and xacro, without ROS."""

import pytest
import trimesh

from gaitsmith.body.importing import macros
from gaitsmith.body.importing.geometry import Geometry
from gaitsmith.body.importing.notes import Notes
from gaitsmith.body.importing.paths import Finder
from gaitsmith.body.importing.source import read_source
from gaitsmith.body.model import Body, Link, Shape
from gaitsmith.errors import InputError

ENTITY = '<!DOCTYPE robot [<!ENTITY a "aaaa">]><robot><link name="&a;"/></robot>'


def write(path, content="", encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content, encoding=encoding)
    return path


def robot(inside):
    return f'<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{inside}</robot>'


def read(path, **arguments):
    return read_source(path, arguments, Finder(path), Notes(path))[0]


@pytest.mark.parametrize(
    "reference",
    [
        "package://bot/meshes/left leg.stl",
        "package://bot/meshes/left%20leg.stl",
        "package://renamed/meshes/left leg.stl",
        "$(find bot)/meshes/left leg.stl",
        "../meshes/left leg.stl",
        "..\\Meshes\\Left Leg.STL",
        "file:///home/someone/ws/src/bot/meshes/left leg.stl",
        "left leg.stl",
    ],
)
def test_meshes_are_found_however_they_are_named(tmp_path, reference):
    write(tmp_path / "bot-main/package.xml", "<package><name>bot</name></package>")
    mesh = write(tmp_path / "bot-main/meshes/left leg.stl")
    assert Finder(tmp_path / "bot-main/urdf/bot.urdf").file(reference).samefile(mesh)


def test_packages_are_found_beside_the_robots_own_and_in_given_folders(tmp_path):
    for folder in ("a/b/c/src/bot", "a/b/c/src/parts", "far/deep/sensors"):
        write(tmp_path / folder / "package.xml", f"<name>{folder.split('/')[-1]}_pkg</name>")
    source = tmp_path / "a/b/c/src/bot/urdf/bot.urdf"
    assert Finder(source).package("parts_pkg").name == "parts"
    assert Finder(source).package("sensors_pkg") is None
    assert Finder(source, [tmp_path / "far"]).package("sensors_pkg").name == "sensors"


@pytest.mark.parametrize("suffix", ["stl", "obj", "ply", "dae"])
def test_mesh_formats_give_the_same_extent(tmp_path, suffix):
    trimesh.creation.box((0.3, 0.2, 0.1)).export(tmp_path / f"part.{suffix}")
    write(tmp_path / f"broken.{suffix}", "not a mesh")
    shapes = tuple(Shape("mesh", (2, 1, 1), file=f"{n}.{suffix}") for n in ("part", "broken"))
    source = tmp_path / "bot.urdf"
    notes = Notes(source)
    geometry = Geometry(Body("bot", (Link("a", visuals=shapes),), ()), Finder(source), notes)
    (cloud,) = geometry.clouds(geometry.body.links[0])
    assert cloud.max(axis=0) == pytest.approx([0.3, 0.1, 0.05])
    assert f"broken.{suffix}" in notes.warnings[0]


def test_xacro_reads_files_as_editors_save_them(tmp_path):
    write(tmp_path / "my parts/a.xacro", robot('<link\xa0name="é_$(arg n)"/>\r\n'), "utf-16")
    text = '<robot name="r"><xacro:include filename="my parts/a.xacro"/></robot>'
    assert list(read(write(tmp_path / "bot.urdf", text, "utf-8-sig"), n="7").link) == ["é_7"]


def test_an_optional_include_may_be_absent(tmp_path):
    text = robot('<xacro:include filename="extra.xacro" optional="true"/><link name="a"/>')
    assert list(read(write(tmp_path / "bot.xacro", text)).link) == ["a"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ENTITY, "bot.xacro:1: XML entities"),
        (robot('<xacro:include filename="entity.xacro"/>'), "entity.xacro:1: XML entities"),
        (robot('<xacro:include filename="gone.xacro"/>'), "bot.xacro: .*cannot include .*gone"),
        (robot('<xacro:include filename="bot.xacro"/>'), "without end|limit of 500 includes"),
        (robot('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>'), "without end"),
        (robot('<link name="${1 / 0}"/>'), "bot.xacro: xacro stopped: .*zero"),
        (robot('<link name="$(arg size)"/>'), "size.*--arg NAME=VALUE"),
        (robot("<link>"), "bot.xacro:1: not valid XML"),
    ],
)
def test_bad_xacro_gets_one_message(tmp_path, text, message):
    write(tmp_path / "entity.xacro", ENTITY)
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "bot.xacro", text))


def test_a_misspelt_argument_is_refused(tmp_path):
    text = robot('<xacro:arg name="size" default="1"/><link name="a"/>')
    with pytest.raises(InputError, match=r"no xacro argument 'sise'.*size"):
        read(write(tmp_path / "bot.xacro", text), sise="2")


def test_macros_that_multiply_are_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(macros, "MAX_ELEMENTS", 1000)
    levels = [
        f'<xacro:macro name="m{i}">{f"<xacro:m{i + 1}/>" * 9}</xacro:macro>' for i in range(9)
    ]
    text = robot("".join(levels) + '<xacro:macro name="m9"><a/></xacro:macro><xacro:m0/>')
    with pytest.raises(InputError, match="limit of 1,000 elements"):
        read(write(tmp_path / "bot.xacro", text))
