"""Optimisers: each proposes genomes and is told their scores. None runs an episode."""

from collections.abc import Mapping
from typing import Any

from gaitsmith.evolution.optimizers.bishop import BishopGa
from gaitsmith.evolution.optimizers.braga import BragaGa
from gaitsmith.evolution.optimizers.cma_es import CmaEs
from gaitsmith.evolution.optimizers.es import Es
from gaitsmith.evolution.optimizers.interface import Lives, Optimizer, Problem
from gaitsmith.evolution.optimizers.krcah import KrcahGa
from gaitsmith.evolution.optimizers.lizardbot import Lizardbot
from gaitsmith.evolution.optimizers.map_elites import MapElites

__all__ = ["OPTIMIZERS", "Lives", "Optimizer", "Problem", "make_optimizer"]

OPTIMIZERS: dict[str, type[Optimizer]] = {
    "cma-es": CmaEs,
    "es": Es,
    "bishop": BishopGa,
    "braga": BragaGa,
    "krcah": KrcahGa,
    "lizardbot": Lizardbot,
    "map-elites": MapElites,
}


def make_optimizer(
    name: str, problem: Problem, options: Mapping[str, Any] | None = None
) -> Optimizer:
    return OPTIMIZERS[name](problem, OPTIMIZERS[name].Options.model_validate(options or {}))
