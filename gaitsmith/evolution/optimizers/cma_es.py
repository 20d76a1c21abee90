"""CMA-ES, from the `cmaes` library."""

from collections.abc import Mapping

import numpy as np

from gaitsmith.arrays import Array

FIRST_SPREAD = 0.2
# The checkpoint's name for each attribute that changes as the library runs. Its own way to save
# them is pickle.
_STATE = {
    "mean": "_mean",
    "sigma": "_sigma",
    "covariance": "_C",
    "sigma_path": "_p_sigma",
    "covariance_path": "_pc",
    "updates": "_g",
}


class CmaEs:
    def __init__(self, start: Array, population: int) -> None:
        from cmaes import CMA  # it loads SciPy, which no other command should wait for

        self._cma = CMA(np.array(start, dtype=float), FIRST_SPREAD, population_size=population)

    def ask(self, seed: int) -> Array:
        self._cma.reseed_rng(seed)
        return np.array([self._cma.ask() for _ in range(self._cma.population_size)])

    def tell(self, genomes: Array, scores: Array) -> None:
        self._cma.tell([(genome, -score) for genome, score in zip(genomes, scores, strict=True)])

    def recommend(self) -> Array:
        return np.array(self._cma.mean)

    def state(self) -> dict[str, Array]:
        return {name: np.array(getattr(self._cma, key)) for name, key in _STATE.items()}

    def restore(self, state: Mapping[str, Array]) -> None:
        for name, key in _STATE.items():
            setattr(self._cma, key, np.array(state[name])[()])
