"""`gaitsmith generate`"""

import argparse
import os
from pathlib import Path

from gaitsmith.actuators.servos import Servo, find_servo
from gaitsmith.body.generate import Dimensions, generate
from gaitsmith.body.importing.pipeline import Imported, own_servos
from gaitsmith.body.measures import size_of
from gaitsmith.body.robot_file import FORMAT_VERSION, assemble
from gaitsmith.cli import common
from gaitsmith.cli.import_ import add_out, deliver
from gaitsmith.errors import InputError, suggest
from gaitsmith.files.schema import parse
from gaitsmith.files.shipped import beside, shipped
from gaitsmith.files.yaml_read import read_yaml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a dimensions file, or a shipped one's name")
    add_out(parser)


def run(arguments: argparse.Namespace) -> common.Answer:
    path, names = Path(arguments.file), shipped("dimension")
    if not os.path.isfile(path):
        if arguments.file.lower() not in names:
            raise InputError(
                f"'{path}' is neither a file nor shipped dimensions. {suggest(path.name, names)}"
            )
        path = names[arguments.file.lower()]
    return deliver(generated(path), arguments.out, f"Generated from {path.name!a}.")


def read_dimensions(path: Path) -> tuple[Dimensions, Servo]:
    """A servo file is named relative to `path`."""
    document = read_yaml(path)
    size = parse(document, Dimensions, FORMAT_VERSION)
    is_file = size.servo.lower().endswith((".yaml", ".yml"))
    try:
        servo = find_servo(str(beside(path, size.servo)) if is_file else size.servo)
    except InputError as error:
        raise document.error(("servo",), str(error)) from None
    if servo == "urdf":
        raise document.error(("servo",), "there is no URDF to take limits from. Name a servo.")
    entries, body = generate(size, servo)
    robot = assemble(entries, body, {name: servo for leg in entries.legs for name in leg.joints})
    if size_of(robot).height < size.trunk_height / 2 + 0.005:
        raise document.error(
            ("shin_length",), "the trunk would rest on the ground. Check this and trunk_height."
        )
    return size, servo


def generated(path: Path) -> Imported:
    size, servo = read_dimensions(path)
    entries, body = generate(size, servo)
    warnings = [] if servo.mass else [f"Servo {servo.name} has no mass, so none is counted for it."]
    return Imported(entries.model_copy(update={"servos": own_servos(servo)}), body, [], warnings)
