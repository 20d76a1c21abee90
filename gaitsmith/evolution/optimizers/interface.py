"""What every optimiser is given, and provides."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Protocol

from pydantic import Field

from gaitsmith.arrays import Array
from gaitsmith.control.interface import Space
from gaitsmith.files.schema import Schema

Share = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True)
class Problem:
    start: Array
    population: int
    refining: bool = False  # `start` is a good gait already
    space: Space | None = None  # for operators that need to know what the genes mean


class Optimizer(Protocol):
    """Maximises. Its whole state is a few arrays, so that a run resumes exactly."""

    Options: ClassVar[type[Any]]  # the schema of an experiment's `optimizer_options`

    def __init__(self, problem: Problem, options: Any) -> None: ...

    def ask(self, seed: int) -> Array:
        """A population of shape (size, genes) that depends only on the state and `seed`."""

    def tell(self, genomes: Array, scores: Array) -> None: ...

    def recommend(self) -> Array:
        """Its best guess, which under noisy scores need not be a genome that was tried."""

    def state(self) -> dict[str, Array]: ...

    def restore(self, state: Mapping[str, Array]) -> None: ...


class SpreadOptions(Schema):
    spread: Annotated[float, Field(ge=1e-6, le=10)] | None = None  # of the first genes

    def first_spread(self, problem: Problem) -> float:
        return self.spread or (0.07 if problem.refining else 0.2)
