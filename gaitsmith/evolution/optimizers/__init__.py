"""Optimisers: each proposes genomes and is told their scores. None runs an episode."""

from collections.abc import Callable, Mapping
from typing import Protocol

from gaitsmith.arrays import Array
from gaitsmith.evolution.optimizers.cma_es import CmaEs


class Optimizer(Protocol):
    """Maximises. Its whole state is a few arrays, so that a run resumes exactly."""

    def ask(self, seed: int) -> Array:
        """A population of shape (size, genes) that depends only on the state and `seed`."""

    def tell(self, genomes: Array, scores: Array) -> None: ...

    def recommend(self) -> Array:
        """Its best guess, which under noisy scores need not be a genome that was tried."""

    def state(self) -> dict[str, Array]: ...

    def restore(self, state: Mapping[str, Array]) -> None: ...


# Each takes the first genome and the population's size.
OPTIMIZERS: dict[str, Callable[[Array, int], Optimizer]] = {"cma-es": CmaEs}
