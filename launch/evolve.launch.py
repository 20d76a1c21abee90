"""The evolution node: ros2 launch gaitsmith evolve.launch.py robot:=hexapod out:=runs/first"""

from gaitsmith.ros.graph import evolve_graph
from gaitsmith.ros.launching import describe
from gaitsmith.ros.settings import EvolutionSettings
from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    arguments = {
        name: ("" if field.default == -1 else str(field.default), field.description or "")
        for name, field in EvolutionSettings.model_fields.items()
    }
    return describe(arguments, evolve_graph)
