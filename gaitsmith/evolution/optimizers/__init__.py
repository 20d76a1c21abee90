"""Optimisers: each proposes genomes and is told their scores. None runs an episode."""

from collections.abc import Mapping
from typing import Any

from gaitsmith.evolution.optimizers.bishop import BishopGa
from gaitsmith.evolution.optimizers.braga import BragaGa
from gaitsmith.evolution.optimizers.cma_es import CmaEs
from gaitsmith.evolution.optimizers.es import Es
from gaitsmith.evolution.optimizers.interface import Optimizer, Problem

__all__ = ["OPTIMIZERS", "Optimizer", "Problem", "make_optimizer"]

OPTIMIZERS: dict[str, type[Optimizer]] = {
    "cma-es": CmaEs,
    "es": Es,
    "bishop": BishopGa,
    "braga": BragaGa,
}


def make_optimizer(
    name: str, problem: Problem, options: Mapping[str, Any] | None = None
) -> Optimizer:
    return OPTIMIZERS[name](problem, OPTIMIZERS[name].Options.model_validate(options or {}))
