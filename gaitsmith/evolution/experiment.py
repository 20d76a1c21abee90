"""The experiment file: every setting of a search. A run's `run.yaml` is one too."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from gaitsmith.body.robot_file import recipe_of
from gaitsmith.control.gait import DEFAULT_RATE, Rate
from gaitsmith.control.kinds import KINDS
from gaitsmith.errors import InputError, suggest
from gaitsmith.evolution.optimizers import OPTIMIZERS
from gaitsmith.evolution.tasks import TASKS, Task
from gaitsmith.files.schema import Schema, parse
from gaitsmith.files.shipped import beside, locate, shipped
from gaitsmith.files.yaml_read import Document, read_yaml
from gaitsmith.physics.engine import ENGINES
from gaitsmith.physics.terrain import TERRAINS

FORMAT_VERSION = 1
DEFAULT_MINUTES = 2.0
# The three parts that take options, each under the key PART_options.
_PARTS: dict[str, Mapping[str, type[Schema]]] = {
    "controller": {name: kind.options for name, kind in KINDS.items()},
    "optimizer": {name: optimizer.Options for name, optimizer in OPTIMIZERS.items()},
    "task": TASKS,
}
_OPTIMIZER_FOR = {"perceptron": "es"}  # where CMA-ES would have too many genes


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
    controller_options: dict[str, Any] = Field(default_factory=dict)
    optimizer: Annotated[str, _one_of(OPTIMIZERS)] | None = None
    optimizer_options: dict[str, Any] = Field(default_factory=dict)
    task: Annotated[str, _one_of(TASKS)] = "forward"
    task_options: dict[str, Any] = Field(default_factory=dict)
    start: Annotated[str, Field(min_length=1)] | None = None
    terrain: list[str] = Field(default=["flat"], min_length=1, max_length=100)
    engine: Annotated[str, _one_of(ENGINES)] = "mujoco"
    nominal: bool = False
    shared_draws: bool = True
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    minutes: Annotated[float, Field(gt=0, le=1e6)] | None = None
    generations: Annotated[int, Field(ge=1, le=10**7)] | None = None
    population: Annotated[int, Field(ge=4, le=10_000)] = 32
    episodes: Annotated[int, Field(ge=1, le=1000)] | None = None
    seconds: Annotated[float, Field(ge=0.5, le=120)] = 4.0
    rate: Rate = DEFAULT_RATE
    finalists: Annotated[int, Field(ge=1, le=100)] = 4
    final_episodes: Annotated[int, Field(ge=1, le=1000)] | None = None

    @property
    def rules(self) -> Task:
        return TASKS[self.task].model_validate(self.task_options)

    @property
    def optimizer_name(self) -> str:
        return self.optimizer or _OPTIMIZER_FOR.get(self.controller, "cma-es")

    def options_schema(self, part: str) -> type[Schema]:
        return _PARTS[part][self.optimizer_name if part == "optimizer" else getattr(self, part)]

    def changed(self, flags: Mapping[str, Any]) -> "Experiment":
        """With the flags that are not None.

        A new budget replaces the whole of the old one, and a replaced part loses its options.
        """
        given = {key: value for key, value in flags.items() if value is not None}
        if given.keys() & {"minutes", "generations"}:
            given = {"minutes": None, "generations": None} | given
        new = parse(Document("command line", self.model_dump() | given, {}), Experiment)
        replaced = [p for p in _PARTS if new.options_schema(p) is not self.options_schema(p)]
        update: dict[str, Any] = {f"{part}_options": {} for part in replaced}
        if "task" in replaced and self.episodes:  # enough for each of its commands
            update["episodes"] = max(self.episodes, TASKS[new.task].episodes)
        if "task" in replaced and not self.rules.stop_on_fall:  # that goes with the robot
            update["task_options"] = {"stop_on_fall": False}
        return new.model_copy(update=update)

    def resolved(self) -> "Experiment":
        """With every default that depends on another setting written out."""
        episodes = self.episodes or TASKS[self.task].episodes
        options = {
            key: self.options_schema(part)(**getattr(self, key)).model_dump(exclude_none=True)
            for part in _PARTS
            for key in [f"{part}_options"]
        }
        return self.model_copy(
            update={
                **options,
                "optimizer": self.optimizer_name,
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
    update: dict[str, Any] = {
        key: parse(document.under(key), experiment.options_schema(part)).model_dump(
            exclude_unset=True
        )
        for part in _PARTS
        if (key := f"{part}_options") in document.data
    }

    def found(name: str, own: Mapping[str, object], *place: str | int) -> str:
        """A file or folder beside this one, or else what `own` has under that name."""
        inside = beside(path, name) / ("gait.yaml" if place == ("start",) else "robot.yaml")
        if beside(path, name).is_file() or inside.is_file():
            return str(beside(path, name))
        if name.lower() not in own:
            message = f"'{name}' is no name, nor a file beside this one. {suggest(name, own)}"
            raise document.error(place, message)
        return str(own[name.lower()])

    names = {name: name for name in TERRAINS}
    terrains = [found(name, names, "terrain", i) for i, name in enumerate(experiment.terrain)]
    robot = found(experiment.robot, shipped("robot"), "robot")
    if experiment.start and ":" not in experiment.start:  # ROBOT:PRESET is no file
        update["start"] = found(experiment.start, shipped("gait"), "start")
    return experiment.model_copy(update=update | {"robot": robot, "terrain": terrains})


def find_experiment(name: str) -> Experiment:
    """From an experiment or a robot, each by shipped name or by file.

    A robot made from a recipe takes the settings of the shipped experiment of that name.
    """
    own = Path(name).is_file() or (Path(name) / "robot.yaml").is_file()
    if name.lower() in shipped("experiment") and not own:
        return read_experiment(shipped("experiment")[name.lower()])
    try:
        path = locate(name, "robot")
    except InputError as error:
        raise InputError(f"{error} Experiments: {', '.join(shipped('experiment'))}.") from None
    if path.suffix.lower() not in (".urdf", ".xacro"):
        document = read_yaml(path)
        if "robot" in document.data:
            return read_experiment(path)
        if recipe := recipe_of(document):
            usual = read_experiment(shipped("experiment")[recipe])
            return usual.model_copy(update={"robot": str(path)})
    return Experiment(format_version=FORMAT_VERSION, robot=str(path))
