"""The experiment file: every setting of a search. A run's `run.yaml` is one too."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from gaitsmith.control.gait import DEFAULT_RATE, Rate
from gaitsmith.control.kinds import KINDS
from gaitsmith.errors import InputError, suggest
from gaitsmith.evolution.optimizers import OPTIMIZERS
from gaitsmith.evolution.tasks import TASKS
from gaitsmith.files.schema import Schema, parse
from gaitsmith.files.shipped import beside, locate, shipped
from gaitsmith.files.yaml_read import Document, read_yaml
from gaitsmith.physics.engine import ENGINES
from gaitsmith.physics.terrain import TERRAINS

FORMAT_VERSION = 1
DEFAULT_MINUTES = 2.0


def _one_of(table: Iterable[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name.lower() not in table:
            raise ValueError(f"unknown name '{name}'. {suggest(name, table)}")
        return name.lower()

    return AfterValidator(check)


class Experiment(Schema):
    """docs/files.md describes the keys. In memory, paths are from the current folder."""

    format_version: Annotated[int, Field(ge=1)]
    robot: Annotated[str, Field(min_length=1)]
    controller: Annotated[str, _one_of(KINDS)] = "cpg"
    optimizer: Annotated[str, _one_of(OPTIMIZERS)] = "cma-es"
    task: Annotated[str, _one_of(TASKS)] = "forward"
    terrain: list[str] = Field(default=["flat"], min_length=1, max_length=100)
    engine: Annotated[str, _one_of(ENGINES)] = "mujoco"
    nominal: bool = False
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    minutes: Annotated[float, Field(gt=0, le=1e6)] | None = None
    generations: Annotated[int, Field(ge=1, le=10**7)] | None = None
    population: Annotated[int, Field(ge=4, le=10_000)] = 32
    episodes: Annotated[int, Field(ge=1, le=1000)] | None = None
    seconds: Annotated[float, Field(ge=0.5, le=120)] = 4.0
    rate: Rate = DEFAULT_RATE
    finalists: Annotated[int, Field(ge=1, le=100)] = 4
    final_episodes: Annotated[int, Field(ge=1, le=1000)] | None = None

    def changed(self, flags: Mapping[str, Any]) -> "Experiment":
        """With the flags that are not None. A new budget replaces the whole of the old one."""
        given = {key: value for key, value in flags.items() if value is not None}
        if given.keys() & {"minutes", "generations"}:
            given = {"minutes": None, "generations": None} | given
        return parse(Document("command line", self.model_dump() | given, {}), Experiment)

    def resolved(self) -> "Experiment":
        """With every default that depends on another setting written out."""
        episodes = self.episodes or TASKS[self.task].episodes
        return self.model_copy(
            update={
                "episodes": episodes,
                "final_episodes": self.final_episodes
                or max(4, episodes, 2 * len(self.terrain) - 2),
                "minutes": self.minutes or (None if self.generations else DEFAULT_MINUTES),
            }
        )


def read_experiment(path: Path) -> Experiment:
    document = read_yaml(path)
    if isinstance(terrain := document.data.get("terrain"), str):
        document.data["terrain"] = [terrain]
    experiment = parse(document, Experiment, FORMAT_VERSION)

    def found(name: str, own: Mapping[str, object], *place: str | int) -> str:
        """A file beside this one, or else what `own` has under that name."""
        if any(part.is_file() for part in (beside(path, name), beside(path, name) / "robot.yaml")):
            return str(beside(path, name))
        if name.lower() not in own:
            message = f"'{name}' is no name, nor a file beside this one. {suggest(name, own)}"
            raise document.error(place, message)
        return str(own[name.lower()])

    names = {name: name for name in TERRAINS}
    terrains = [found(name, names, "terrain", i) for i, name in enumerate(experiment.terrain)]
    robot = found(experiment.robot, shipped("robot"), "robot")
    return experiment.model_copy(update={"robot": robot, "terrain": terrains})


def find_experiment(name: str) -> Experiment:
    """From an experiment or a robot, each by shipped name or by file."""
    if name.lower() in shipped("experiment") and not Path(name).is_file():
        return read_experiment(shipped("experiment")[name.lower()])
    try:
        path = locate(name, "robot")
    except InputError as error:
        raise InputError(f"{error} Experiments: {', '.join(shipped('experiment'))}.") from None
    if path.suffix.lower() not in (".urdf", ".xacro") and "robot" in read_yaml(path).data:
        return read_experiment(path)
    return Experiment(format_version=FORMAT_VERSION, robot=str(path))
